// Discoverable and pairable. Each line of input answers one passkey.
import { createInterface } from 'node:readline';
import { acceptPairing, openAdapter } from 'nuskit/bluez';

const adapter = await openAdapter();
const answers = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
await acceptPairing(adapter, {
  async confirmPasskey({ address, passkey }) {
    console.log(`${address} shows ${passkey}`);
    return (await answers.next()).value === 'yes';
  },
});
await adapter.configure({ alias: 'pair with me', discoverable: true, discoverableTimeoutMs: Infinity });
process.stdin.once('end', () => adapter.close());
console.log('ready');
