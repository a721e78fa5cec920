// An application's own messages, whole and in order, over a link that loses, repeats and reorders packets of 20 bytes.
// Over Bluetooth, the links come from `connectNusLink` and `serveNusLinks` of nuskit/bluez instead.
import { acceptChannel, createMemoryLinks, openChannel } from 'nuskit/protocol';

const links = createMemoryLinks({ mtu: 23, loss: 0.1, duplication: 0.1, delayMs: 2, jitterMs: 10 });
const [receiver, sender] = await Promise.all([acceptChannel(links.device), openChannel(links.client)]);

receiver.messages.subscribe((message) => {
  const { batch, samples } = JSON.parse(new TextDecoder().decode(message));
  console.log(`batch ${batch}: ${samples.length} samples`);
});

for (const batch of [1, 2, 3]) {
  const samples = Array.from({ length: 100 * batch }, (_, at) => at);
  await sender.send(new TextEncoder().encode(JSON.stringify({ batch, samples })));
}

// Closing waits until everything has arrived, and gives the fault if it could not.
const fault = await sender.close();
console.log(fault?.message ?? `All arrived, though the link lost ${links.stats.lost} packets.`);
await links.client.close();
