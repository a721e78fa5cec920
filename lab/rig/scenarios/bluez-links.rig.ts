import { expect, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { bluetoothctl, output, serve } from './bluez/scripts.ts';

const { device, laptop } = useRig({ device: 'bookworm', laptop: 'trixie' });

test.for([
  ['5.82 to 5.66', laptop, device],
  ['5.66 to 5.82', device, laptop],
])('twenty connections in a row from BlueZ %s', { timeout: 300_000 }, async ([, central, peripheral]) => {
  const server = await serve(peripheral, 'link-server.js');
  expect(await output(central, 'link-client.js', peripheral.address, '20')).toContain('round 20: 510 bytes');
  expect(server.stdout.split(`link ${central.address} 512 510`)).toHaveLength(21);
  expect(await server.kill()).toMatchObject({ status: 0, stderr: '' });
});

test('a central that says nothing is dropped, and the next one gets in', async () => {
  // The daemon forgets the scan that it made as a central in the last test.
  await device.run(['bluetoothctl', 'remove', laptop.address]);
  const server = await serve(device, 'link-server.js', '8000');
  await laptop.run(['bluetoothctl', 'remove', device.address]);
  const stranger = await bluetoothctl(laptop);
  await stranger.say('scan le', device.address);
  await stranger.say('scan off', 'Discovering: no');
  await stranger.say(`connect ${device.address}`, 'Connected: no');
  expect(await output(laptop, 'link-client.js', device.address, '1')).toContain('round 1');
  await Promise.all([server.kill(), stranger.kill()]);
});

test.for([
  ['adapter-off', 'bluetoothctl power off'],
  ['bluetooth-blocked', 'rfkill block bluetooth'],
])('losing the adapter is reported as %s, and lets the process end', async ([code, command]) => {
  const server = await serve(device, 'link-server.js');
  await device.output(command);
  expect(await server.exited).toMatchObject({ status: 0, stdout: `ready\nlost ${code}\n` });
});

test('a blocked radio is named, and unblocked on request', async () => {
  const open = `import { openAdapter } from 'nuskit/bluez';
    console.log(await openAdapter().catch((error) => error.code));
    const adapter = await openAdapter({ unblock: true });
    console.log(adapter.info().powered);
    await adapter.close();`;
  await device.output('rfkill block bluetooth');
  await device.put('/opt/bundles/open.mjs', open);
  expect(await device.output('node /opt/bundles/open.mjs')).toBe('bluetooth-blocked\ntrue');
});

test('the death of bluetoothd is noticed', async () => {
  const server = await serve(device, 'link-server.js');
  await device.killBluetooth();
  expect(await server.exited).toMatchObject({ status: 0, stdout: 'ready\nlost no-bluetoothd\n' });
});
