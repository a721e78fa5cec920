import { expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';

const { device, laptop, wifi, reboot, cutPower } = useRig({ init: 'systemd', wifi: 'network-manager' });

test('the device boots under systemd, and joins a network', async () => {
  expect(await device.output('hostnamectl hostname')).toBe('device');
  await expect.poll(() => device.output('nmcli -g SSID device wifi list')).toContain(HOME_NET.ssid);
  await device.output(['nmcli', 'device', 'wifi', 'connect', HOME_NET.ssid, 'password', HOME_NET.password]);
});

test.each([
  ['a reboot', reboot],
  ['a power cut', cutPower],
])('its disk, Wi-Fi and Bluetooth are back after %s', { timeout: 300_000 }, async (_name, restart) => {
  const bootId = () => device.output('cat /proc/sys/kernel/random/boot_id');
  const before = await bootId();
  await restart();
  expect(await bootId()).not.toBe(before);
  await expect.poll(() => device.output('ip -4 address show wlan0')).toContain(wifi.home.subnet);

  const advertiser = device.start('bluetoothctl');
  await advertiser.waitFor('Agent registered');
  advertiser.write('advertise on\n');
  await laptop.run(`bluetoothctl remove ${device.address}`);
  const scanner = laptop.start('stdbuf -oL bluetoothctl --timeout 90 scan le');
  await scanner.waitFor(new RegExp(`NEW.*${device.address}`));
  await scanner.kill();
});
