import { expect, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { bluetoothctl, script, serve } from './bluez/scripts.ts';

const { device, laptop } = useRig({ device: 'bookworm', laptop: 'trixie' });

const isPaired = async (machine, peer) =>
  (await machine.run(['bluetoothctl', 'info', peer.address])).stdout.includes('Paired: yes');

test("pairing with bluetoothctl's agent: refused, cancelled, then confirmed", async () => {
  const theirs = await bluetoothctl(device, '--agent', 'DisplayYesNo');
  await theirs.say('discoverable on', 'succeeded');
  const ours = laptop.start(await script(laptop, 'pair.js', device.address, 'classic', 'no', 'cancel', 'yes'));
  for (const round of [1, 2, 3]) {
    await theirs.waitFor(new RegExp(`(Request confirmation[^]*){${round}}Confirm passkey`));
    theirs.write('yes\n');
  }
  expect((await ours.exited).stdout.split('\n')).toEqual([
    'passkey 000000',
    expect.stringMatching(/^pairing-failed: Pairing with .* failed: (one side refused|the passkey)/),
    'passkey 000000',
    'cancelled: Cancelled.',
    'passkey 000000',
    'paired',
    '{"paired":true,"trusted":true,"blocked":true}',
    'null',
    '',
  ]);
  expect(await isPaired(device, laptop)).toBe(true);
  await theirs.say('discoverable off', 'succeeded');
  await theirs.say(`remove ${laptop.address}`, 'removed');
  await theirs.kill();
});

test('our agent refuses, then confirms, and leaves the machine closed', async () => {
  const ours = await serve(device, 'accept-pairing.js');
  const theirs = await bluetoothctl(laptop, '--agent', 'DisplayYesNo');
  await theirs.say('scan bredr', 'pair with me');
  await theirs.say('scan off', 'Discovering: no');
  for (const [answer, outcome] of [
    ['no', 'Failed to pair'],
    ['yes', 'Pairing successful'],
  ]) {
    await expect.poll(() => laptop.output('hcitool con')).not.toContain(device.address);
    const from = ours.output.length;
    await theirs.say(`pair ${device.address}`, 'Confirm passkey 000000');
    await ours.waitFor(`${laptop.address} shows 000000`, { from });
    const answered = theirs.say('yes', outcome);
    ours.write(`${answer}\n`);
    await answered;
    await expect.poll(() => isPaired(device, laptop)).toBe(answer === 'yes');
  }
  await theirs.say(`remove ${device.address}`, 'removed');
  await theirs.kill();
  ours.end();
  expect(await ours.exited).toMatchObject({ status: 0, stderr: '' });
  expect(await device.output('bluetoothctl show')).toMatch(
    /Discoverable: no\s+DiscoverableTimeout: 0x0+b4.*\s+Pairable: no/,
  );
  await device.output(['bluetoothctl', 'remove', laptop.address]);
});

test('a peer with no display cannot slip past our agent', async () => {
  const ours = await serve(device, 'accept-pairing.js');
  const theirs = await bluetoothctl(laptop, '--agent', 'NoInputNoOutput');
  await theirs.say('scan bredr', 'pair with me');
  await theirs.say('scan off', 'Discovering: no');
  await theirs.say(`pair ${device.address}`, /Failed to pair|Pairing successful/);
  await expect.poll(() => isPaired(device, laptop)).toBe(false);
  ours.end();
  await Promise.all([ours.exited, theirs.kill()]);
  await device.output('bluetoothctl reset-alias');
});
