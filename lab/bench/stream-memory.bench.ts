// The resident memory of both built commands while a tunnel's reader stalls and its writer has no end. Linux only.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CODE } from '../../test/support/world.ts';

const STALL_S = 20;
const CHUNK = Buffer.alloc(65_536);

function start(command, ...args) {
  const env = { ...process.env, NUSKIT_CODE: CODE };
  return spawn(process.execPath, [`dist/${command}.js`, ...args], { env, stdio: ['pipe', 'pipe', 'ignore'] });
}

const residentBytes = ({ pid }) => 1024 * Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);

for (const stalled of ['device', 'client']) {
  let taken = 0;
  function flood(writable) {
    writable.write(CHUNK, (error) => error || ((taken += CHUNK.length), flood(writable)));
  }
  const service = createServer({ pauseOnConnect: true }, (socket) => {
    socket.on('error', () => {}).unref();
    if (stalled === 'client') flood(socket);
  });
  await once(service.listen(0, '127.0.0.1'), 'listening');
  const { port } = service.address();
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-bench-'));
  const [networks, config] = [join(folder, 'networks.json'), join(folder, 'agent.json')];
  writeFileSync(networks, '[]');
  writeFileSync(config, JSON.stringify({ tunnel: { ports: [port] }, stateDir: 'state' }));
  const agent = start(
    'nuskit-agent',
    'run',
    '--simulate',
    networks,
    '--config',
    config,
    '--listen',
    'udp://127.0.0.1:0',
  );
  const [url] = /udp:\S+/.exec(String(await once(agent.stdout, 'data')));
  const client = start('nuskit', 'tunnel', url, port);
  client.stdin.on('error', () => {});
  if (stalled === 'device') flood(client.stdin);
  await once(service, 'connection');

  // The kernel's buffers take some megabytes first, and give them on slowly.
  for (let before = -1; taken > before; await sleep(10_000)) before = taken;
  const [early, takenEarly] = [[client, agent].map(residentBytes), taken];
  await sleep(STALL_S * 1000);
  const [clientRatio, agentRatio] = [client, agent].map((child, at) => (residentBytes(child) / early[at]).toFixed(2));
  console.log(
    `the reader on the ${stalled} stalls: the writer stops at ${(takenEarly / 2 ** 20).toFixed(1)} MiB, and gets ${taken - takenEarly} bytes ` +
      `further in ${STALL_S} s. Memory then, over that before: client ${clientRatio}, agent ${agentRatio}`,
  );
  for (const child of [client, agent]) await (child.kill(), once(child, 'exit'));
  service.close();
  rmSync(folder, { recursive: true });
}
process.exit();
