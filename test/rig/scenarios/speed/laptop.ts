// Takes turns at plain writes and pushes on one connection, and prints the rate of each turn in bytes a second.
import { randomBytes } from 'node:crypto';
import { connectNusLink, openAdapter } from '@nuskit/bluez';
import { connectOver } from '@nuskit/client/portable';
import { filter, firstValueFrom } from 'rxjs';
import { PLAIN, TALLY } from './plain.ts';

const BYTES = 400_000;
const TURNS = 3;

const adapter = await openAdapter();
const link = await connectNusLink(adapter, process.argv[2]);
const device = await connectOver(async () => link, { code: process.env.NUSKIT_CODE });

/** As fast as BlueZ takes them, with no numbering, encryption or acknowledgement. */
async function writePlainly(bytes) {
  const tally = firstValueFrom(link.packets.pipe(filter(([first]) => first === TALLY)));
  const packet = new Uint8Array(link.maxPacketSize).fill(PLAIN);
  for (let sent = 0; sent < bytes; sent += packet.length) link.send(packet);
  link.send(Uint8Array.of(TALLY));
  return Number(Buffer.from((await tally).subarray(1)).toString());
}

async function push(bytes) {
  await device.push('file.bin', randomBytes(bytes));
  return bytes;
}

async function rateOf(transfer, bytes) {
  const start = performance.now();
  return Math.round(((await transfer(bytes)) * 1000) / (performance.now() - start));
}

// Warms up the compiler at both ends.
for (const transfer of [writePlainly, push]) await transfer(BYTES / 2);
const rates = { plain: [], push: [] };
for (let turn = 0; turn < TURNS; turn++) {
  rates.plain.push(await rateOf(writePlainly, BYTES));
  rates.push.push(await rateOf(push, BYTES));
}
console.log(JSON.stringify(rates));
await device.close();
await adapter.close();
