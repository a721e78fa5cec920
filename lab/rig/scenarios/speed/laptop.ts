// Takes turns at plain writes and pushes on one connection, and prints the rate of each turn in bytes a second.
import { randomBytes } from 'node:crypto';
import { connectNusLink, openAdapter } from '@nuskit/bluez';
import { connectOver } from '@nuskit/client/portable';
import { filter, firstValueFrom, timer } from 'rxjs';
import { keptOpen, PLAIN, TALLY } from './plain.ts';

const BYTES = 200_000;
const TURNS = 3;

const adapter = await openAdapter();
const link = await connectNusLink(adapter, process.argv[2]);

let [question, counted] = [0, 0];

/** As fast as BlueZ takes them, with no numbering, encryption or acknowledgement. Only what arrives counts. */
async function writePlainly(bytes) {
  const asked = ++question;
  const answer = firstValueFrom(link.packets.pipe(filter(([kind, number]) => kind === TALLY && number === asked)));
  const packet = new Uint8Array(link.maxPacketSize).fill(PLAIN);
  for (let sent = 0; sent < bytes; sent += packet.length) link.send(packet);
  // BlueZ 5.66 may lose the question too.
  const asking = timer(0, 1000).subscribe(() => link.send(Uint8Array.of(TALLY, asked)));
  const before = counted;
  counted = Number(Buffer.from((await answer).subarray(2)).toString());
  asking.unsubscribe();
  return counted - before;
}

async function rateOf(transfer) {
  const start = performance.now();
  return Math.round(((await transfer()) * 1000) / (performance.now() - start));
}

async function rateOfPush(bytes) {
  const content = randomBytes(bytes);
  const device = await connectOver(async () => keptOpen(link), { code: process.env.NUSKIT_CODE });
  const rate = await rateOf(async () => (await device.push('file.bin', content)).size);
  await device.close();
  return rate;
}

const rates = { plain: [], push: [] };
for (let turn = 0; turn <= TURNS; turn++) {
  rates.plain.push(await rateOf(() => writePlainly(BYTES)));
  rates.push.push(await rateOfPush(BYTES));
}
// The first turn only warms up the compiler.
console.log(JSON.stringify({ plain: rates.plain.slice(1), push: rates.push.slice(1) }));
await adapter.close();
