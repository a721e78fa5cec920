// The resident memory of the idle agent, as npm installs it, beside that of a Node that only waits. Linux only.
// `NUSKIT_DIST` names another build to measure.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const IDLE_S = 5;
const COPIES = 3;
const folder = mkdtempSync(join(tmpdir(), 'nuskit-bench-'));
const networks = join(folder, 'networks.json');
writeFileSync(networks, '[]');
// Extra certificates swell every Node, which would flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

async function start(...args) {
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  await once(child.stdout, 'data');
  return child;
}

const [bare, agents] = [[], []];
for (let copy = 0; copy < COPIES; copy++) {
  bare.push(await start('-e', 'setInterval(() => {}, 1e6); fs.writeSync(1, "ready")'));
  const command = join(process.env.NUSKIT_DIST ?? 'dist', 'nuskit-agent.js');
  const flags = ['--simulate', networks, '--state-dir', join(folder, `state-${copy}`), '--listen', 'udp://127.0.0.1:0'];
  agents.push(await start(command, 'run', ...flags));
}

const megabytes = ({ pid }) => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
const median = (children) => children.map(megabytes).sort((a, b) => a - b)[COPIES >> 1];
await sleep(IDLE_S * 1000);
const [ours, theirs] = [median(agents), median(bare)];
console.log(
  `idle agent ${ours.toFixed(1)} MiB, bare Node ${theirs.toFixed(1)} MiB: ${(ours / theirs).toFixed(2)} times`,
);
await Promise.all([...bare, ...agents].map((child) => (child.kill(), once(child, 'exit'))));
rmSync(folder, { recursive: true });
