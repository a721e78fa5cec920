// Whether the agent's memory grows with use. It runs in a process of its own, simulated, and this one is its client.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';

const code = '7K3M-9XQD';
const network = { ssid: 'Home Net', password: 'correct horse' };
/** The gate keeps a link for this long after its session. */
const LINKS_EXPIRE_MS = 21_000;
/** V8 is still compiling hot code between the first two, so the third shows whether growth goes on. */
const CHECKPOINTS = [100, 1000, 3000];

async function serve(stateDir) {
  const agent = await startAgent({ stateDir, code, simulate: [network], listen: ['udp://127.0.0.1:0'] });
  process.on('disconnect', () => void agent.close());
  process.on('message', () => {
    globalThis.gc();
    globalThis.gc();
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    process.send({ live: heapUsed + arrayBuffers, rss });
  });
  process.send(agent.addresses[0]);
}

async function measure() {
  const stateDir = mkdtempSync(join(tmpdir(), 'nuskit-bench-'));
  const child = fork(process.argv[1], [stateDir]);
  const [url] = await once(child, 'message');
  const figures = [];
  for (let session = 1; session <= CHECKPOINTS.at(-1); session++) {
    const device = await connect(url, { code });
    await device.status();
    await (session % 10 === 0 ? device.provision({ ...network, hostname: `n${session}` }) : device.networks());
    await device.close();
    if (!CHECKPOINTS.includes(session)) continue;
    await new Promise((resolve) => setTimeout(resolve, LINKS_EXPIRE_MS));
    child.send('measure');
    const [{ live, rss }] = await once(child, 'message');
    figures.push({ live, rss });
    console.log(`after ${session} sessions: ${(live / 1e6).toFixed(2)} MB live, ${(rss / 1e6).toFixed(1)} MB resident`);
  }
  for (const step of [1, 2]) {
    const ratio = (key) => (figures[step][key] / figures[step - 1][key]).toFixed(2);
    const span = `${CHECKPOINTS[step]} against ${CHECKPOINTS[step - 1]}`;
    console.log(`${span}: ${ratio('live')} times live, ${ratio('rss')} times resident`);
  }
  child.disconnect();
  await once(child, 'exit');
  rmSync(stateDir, { recursive: true });
}

await (process.argv[2] ? serve(process.argv[2]) : measure());
