// `nuskit diagnose` names the true cause of each fault. The agent listens on the device's loopback, so one machine does.
import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { checkout, folder } from '../host/settings.ts';

const { device, wifi } = useRig({ device: 'trixie', laptop: false, init: 'systemd' });
const CODE = '7K3M-9XQD';
const AGENT = 'udp://127.0.0.1:7700';
const TOKEN = 'a-secret-token';
const long = { timeout: 360_000 };

/** Runs each line of its input as a call of `Device`, in a session of its own. Node takes too long to start for each. */
const CLIENT = `import { createInterface } from 'node:readline';
  import { connect } from 'nuskit/client';
  for await (const line of createInterface({ input: process.stdin })) {
    const [method, ...args] = JSON.parse(line);
    const device = await connect('${AGENT}', { code: '${CODE}' });
    const result = await device[method](...args).catch((error) => ({ error }));
    await device.close();
    console.log('result', JSON.stringify(result));
  }`;
let client;

async function call(...request) {
  const from = client.output.length;
  client.write(`${JSON.stringify(request)}\n`);
  return JSON.parse((await client.waitFor(/^result (.*)\n/m, { from, timeoutMs: 200_000 }))[1]);
}

const problems = ({ checks }) =>
  checks.filter(({ status }) => status === 'problem').map((it) => `${it.check} ${it.code}`);
const cause = async () => problems(await call('diagnose')).join() || 'none';
/** A daemon takes a while to notice a fault, and until then the diagnosis is of the state before. */
const expectCause = (expected) => expect.poll(cause, { timeout: 240_000, interval: 3000 }).toBe(expected);
const onRouter = (script) => device.output(['ip', 'netns', 'exec', wifi.home.namespace, 'bash', '-ec', script]);
const drop = (family, rule) =>
  onRouter(`nft 'table ${family} fault { chain in { type filter hook input priority 0; ${rule} drop; }; }'`);
const mend = () => onRouter('nft flush ruleset');
const state = () => device.output('systemctl show --value -p StatusText nuskit-agent');

async function setUp(daemon, configuration) {
  await device.output('systemctl stop nuskit-agent; rm -rf /var/lib/nuskit/*');
  await wifi.reset(daemon, true);
  await wifi.home.start({ dnsmasq: ['--host-record=service.test,10.99.0.1'] });
  await device.put('/etc/nuskit/agent.yaml', `code: ${CODE}\nlisten: ['${AGENT}']\n${configuration}`);
  await device.output('systemctl start nuskit-agent');
  client = device.start(['node', '/tmp/client.mjs']);
  expect(await call('provision', HOME_NET)).toMatchObject({ wifi: { connected: true } });
}

beforeAll(async () => {
  const out = join(folder('RIG_SCRATCH'), 'share');
  const built = execFileSync('node', [join(checkout, 'scripts/deb.js'), '--offline', '--out', out], {
    encoding: 'utf8',
  });
  await device.put('/tmp/client.mjs', CLIENT);
  await device.output(`set -e; dpkg -x /share/${basename(built.trim())} /tmp/agent; cp -r /tmp/agent/. /
    rm -f /etc/resolv.conf; touch /etc/resolv.conf; systemctl daemon-reload`);
});

describe('under NetworkManager, in the packaged unit', () => {
  const checks = `checks: ['http://service.test:8080/health?key=${TOKEN}']\n`;
  let service;
  const startService = () =>
    (service = device.start([
      'ip',
      'netns',
      'exec',
      wifi.home.namespace,
      'socat',
      'TCP-LISTEN:8080,fork,reuseaddr',
      'EXEC:/tmp/service',
    ]));

  beforeAll(async () => {
    await device.put(
      '/tmp/service',
      "#!/bin/sh\nread -r _; printf 'HTTP/1.0 200 OK\\r\\n\\r\\n'; cat >/dev/null\n",
      0o755,
    );
    await setUp('network-manager', checks);
    // The service is beyond the gateway.
    await onRouter('ip link set lo up; ip address replace 10.99.0.1/32 dev lo');
    startService();
  });

  test('a device at work has no problem, though its router ignores pings', long, async () => {
    await drop('ip', 'icmp type echo-request');
    const { checks: found } = await call('diagnose');
    await mend();
    const passed = found.filter(({ status }) => status === 'ok').map(({ check }) => check);
    expect(passed.join(' ')).toContain('radio networks join signal address gateway dns portal clock checks change');
    expect(JSON.stringify(found)).not.toContain(TOKEN);
  });

  test('dead DNS', long, async () => {
    await drop('ip', 'th dport 53');
    expect(await cause().finally(mend)).toBe('dns dns-failed');
  });

  test('a dead gateway', long, async () => {
    await onRouter(`ip address del ${wifi.home.gateway}/24 dev wlan1`);
    await expectCause('gateway gateway-unreachable').finally(() =>
      onRouter(`ip address add ${wifi.home.gateway}/24 dev wlan1`),
    );
    await expectCause('none');
  });

  test('a wrong clock', long, async () => {
    // The client shares the device's clock, so it is given the true time.
    await device.put('/tmp/true-time.mjs', 'const now = Date.now; Date.now = () => now() + 3 * 86_400_000;');
    await device.output('systemctl stop systemd-timesyncd; date -s "-3 days"');
    const { status, stdout } = await device.run(`nuskit diagnose ${AGENT}`, {
      env: { NUSKIT_CODE: CODE, NODE_OPTIONS: '--import /tmp/true-time.mjs' },
    });
    await device.output('date -s "+3 days"');
    expect(stdout).toMatch(/^problem +clock +The device's clock is 3 days behind/m);
    expect(status).toBe(6);
  });

  test('the service is down, and the agent becomes available again by itself', long, async () => {
    await device.output(`set -e
      printf 'available: offline\\nwindowSeconds: 0\\ngraceSeconds: 5\\nlingerSeconds: 10\\n' >>/etc/nuskit/agent.yaml
      systemctl restart nuskit-agent`);
    const log = () => device.output('journalctl -u nuskit-agent -o cat');
    await expect.poll(log).toMatch(/checks pass[^]*not available: the device is online/);
    expect(await state()).not.toBe('Available');
    await service.kill();
    await expect.poll(state, { timeout: 90_000 }).toBe('Available');
    expect(await cause()).toBe('checks check-failed');
    startService();
    await expect.poll(log, { timeout: 90_000 }).toMatch(/check failed[^]*checks pass[^]*not available/);
    expect(await log()).not.toContain(TOKEN);
  });

  test('the router is off', long, async () => {
    await wifi.home.stop();
    await expect.poll(state, { timeout: 90_000 }).toBe('Available');
    await expectCause('networks network-not-found');
  });

  test('its password has changed', long, async () => {
    await wifi.home.start({ password: 'another password' });
    await expectCause('join wrong-password');
    expect(await call('status')).toMatchObject({ wifiFailure: { code: 'wrong-password' } });
  });

  test('no DHCP', long, async () => {
    await wifi.home.start({ ...HOME_NET, dhcp: false });
    await expectCause('address no-address');
    await client.kill();
  });
});

test.each(['wpa-supplicant', 'iwd', 'connman', 'netplan'])('a changed password under %s', long, async (daemon) => {
  await setUp(daemon, '');
  onTestFinished(() => client.kill());
  await wifi.home.start({ password: 'another password' });
  await expectCause('join wrong-password');
  // Neither the refusal nor the diagnosis keeps the device off the network for good.
  await wifi.home.start(HOME_NET);
  await expect
    .poll(() => call('status'), { timeout: 180_000, interval: 3000 })
    .toMatchObject({ wifi: { connected: true } });
});
