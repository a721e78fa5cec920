import { beforeAll, expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { script } from './bluez/scripts.ts';

const { device, laptop, wifi } = useRig({
  device: 'bookworm',
  laptop: 'trixie',
  wifi: 'network-manager',
  quickScans: true,
});
const SHED = { ssid: 'Shed Net', password: 'battery staple' };
const stateDir = `/tmp/serial-${Date.now()}`;
const code = { NUSKIT_CODE: '7K3M-9XQD' };
let consoleCode;

beforeAll(async () => {
  await wifi.add({ ...SHED, security: 'wpa2' });
  const flags = ['--name', 'porch', '--console', '--improv', '--spp', '--available', 'always'];
  const agent = device.start(['nuskit-agent', 'run', '--state-dir', stateDir, ...flags], { env: code });
  await agent.waitFor(/^ready/m);
  [consoleCode] = /\w{4}-\w{4}/.exec(
    await device.output(['nuskit-agent', 'code', '--console', '--state-dir', stateDir]),
  );
});

/** Each test moves the device to the other network. */
async function expectOn({ ssid, password }) {
  const [, uuid] = /^wlan0:(.+)$/m.exec(await device.output('nmcli -t -f DEVICE,UUID connection show --active'));
  const fields = '802-11-wireless.ssid,802-11-wireless-security.psk';
  expect((await device.output(`nmcli -s -g ${fields} connection show ${uuid}`)).trim()).toBe(`${ssid}\n${password}`);
}

/** bleak fails whenever BlueZ skips the signal for `Connected`, so it gets several tries. */
async function bleak(way, { ssid, password }) {
  const command = await script(laptop, 'lab/rig/scenarios/serial/bleak-provision.py', way, device.address, ssid);
  for (let attempt = 1; ; attempt++) {
    const env = { PASSWORD: password, CODE: consoleCode };
    const { stdout, stderr } = await laptop.run(command, { env, timeoutMs: 200_000 });
    await laptop.run(['bluetoothctl', 'remove', device.address]);
    if (stdout) return JSON.parse(stdout);
    if (attempt === 4) throw new Error(stderr);
  }
}

async function nuskit(args, { password = '' } = {}) {
  const env = { ...code, NUSKIT_WIFI_PASSWORD: password };
  const { status, stdout } = await laptop.run(['nuskit', ...args, '--json'], { env });
  return { status, ...JSON.parse(stdout) };
}

test('bleak provisions over Improv in 20-byte writes', async () => {
  expect(await bleak('improv', HOME_NET)).toMatchObject({
    first: 2,
    events: ['state 03', 'state 04', 'result 010001'],
  });
  await expectOn(HOME_NET);
});

test('nuskit scan lists the device with Improv, and nuskit provision --improv provisions it', async () => {
  expect((await nuskit(['scan', '--duration', '15'])).devices).toMatchObject([
    { name: 'porch', protocols: ['nus', 'improv'] },
  ]);
  expect(await nuskit(['provision', 'porch', '--improv', '--ssid', SHED.ssid], SHED)).toMatchObject({ status: 0 });
  await expectOn(SHED);
});

test('bleak provisions by typing at the console in pieces', async () => {
  const { screen } = await bleak('console', HOME_NET);
  expect(screen).toMatch(/not encrypted[^]*"Shed Net" wpa2[^]*Connected to "Home Net"/);
  expect(screen).not.toContain(HOME_NET.password);
  await expectOn(HOME_NET);
});

test('nuskit provision spp:// joins a network, and BLE stays reachable', async () => {
  const spp = `spp://${device.address}`;
  expect(await nuskit(['provision', spp, '--ssid', SHED.ssid], SHED)).toMatchObject({ status: 0 });
  await expectOn(SHED);
  expect(await nuskit(['status', 'porch'])).toMatchObject({ status: 0, wifi: { ssid: SHED.ssid } });

  const typed = await laptop.run(['nuskit', 'term', spp, '--wait', '30'], { stdin: `${consoleCode}\nstatus\nexit\n` });
  expect(typed).toMatchObject({ status: 0, stdout: expect.stringMatching(/Connected to "Shed Net"[^]*Goodbye/) });
});
