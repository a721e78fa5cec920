// `nuskit --help` beside a bare Node, taking turns so that both meet the same load.
import { execFileSync } from 'node:child_process';

// A bare `--help` is answered by the launcher. A subcommand's help pays for loading the commands, as all real work does.
const COMMANDS = {
  bare: ['-e', '0'],
  help: ['dist/nuskit.js', '--help'],
  status: ['dist/nuskit.js', 'status', '--help'],
};
const times = { bare: [], help: [], status: [] };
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
for (const name of ['help', 'status']) {
  const ratio = median(times[name]) / median(times.bare);
  console.log(`nuskit ${COMMANDS[name].slice(1).join(' ')} takes ${ratio.toFixed(2)} times as long as node -e 0`);
}
