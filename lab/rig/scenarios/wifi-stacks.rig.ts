// The packaged agent, in its sandbox, on each network stack: over Bluetooth, through a kill and a reboot.
import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { checkout, folder } from '../host/settings.ts';

const { device, laptop, wifi, reboot } = useRig({ device: 'trixie', init: 'systemd' });
const CODE = '7K3M-9XQD';
const long = { timeout: 420_000 };

/** Applies each line of its input, and prints each step and how the change ended. */
const CLIENT = `import { createInterface } from 'node:readline';
  import { connect } from 'nuskit/client';
  const device = await connect(process.argv[2], { code: '${CODE}' });
  console.log('backend', (await device.status()).backend);
  device.progress.subscribe(({ step }) => console.log('step', step));
  for await (const line of createInterface({ input: process.stdin })) {
    const applying = device.provision(JSON.parse(line));
    console.log('ended', await applying.then(() => 'joined', (error) => error.code + ': ' + error.message));
  }`;

beforeAll(async () => {
  const out = join(folder('RIG_SCRATCH'), 'share');
  const built = execFileSync('node', [join(checkout, 'scripts/deb.js'), '--offline', '--out', out], {
    encoding: 'utf8',
  });
  await laptop.put('/tmp/client.mjs', CLIENT);
  await device.output(`set -e; dpkg -x /share/${basename(built.trim())} /tmp/agent; cp -r /tmp/agent/. /
    printf 'code: ${CODE}\\navailable: always\\n' >/etc/nuskit/agent.yaml; systemctl enable nuskit-agent`);
});

describe.each(['netplan', 'iwd', 'connman', 'wpa-supplicant', 'network-manager'] as const)('on %s', (daemon) => {
  const link = () => device.output('iw dev wlan0 link; ip -4 address show wlan0');
  const onHome = new RegExp(`SSID: Home Net[^]*inet ${wifi.home.subnet}`);
  let client;

  async function provision(setup) {
    const from = client.output.length;
    client.write(`${JSON.stringify(setup)}\n`);
    return (await client.waitFor(/^ended (.*)\n/m, { from, timeoutMs: 200_000 }))[1];
  }

  beforeAll(async () => {
    await device.output('systemctl stop nuskit-agent; rm -rf /var/lib/nuskit/*');
    // The laptop's bluetoothd 5.82 has been seen to die at a connection after several reboots of the device.
    await Promise.all([wifi.reset(daemon, true), laptop.restartBluetooth()]);
    await device.output('systemctl start nuskit-agent');
    client = laptop.start(['node', '/tmp/client.mjs', device.address]);
    await wifi.add({ ssid: 'Old Net', password: 'the old password' });
    await wifi.add({ ssid: 'No Lease', dhcp: false });
    await client.waitFor(`backend ${daemon}`, { timeoutMs: 180_000 });
  });

  test('a wrong password is named, and the right one then works', long, async () => {
    if (daemon === 'netplan') {
      await device.put(
        '/etc/netplan/50-cloud-init.yaml',
        'network: {ethernets: {cable: {addresses: [10.78.0.2/24]}}}',
        0o600,
      );
      await device.output(`set -e; ip link add cable type veth peer name socket netns ap8; ip -n ap8 link set socket up
        netplan generate; networkctl reload; until ip address show cable | grep -q 10.78; do sleep 1; done`);
    }
    const cable = daemon === 'netplan' && device.start('ip -4 monitor link address dev cable');
    expect(await provision({ ssid: 'Old Net', password: 'the old password' })).toBe('joined');
    expect(await provision({ ...HOME_NET, password: 'incorrect horse' })).toMatch(/^wrong-password/);
    expect(await provision(HOME_NET)).toBe('joined');
    expect(await link()).toMatch(onHome);
    if (cable) expect((await cable.kill()).stdout).not.toMatch(/Deleted|DOWN/);
  });

  test.runIf(!/wpa|manager/.test(daemon))('an agent killed in a join leaves it on its old network', long, async () => {
    const from = client.output.length;
    client.write('{"ssid": "No Lease"}\n');
    await client.waitFor('step getting-address', { from });
    await device.output('systemctl kill --signal=KILL nuskit-agent');
    await expect.poll(link, { timeout: 150_000 }).toMatch(onHome);
    await expect.poll(() => device.output('cat /var/lib/nuskit/wifi-profiles.json')).not.toContain('trial');
  });

  test('after a reboot it is on the network that was set up last, and doctor names the backend', long, async () => {
    await client.kill();
    await reboot();
    await expect.poll(link, { timeout: 150_000 }).toMatch(onHome);
    const { stdout } = await device.run('/usr/bin/nuskit-agent doctor');
    expect(stdout).toMatch(new RegExp(`${daemon.replace('-', '.?')}.* manages Wi-Fi`, 'i'));
  });
});
