import { afterAll, beforeAll, expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';

// noble takes the laptop's controller for itself, over a raw HCI socket, in place of macOS or Windows.
const { device, laptop, wifi } = useRig({ wifi: 'network-manager', quickScans: true });
const code = { NUSKIT_CODE: '7K3M-9XQD' };
const env = { ...code, NUSKIT_BLUETOOTH: 'noble', HCI_CHANNEL_USER: '1', NOBLE_HCI_DEVICE_ID: '0' };
const stateDir = `/tmp/noble-${Date.now()}`;
let agent;

/** Each command must also end by itself. */
async function nuskit(args, more = {}) {
  await laptop.output('hciconfig hci0 down');
  const { status, stdout } = await laptop.run(['nuskit', ...args, '--json'], {
    env: { ...env, ...more },
    timeoutMs: 90_000,
  });
  return { status, ...JSON.parse(stdout) };
}

beforeAll(async () => {
  agent = device.start(['nuskit-agent', 'run', '--state-dir', stateDir, '--name', 'porch light'], { env: code });
  await laptop.killBluetooth('SIGTERM');
  await agent.waitFor(/^ready/m);
});

afterAll(() => laptop.output('hciconfig hci0 up'));

test('scan hears the name and the address', async () => {
  expect(await nuskit(['scan', '--duration', '4'])).toMatchObject({
    status: 0,
    devices: [{ name: 'porch light', address: device.address }],
  });
});

test('provision by name puts the device on Home Net', async () => {
  const result = await nuskit(['provision', 'porch light', '--ssid', HOME_NET.ssid], {
    NUSKIT_WIFI_PASSWORD: HOME_NET.password,
  });
  expect(result).toMatchObject({ status: 0, wifi: { connected: true } });
  expect(result.wifi.addresses[0]).toContain(wifi.home.subnet);
  expect(await device.output('nmcli -t -f DEVICE,STATE,CONNECTION device')).toMatch(/^wlan0:connected:Home Net$/m);
});

test('a push by address lands intact', async () => {
  const sum = await laptop.output('head -c 50000 /dev/urandom | tee /tmp/noble-blob | sha256sum');
  expect(await nuskit(['push', device.address, '/tmp/noble-blob'])).toMatchObject({ status: 0 });
  expect(await device.output(`sha256sum < ${stateDir}/files/noble-blob`)).toBe(sum);
});
