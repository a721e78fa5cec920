import { expect, onTestFinished, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { advertisements, benchmarkIdle } from './agent/probes.ts';

const { device, laptop, wifi } = useRig({ wifi: 'network-manager' });
const env = { NUSKIT_CODE: '7K3M-9XQD' };
const stateDir = `/tmp/healing-${Date.now()}`;
const NEW_PASSWORD = 'another horse';
let agent;

function startAgent() {
  agent = device.start(`echo "pid $$"; exec nuskit-agent run --config /tmp/healing.yaml --state-dir ${stateDir}`, {
    env,
  });
}

async function nuskit(args, more = {}) {
  const { stdout } = await laptop.run(['nuskit', ...args, device.address, '--json'], { env: { ...env, ...more } });
  return JSON.parse(stdout);
}

const provision = (password) => nuskit(['provision', '--ssid', HOME_NET.ssid], { NUSKIT_WIFI_PASSWORD: password });

const setHugePages = (mode) => device.output(`echo ${mode} >/sys/kernel/mm/transparent_hugepage/enabled`);

/** Does `action`, and waits for the log to say `pattern` after it. */
async function logged(pattern, action) {
  const from = agent.output.length;
  const result = await action();
  await agent.waitFor(pattern, { from, timeoutMs: 150_000 });
  return result;
}

test('it starts before bluetoothd, says why it waits, and advertises when it can', async () => {
  await device.put('/tmp/healing.yaml', 'available: offline\nwindowSeconds: 0\ngraceSeconds: 3\nlingerSeconds: 3\n');
  await device.killBluetooth();
  // Pages of 2 MB add up to 9 MB to the agent, a different amount in each run.
  await setHugePages('never');
  onTestFinished(() => setHugePages('always'));
  startAgent();
  await agent.waitFor('not advertising [no-bluetoothd]');
  await logged(/^ready/m, () => device.restartBluetooth());
  expect(agent.output.match(/no-bluetoothd/g)).toHaveLength(1);
  await benchmarkIdle(device, /pid (\d+)/.exec(agent.output)[1], 'the agent as npm installs it');
});

test.each([
  ['bluetoothd is killed', 'no-bluetoothd', () => device.killBluetooth().then(() => device.restartBluetooth())],
  ['the adapter is powered off', 'adapter-off', () => device.output('bluetoothctl power off')],
  ['rfkill blocks it', 'bluetooth-blocked', () => device.output('rfkill block bluetooth')],
])('it is reachable again after %s', async (_name, code, fault) => {
  await logged(new RegExp(`\\[${code}\\][^]*advertising on hci0`), fault);
  expect(await nuskit(['status'])).toMatchObject({ ok: true });
});

test('it provisions after NetworkManager restarts, and then stops advertising', async () => {
  await wifi.restartDaemon('network-manager');
  const result = await logged('not available: the device is online', () => provision(HOME_NET.password));
  expect(result).toMatchObject({ ok: true, wifi: { connected: true } });
  await expect.poll(() => advertisements(device)).toBe(0);
});

test("it offers provisioning again when the access point's password changes", { timeout: 300_000 }, async () => {
  await logged(/available: the device is offline[^]*advertising on/, () => wifi.home.start({ password: NEW_PASSWORD }));
  const result = await logged('not available', () => provision(NEW_PASSWORD));
  expect(result).toMatchObject({ ok: true, wifi: { connected: true } });
  expect(agent.output.match(/^ready/gm)).toHaveLength(1);
});

test('it advertises while the access point is late, and stops once it has joined', { timeout: 300_000 }, async () => {
  expect((await agent.kill()).status).toBe(0);
  await wifi.stopDaemon();
  await wifi.home.stop();
  startAgent();
  await wifi.restartDaemon('network-manager');
  await agent.waitFor(/^ready/m);
  expect(await advertisements(device)).toBe(1);
  await logged('not available: the device is online', () => wifi.home.start());
  expect(await device.output('ip -4 address show wlan0')).toContain(wifi.home.subnet);
  await expect.poll(() => advertisements(device)).toBe(0);
});
