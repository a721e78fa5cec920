// A device that has been set up stays on its network, whatever the router or the agent does.
import { randomBytes } from 'node:crypto';
import { utf8 } from '@nuskit/protocol';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { HOME_NET, useRig, type WifiDaemon } from '../host/index.ts';
import { remoteBackends } from './wifi/remote-backend.ts';

const home = { ssid: utf8(HOME_NET.ssid), password: HOME_NET.password, security: 'wpa2' };
const long = { timeout: 300_000 };

function useBackend(daemon: WifiDaemon) {
  const { device, wifi } = useRig({ device: 'trixie', laptop: false, wifi: daemon, quickScans: true });
  const open = remoteBackends(device, '--keep-joined');
  const kit = {
    device,
    wifi,
    backend: undefined,
    restart: async () => (kit.backend = await open()),
    join: (id, network, onStep = (_step): unknown => undefined) =>
      kit.backend.join(id, network, { signal: new AbortController().signal, onStep }),
    async setUp(network) {
      const id = randomBytes(16).toString('hex');
      await kit.join(id, network);
      await kit.backend.save(id, []);
      await kit.backend.settle(id);
    },
    expectOn: (router, timeout = 60_000) =>
      expect.poll(() => device.output('ip -4 address show wlan0'), { timeout }).toContain(`${router.subnet}.`),
  };
  beforeAll(async () => void (await kit.restart()));
  return kit;
}

describe('under NetworkManager', () => {
  const { device, wifi, setUp, expectOn } = useBackend('network-manager');

  test('a router that fails one key handshake has the device back within three minutes', long, async () => {
    await setUp(home);
    await wifi.home.start({ password: 'a passing fault' });
    await expect.poll(() => device.output('cat /tmp/NetworkManager.log')).toContain("reason 'no-secrets'");
    await wifi.home.start(HOME_NET);
    await expectOn(wifi.home, 180_000);
  });

  test('a mixed network whose WPA3 fails is joined by WPA2, and again after a restart', long, async () => {
    const options = { ssid: 'Mixed', password: 'either will do' };
    const router = await wifi.add({ ...options, security: 'mixed', hostapd: ['sae_password=not this one'] });
    await setUp({ ssid: utf8('Mixed'), password: options.password, security: 'wpa2-wpa3' });
    await wifi.home.stop();
    await wifi.restartDaemon('network-manager');
    await expectOn(router, 180_000);
    await router.remove();
  });

  test('a mixed network is joined with a key of 64 digits', async () => {
    const key = 'ab'.repeat(32);
    const router = await wifi.add({ ssid: 'Keyed', security: 'mixed', password: key, hostapd: ['sae_password=words'] });
    onTestFinished(() => router.remove());
    await setUp({ ssid: utf8('Keyed'), password: key, security: 'wpa2-wpa3' });
    await expectOn(router);
  });

  test('an OWE network gives an address at the first try', async () => {
    const router = await wifi.add({ ssid: 'Owe', security: 'owe' });
    // The emulated router's first key exchange is so slow that it spoils the join. See the limits in rig.md.
    await device.output(`set -e; nmcli connection add type wifi con-name warm-up ssid Owe wifi-sec.key-mgmt owe
      nmcli --wait 10 connection up warm-up || true; nmcli connection delete warm-up`);
    await setUp({ ssid: utf8('Owe'), security: 'owe' });
    await expectOn(router);
  });
});

describe('under wpa_supplicant', () => {
  const kit = useBackend('wpa-supplicant');
  const { device, wifi, setUp, expectOn } = kit;
  const config = '/etc/wpa_supplicant/wpa_supplicant-wlan0.conf';
  let cafe;

  test('saving leaves its file unreadable to other users', async () => {
    await device.output(`chmod 600 ${config}`);
    await setUp(home);
    expect(await device.output(`stat -c %a ${config}*`)).toBe('600');
  });

  test('the network that was set up last wins after a restart, though the other is better', async () => {
    // The supplicant prefers WPA2 to an open network.
    cafe = await wifi.add({ ssid: 'Cafe' });
    await setUp({ ssid: utf8('Cafe'), security: 'open' });
    expect(await kit.backend.saved()).toMatchObject([{ priority: 0 }, { priority: 0 }]);
    await wifi.restartDaemon('wpa-supplicant');
    await expect.poll(() => device.output('iw dev wlan0 link')).toMatch(/SSID: /);
    await expectOn(cafe, 20_000);
  });

  test('an agent that dies during a second try leaves no network paused', long, async () => {
    // A stopped hostapd answers nothing, while the kernel goes on sending its beacons.
    const slow = await wifi.add({ ssid: 'Slow', hostapd: ['beacon_int=20'] });
    const signalRouter = (signal: string) => device.output(`kill -${signal} $(ip netns pids ${slow.namespace})`);
    onTestFinished(() => signalRouter('CONT').then(() => slow.remove()));
    await signalRouter('STOP');
    kit.join('1'.repeat(32), { ssid: utf8('Slow'), security: 'open' }).catch(() => undefined);
    const networks = () => device.output('wpa_cli -i wlan0 list_networks');
    await expect.poll(networks, { timeout: 90_000 }).toMatch(/Cafe.*\[DISABLED\]/);
    await kit.backend.kill();
    await expect.poll(networks).not.toContain('[DISABLED]');
    await expect.poll(() => device.output('iw dev wlan0 link'), { timeout: 90_000 }).toMatch(/Cafe|Home Net/);
  });
});
