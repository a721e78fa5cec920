import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { bluetoothctl, script, serve } from './bluez/scripts.ts';

const { device, laptop, resetBluetooth } = useRig({ device: 'bookworm', laptop: 'trixie' });

// The emulator keeps an answer that was given to a cancelled pairing, and counts it for the next one.
beforeEach(resetBluetooth);

const isPaired = async (machine, peer) =>
  (await machine.run(['bluetoothctl', 'info', peer.address])).stdout.includes('Paired: yes');

/** Pairs once for each of our answers, with a bluetoothctl that confirms every time. Gives the lines printed. */
async function pairAnswering(...answers: string[]) {
  const theirs = await bluetoothctl(device, '--agent', 'DisplayYesNo');
  await theirs.say('discoverable on', 'succeeded');
  const ours = laptop.start(await script(laptop, 'pair.js', device.address, 'classic', ...answers));
  for (let round = 1; round <= answers.length; round++) {
    await theirs.waitFor(new RegExp(`(Request confirmation[^]*){${round}}Confirm passkey`));
    theirs.write('yes\n');
  }
  return (await ours.exited).stdout.trimEnd().split('\n');
}

test("pairing with bluetoothctl's agent: refused, then confirmed", async () => {
  expect(await pairAnswering('no', 'yes')).toEqual([
    'passkey 000000',
    expect.stringMatching(/^pairing-failed: Pairing with .* failed: (one side refused|the passkey)/),
    'passkey 000000',
    'paired',
    '{"paired":true,"trusted":true,"blocked":true}',
    'null',
  ]);
  expect(await isPaired(device, laptop)).toBe(true);
});

test("pairing with bluetoothctl's agent: cancelled", async () => {
  expect(await pairAnswering('cancel')).toEqual(['passkey 000000', 'cancelled: Cancelled.']);
  expect([await isPaired(device, laptop), await isPaired(laptop, device)]).toEqual([false, false]);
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
    await sleep(1000); // their answer alone must not be enough
    expect(await isPaired(laptop, device)).toBe(false);
    ours.write(`${answer}\n`);
    await answered;
    await expect.poll(() => isPaired(device, laptop)).toBe(answer === 'yes');
  }
  await theirs.kill();
  ours.end();
  expect(await ours.exited).toMatchObject({ status: 0, stderr: '' });
  expect(await device.output('bluetoothctl show')).toMatch(
    /Discoverable: no\s+DiscoverableTimeout: 0x0+b4.*\s+Pairable: no/,
  );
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
});
