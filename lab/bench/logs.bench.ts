// The packets that a real journal takes on the radio model, compressed as the agent does it and plain.
// JOURNAL names a file of `journalctl --no-hostname --output=short-iso`. Default: this machine's journal.
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { logsOpener } from '../../packages/peripheral/src/agent/streams/logs.ts';
import { journal } from '../../packages/peripheral/src/backends/logs/system-logs.ts';
import { openTo, readAll, testStreams } from '../../test/support/streams.ts';
import { createWorld } from '../../test/support/world.ts';
import { createRadioLinks } from './radio-model.ts';

const BYTES = 1_000_000;
const { signal } = new AbortController();
const ownJournal = () => journal({ unit: undefined, lines: 100_000, follow: false }, signal).then(readAll);
const whole = process.env.JOURNAL ? readFileSync(process.env.JOURNAL) : await ownJournal().catch(() => Buffer.of());
const text = whole.subarray(-BYTES);

async function compressed() {
  const chunks = [];
  const { serve } = await logsOpener(async () => Readable.from([text]))({}, signal);
  await serve({ write: async (chunk) => void chunks.push(chunk) });
  return chunks;
}

/** Both ways, for a whole session. */
async function packetsFor(chunks, mtu) {
  const source = async (stream) => {
    for (const chunk of chunks) await stream.write(chunk);
  };
  const world = await createWorld({ streams: testStreams({ source }) });
  const { client, device } = createRadioLinks({ mtu, clock: world.clock });
  world.agent.gate.accept(device);
  await world.session((connected) => openTo(connected, 'source').then(readAll), { dial: async () => client });
  return client.sent + device.sent;
}

if (text.length === 0) console.log('There is no journal here. Name a saved one as JOURNAL.');
else {
  const [chunks, table] = [await compressed(), {}];
  for (const mtu of [23, 247]) {
    const [plain, sent] = [await packetsFor([text], mtu), await packetsFor(chunks, mtu)];
    table[`MTU ${mtu}`] = {
      bytes: text.length,
      plain,
      compressed: sent,
      share: `${((100 * sent) / plain).toFixed(1)}%`,
    };
  }
  console.table(table);
}
