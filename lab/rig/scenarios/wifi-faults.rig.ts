// The real backends, when the daemon, the radio, the disk or the access point lets them down.
import { randomBytes } from 'node:crypto';
import { utf8 } from '@nuskit/protocol';
import { firstValueFrom } from 'rxjs';
import { afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { remoteBackends } from './wifi/remote-backend.ts';
import { encode } from './wifi/wire.ts';

const home = { ssid: utf8(HOME_NET.ssid), password: HOME_NET.password, security: 'wpa2' } as const;
const cafe = { ssid: utf8('Cafe'), security: 'open' } as const;

describe.each([
  ['network-manager', '/etc/NetworkManager/system-connections'],
  ['wpa-supplicant', '/etc/wpa_supplicant'],
] as const)('with %s', (daemon, profileFolder) => {
  const { device, wifi } = useRig({ laptop: false, wifi: daemon, quickScans: true });
  const open = remoteBackends(device);
  let backend;
  let cafeRouter;
  let change: string;

  function join(network, onStep = (_step: string): unknown => undefined) {
    change = randomBytes(16).toString('hex');
    return backend.join(change, network, { signal: new AbortController().signal, onStep });
  }

  async function expectBackHome() {
    await backend.revert(change);
    await expect.poll(() => backend.status()).toMatchObject({ connected: true, ssid: home.ssid });
    expect(await backend.saved()).toMatchObject([{ ssid: home.ssid, priority: 0 }]);
  }

  beforeAll(async () => {
    cafeRouter = await wifi.add({ ssid: 'Cafe' });
  });
  afterEach(() => device.run('rfkill unblock wifi'));

  test('no daemon is backend-missing, and one that starts late is found', async () => {
    await wifi.stopDaemon();
    backend = await open();
    await expect(backend.scan()).rejects.toMatchObject({ code: 'backend-missing' });
    await wifi.restartDaemon(daemon);
    await join(home);
    await backend.save(change, []);
    await backend.settle(change);
    expect(backend.name).toBe(daemon);
    await expect.poll(() => firstValueFrom(backend.online)).toBe(true);
  });

  test('a first association that times out is tried again', async () => {
    // A stopped hostapd answers nothing, not even a probe, while the kernel goes on sending its beacons.
    // A scan spends less time on a channel than the usual 100 ms between them, and would often miss it.
    const router = await wifi.add({ ssid: 'Slow', hostapd: ['beacon_int=20'] });
    const signalRouter = (signal: string) => device.output(`kill -${signal} $(ip netns pids ${router.namespace})`);
    onTestFinished(() => signalRouter('CONT').then(() => router.remove()));
    await signalRouter('STOP');
    let tries = 0;
    const slow = { ssid: utf8('Slow'), security: 'open' };
    await join(slow, (step) => step === 'associating' && ++tries === 2 && signalRouter('CONT'));
    expect(tries).toBe(2);
    await expectBackHome();
  });

  test('the right password works after several wrong ones', async () => {
    const shed = { ssid: 'Shed', password: 'battery staple' };
    const router = await wifi.add(shed);
    onTestFinished(() => router.remove());
    const withPassword = (password) => join({ ssid: utf8(shed.ssid), security: 'wpa2', password });
    for (const wrong of ['first guess', 'second guess', 'third guess']) {
      await expect(withPassword(wrong)).rejects.toMatchObject({ code: 'wrong-password' });
      await backend.revert(change);
    }
    await withPassword(shed.password);
    await expectBackHome();
  });

  test('a daemon that restarts during a join fails it, and the change is still reverted', async () => {
    await cafeRouter.start({ dhcp: false });
    onTestFinished(() => cafeRouter.start({ dhcp: true }));
    let restarted;
    const joining = join(cafe, (step) => step === 'getting-address' && (restarted ??= wifi.restartDaemon(daemon)));
    await expect(joining).rejects.toMatchObject({ code: expect.stringMatching(/^backend-/) });
    await Promise.all([restarted, expectBackHome()]);
  });

  test('a disk that cannot be written is storage-failed', async () => {
    await join(cafe);
    await device.output(`mount --bind -o ro ${profileFolder} ${profileFolder}`);
    onTestFinished(async () => void (await device.output(`umount ${profileFolder}`)));
    await expect(backend.save(change, [])).rejects.toMatchObject({ code: 'storage-failed' });
    await expectBackHome();
  });

  test('a blocked radio is radio-blocked, and takes the device offline until it is lifted', async () => {
    // Its own radio alone: the access points have theirs in the same kernel.
    await device.output('rfkill block $(cat /sys/class/net/wlan0/phy80211/rfkill*/index)');
    await expect.poll(() => firstValueFrom(backend.online)).toBe(false);
    await expect(backend.scan()).rejects.toMatchObject({ code: 'radio-blocked' });
    await expect(join(cafe)).rejects.toMatchObject({ code: 'radio-blocked' });
    await device.output('rfkill unblock wifi');
    await expect.poll(() => firstValueFrom(backend.online)).toBe(true);
  });

  test('Ethernet counts as online, without any Wi-Fi', async () => {
    await backend.forgetManaged();
    await expect.poll(() => firstValueFrom(backend.online)).toBe(false);
    await device.output(`set -e; ip link add cable type veth peer name socket netns ap8; ip -n ap8 link set socket up
      ip link set cable up; ip address add 10.78.0.2/24 dev cable; ip route add default via 10.78.0.1`);
    await expect.poll(() => firstValueFrom(backend.online)).toBe(true);
    await device.output('ip link delete cable');
    await expect.poll(() => firstValueFrom(backend.online)).toBe(false);
  });

  test('a user without the right is not-permitted', async () => {
    const script = await device.bundle('lab/rig/scenarios/wifi/backend-server.ts');
    const server = device.start(`setpriv --reuid=nobody --regid=nogroup --clear-groups node ${script}`);
    // Not a scan, which anyone gets if the daemon is making one of its own.
    server.write(encode({ id: 0, method: 'join', args: ['0'.repeat(32), cafe] }));
    const [reply] = await server.waitFor(/\{"id":0.*/);
    expect(JSON.parse(reply).error.code).toBe('not-permitted');
  });

  test.runIf(daemon === 'network-manager')('a portal is joined and reported, and is not online', async () => {
    const settings = '/etc/NetworkManager/conf.d/check.conf';
    await device.put(settings, `[connectivity]\nuri=http://${cafeRouter.gateway}/check\n`);
    onTestFinished(async () => void (await device.output(`rm ${settings}`)));
    await device.put('/tmp/sign-in', 'HTTP/1.0 302 Found\r\nLocation: /sign-in\r\nContent-Length: 0\r\n\r\n');
    const portal = `socat -d -d TCP-LISTEN:80,fork,reuseaddr 'SYSTEM:read request; cat /tmp/sign-in'`;
    await device.start(`ip netns exec ${cafeRouter.namespace} ${portal}`).waitFor('listening');
    await wifi.restartDaemon(daemon);
    await join(cafe);
    expect(await backend.status()).toMatchObject({ connected: true, connectivity: 'portal' });
    await expect.poll(() => firstValueFrom(backend.online)).toBe(false);
  });
});
