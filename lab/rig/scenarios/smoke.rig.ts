import { expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';

const { device, laptop, wifi } = useRig({ wifi: 'network-manager' });

test('commands get their environment and input, and give their status and output', async () => {
  const result = await device.run('cat; echo "$WORD" >&2; exit 3', { env: { WORD: 'grüße' }, stdin: 'in' });
  expect(result).toEqual({ status: 3, stdout: 'in', stderr: 'grüße\n' });
});

test('both commands of the build start', async () => {
  expect(await laptop.output('nuskit --help')).toContain('nuskit');
  expect(await device.output('nuskit-agent --help')).toContain('nuskit-agent');
});

test('the laptop, on BlueZ 5.82, hears the device, on 5.66', async () => {
  expect(await device.output('bluetoothctl --version')).toContain('5.66');
  expect(await laptop.output('bluetoothctl --version')).toContain('5.82');
  const advertiser = device.start('bluetoothctl');
  await advertiser.waitFor('Agent registered');
  advertiser.write('advertise on\n');
  await advertiser.waitFor('Advertising object registered');
  await laptop.start('stdbuf -oL bluetoothctl --timeout 90 scan le').waitFor(device.address);
});

test('NetworkManager joins an access point and gets an address', async () => {
  await expect.poll(() => device.output('nmcli -g SSID device wifi list')).toContain(HOME_NET.ssid);
  await device.output(['nmcli', 'device', 'wifi', 'connect', HOME_NET.ssid, 'password', HOME_NET.password]);
  expect(await device.output('ip -4 address show wlan0')).toContain(wifi.home.subnet);
});
