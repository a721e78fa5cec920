import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { bluetoothctl, serve } from './bluez/scripts.ts';

const { device, laptop } = useRig({ device: 'bookworm', laptop: 'trixie' });

test.for([
  ['5.82', 'discovery', laptop, device],
  ['5.82', 'monitor', laptop, device],
  ['5.66', 'monitor', device, laptop],
])('BlueZ %s sees a device arrive, stay and leave, through %s', async ([, via, watcher, visitor]) => {
  await watcher.restartBluetooth(...(via === 'monitor' ? ['-E'] : []));
  const watch = await serve(watcher, 'watch-range.js');
  const advertiser = await bluetoothctl(visitor);
  advertiser.write('menu advertise\ndiscoverable on\nname visitor\nback\n');
  await advertiser.say('advertise on', 'Advertising object registered');
  await watch.waitFor('arrived');
  // Longer than it takes to leave: a device that stays must not flicker.
  await setTimeout(15_000);
  expect(watch.stdout).toBe(`ready\narrived ${visitor.address} visitor ${via}\n`);
  await advertiser.say('advertise off', 'unregistered');
  await watch.waitFor(`left ${visitor.address} visitor ${via}`);
  await advertiser.kill();
  expect(await watch.kill()).toMatchObject({ status: 0, stderr: '' });
});
