// How fast the code itself is: both ends in one process, encrypted, over a link that takes no time, onto a real disk.
import { createCipheriv, randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connectOver } from '@nuskit/client';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { createMemoryLinks } from '@nuskit/protocol';
import { FolderInbox } from '../../packages/peripheral/src/backends/files/folder-inbox.ts';
import { CODE } from '../../test/support/world.ts';

const content = randomBytes(16 * 1024 * 1024);
const folder = mkdtempSync(join(tmpdir(), 'nuskit-bench-'));
const agent = await createSimulatedDevice({
  name: 'bench',
  code: CODE,
  networks: [],
  files: new FolderInbox([folder]),
});
// A timer takes a millisecond at the least, which would be the link's time and not ours.
const instant = { now: () => performance.now(), after: (_, action) => clearImmediate.bind(null, setImmediate(action)) };
const pair = createMemoryLinks({ mtu: 247, clock: instant });
agent.gate.accept(pair.device);
const device = await connectOver(async () => pair.client, { code: CODE });

/** In MB for each second of processor time, which other work on the machine moves far less than it does the clock. */
async function bestRate(work) {
  let best = 0;
  for (let round = 0; round < 3; round++) {
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    best = Math.max(best, content.length / (user + system));
  }
  return best;
}

const ours = await bestRate(() => device.push('file.bin', content));
const cipher = await bestRate(() =>
  createCipheriv('chacha20-poly1305', randomBytes(32), randomBytes(12), { authTagLength: 16 }).update(content),
);
console.log(
  `a push at MTU 247: ${ours.toFixed(1)} MB a processor second, which is 1/${Math.round(cipher / ours)} of OpenSSL's bare ChaCha20-Poly1305`,
);
await device.close();
await agent.close();
rmSync(folder, { recursive: true });
