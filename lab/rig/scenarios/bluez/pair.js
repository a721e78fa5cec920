// pair ADDRESS TRANSPORT ANSWER...: pairs once for each answer, "yes", "no" or "cancel", then trusts, blocks and forgets.
import { configureDevice, forgetDevice, knownDevices, openAdapter, pair } from 'nuskit/bluez';

const [address, transport, ...answers] = process.argv.slice(2);
const adapter = await openAdapter();
const known = () =>
  JSON.stringify(knownDevices(adapter).find((each) => each.address === address) ?? null, [
    'paired',
    'trusted',
    'blocked',
  ]);

for (const answer of answers) {
  await forgetDevice(adapter, address);
  const cancel = new globalThis.AbortController();
  function confirmPasskey({ passkey }) {
    console.log(`passkey ${passkey}`);
    return answer === 'cancel' ? new Promise(() => cancel.abort()) : answer === 'yes';
  }
  const outcome = await pair(adapter, address, { transport, confirmPasskey, signal: cancel.signal }).catch(
    (error) => error,
  );
  console.log(outcome ? `${outcome.code}: ${outcome.message}` : 'paired');
}
if (answers.at(-1) === 'yes') {
  await configureDevice(adapter, address, { trusted: true, blocked: true });
  console.log(known());
  await forgetDevice(adapter, address);
  console.log(known());
}
await adapter.close();
