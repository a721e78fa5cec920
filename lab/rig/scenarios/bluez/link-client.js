// link-client ADDRESS ROUNDS: each round connects, and has a packet of the largest size echoed.
import assert from 'node:assert';
import { connectNusLink, openAdapter } from 'nuskit/bluez';
import { firstValueFrom } from 'rxjs';

const [address, rounds] = process.argv.slice(2);
const adapter = await openAdapter();
for (let round = 1; round <= Number(rounds); round++) {
  const link = await connectNusLink(adapter, address);
  const serverHangsUp = round % 4 === 0;
  const packet = new Uint8Array(Math.min(link.maxPacketSize, link.maxReceiveSize)).fill(serverHangsUp ? 0xfe : round);
  link.send(packet);
  assert.deepEqual(await firstValueFrom(link.packets), packet);
  await (serverHangsUp ? link.closed : link.close());
  console.log(`round ${round}: ${packet.length} bytes`);
}
await adapter.close();
