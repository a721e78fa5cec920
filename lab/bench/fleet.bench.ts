// Real clients, agents, cryptography and journal, in real time. The radio and Wi-Fi are simulated, in this process.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { systemClock } from '@nuskit/protocol';
import { parseFleet } from '../../packages/client/src/fleet/file/read-fleet.ts';
import { openJournal } from '../../packages/client/src/fleet/journal/file.ts';
import { createSite } from '../../test/support/fleet/site.ts';

function liveBytes() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** From the bytes of a fleet file to the last result. Memory is what the run has added by then, the agents' share too. */
async function measure({ count, joinMs, concurrency }) {
  const site = await createSite({ clock: systemClock, count, joinMs, connectMs: 0 });
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-bench-'));
  const lines = site.rows.map(({ device, code, setup }) => [device, code, setup.ssid, setup.password, setup.hostname]);
  const file = Buffer.from(['device,code,ssid,password,hostname', ...lines].join('\n'));
  const [bytesBefore, startedAt] = [liveBytes(), performance.now()];
  let [ended, figures] = [0, undefined];
  function onEvent({ kind }) {
    if (kind !== 'result' || ++ended < count) return;
    figures = { seconds: (performance.now() - startedAt) / 1000, megabytes: (liveBytes() - bytesBefore) / 1e6 };
  }
  try {
    Object.assign(site, { rows: (await parseFleet(file, 'fleet.csv')).rows, openJournal });
    const options = { concurrency, perAdapter: concurrency, journal: join(folder, 'journal'), onEvent };
    if (!(await site.provision(options)).ok) throw new Error('Not every device was provisioned.');
    return figures;
  } finally {
    await site.close();
    rmSync(folder, { recursive: true });
  }
}

const ratio = (a, b) => `${(a / b).toFixed(2)} times`;

// Warms up the compiler, which would otherwise flatter the later runs.
await measure({ count: 200, joinMs: 0, concurrency: 8 });

const one = await measure({ count: 16, joinMs: 2000, concurrency: 1 });
const eight = await measure({ count: 16, joinMs: 2000, concurrency: 8 });
console.log(
  `16 devices, 2 s to join: ${one.seconds.toFixed(1)} s one at a time, ${eight.seconds.toFixed(1)} s eight at a time, ${ratio(one.seconds, eight.seconds)} as fast`,
);

const small = await measure({ count: 200, joinMs: 0, concurrency: 8 });
const large = await measure({ count: 2000, joinMs: 0, concurrency: 8 });
for (const [key, unit] of [
  ['seconds', 's'],
  ['megabytes', 'MB'],
]) {
  console.log(
    `200 rows: ${small[key].toFixed(2)} ${unit}, 2,000 rows: ${large[key].toFixed(2)} ${unit}, ${ratio(large[key], small[key])} for 10 times the rows`,
  );
}
