// `nuskit --help` beside a bare Node, taking turns so that both meet the same load.
import { execFileSync } from 'node:child_process';

const COMMANDS = { bare: ['-e', '0'], help: ['dist/nuskit.js', '--help'] };
const times = { bare: [], help: [] };
// Extra certificates slow every start of Node, which would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
for (let round = 0; round < 41; round++) {
  for (const [name, args] of Object.entries(COMMANDS)) {
    const start = performance.now();
    execFileSync(process.execPath, args, { env });
    times[name].push(performance.now() - start);
  }
}
const median = (samples) => samples.toSorted((a, b) => a - b)[samples.length >> 1];
console.log(`nuskit --help takes ${(median(times.help) / median(times.bare)).toFixed(2)} times as long as node -e 0`);
