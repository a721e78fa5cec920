import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ssidText, utf8 } from '@nuskit/protocol';
import { beforeEach, describe, expect, test } from 'vitest';
import { noDbusDaemon } from '../../../../test/support/private-bus.ts';
import { NM } from './fake-network-manager.ts';
import {
  backend,
  CHANGE,
  daemon,
  home,
  kernel,
  open,
  options,
  refuse,
  startManager,
  stateDir,
  usePrivateBus,
} from './private-daemons.ts';

describe.skipIf(noDbusDaemon)('NetworkManager', () => {
  usePrivateBus();

  let manager;
  const names = async (scanning) => (await scanning).map(({ ssid }) => ssidText(ssid));

  beforeEach(async () => {
    manager = await startManager();
    manager.addAccessPoint('Home');
  });

  test('a crowded scan lists all that is there now, and nothing stale, nameless or gone', async () => {
    for (let index = 0; index < 300; index++) manager.addAccessPoint(`Flat ${index}`);
    manager.addAccessPoint('Stale', { lastSeen: 10 });
    manager.addAccessPoint('\0\0\0');
    manager.addAccessPoint('Gone')();
    expect(await names(open().scan())).toEqual(['Home', ...Array.from({ length: 300 }, (_, n) => `Flat ${n}`)]);
  });

  test.each([
    ['wep', { rsn: 0 }],
    ['open', { rsn: 0, privacy: 0 }],
    ['open', { rsn: 0x1000, privacy: 0 }],
    ['enterprise', { rsn: 0x2088 }],
  ])('an access point is %s with flags %o', async (security, flags) => {
    manager.addAccessPoint('Other', flags);
    expect((await open().scan())[1]).toMatchObject({ security, signal: -70, band: '2.4' });
  });

  test('a scan that is refused, or never ends, is scan-failed', async () => {
    manager.onScan = () => undefined;
    await expect(open({ scan: 50 }).scan()).rejects.toMatchObject({ code: 'scan-failed' });
    await backend.close();
    manager.onScan = refuse(`${NM}.Device.NotAllowed`, 'Scanning not allowed while unavailable');
    await expect(open().scan()).rejects.toMatchObject({ code: 'scan-failed' });
  });

  test("an inspection waits for the rejoiner's try, whose failure stays on record until a join", async () => {
    manager.addProfile({
      connection: { uuid: 'theirs' },
      '802-11-wireless': { ssid: home.ssid },
      '802-11-wireless-security': { 'key-mgmt': 'wpa-psk' },
    });
    manager.onActivate = () => manager.play([40], [50], [60, 8], [120, 7]);
    const { heard } = await open({ selfHelp: 1 }, { keepJoined: true }).inspect(options);
    expect([heard.length, backend.lastFailure()]).toMatchObject([1, { ssid: home.ssid, code: 'wrong-password' }]);
    manager.onActivate = () => manager.play([40], [50], [70], [100]);
    await backend.join(CHANGE, home, options);
    expect(backend.lastFailure()).toBeUndefined();
  });

  test('an inspection names a blocked radio, and does not scan', async () => {
    manager.onScan = () => expect.unreachable();
    const blocked = { ...kernel, wifiBlock: async () => 'software' };
    expect(await open({}, { kernel: blocked }).inspect(options)).toEqual({ radio: 'off-in-software' });
  });

  describe('a probe', () => {
    const probe = utf8('Attic');
    const probed = () =>
      [...manager.profiles.values()]
        .filter(({ unsaved, settings }) => unsaved && !settings.connection.autoconnect)
        .map(({ settings }) => settings['802-11-wireless'])
        .filter(({ hidden }) => hidden)
        .map(({ ssid }) => ssidText(ssid));

    // A name that is given to RequestScan twice can crash NetworkManager.
    test('is a profile in memory for as long as it takes, and never an argument of the scan', async () => {
      const scans: unknown[] = [];
      manager.onScan = (ssids) => {
        if (scans.push({ ssids, probed: probed() }) === 2) manager.addAccessPoint('Attic');
        manager.finishScan();
      };
      expect(await names(open().scan({ probe }))).toContain('Attic');
      expect(scans.length).toBeGreaterThan(1);
      expect(scans).toEqual(scans.map(() => ({ ssids: undefined, probed: ['Attic'] })));
      expect(manager.profiles.size).toBe(0);
    });

    test('that fails leaves no profile, nor one from an agent that died', async () => {
      manager.onScan = () => undefined;
      const dying = open();
      const abandoned = dying.scan({ probe: utf8('Cellar') }).catch(() => undefined);
      await expect.poll(probed).toEqual(['Cellar']);
      await dying.close();
      await abandoned;
      expect(probed()).toEqual(['Cellar']);
      expect(await open({ scan: 50 }).saved()).toEqual([]);
      await expect(backend.scan({ probe })).rejects.toMatchObject({ code: 'scan-failed' });
      expect(manager.profiles.size).toBe(0);
    });
  });

  test.each([
    ['wrong-password', home, [60, 8]],
    ['association-failed', home, [60, 0]],
    ['wrong-password', { ...home, ssid: utf8('Sae'), security: 'wpa3' }, [120, 53]],
    ['security-mismatch', { ...home, security: 'wpa3' }, [120, 53]],
    ['network-not-found', { ...home, ssid: utf8('Nowhere') }, [120, 53]],
    ['no-address', home, [120, 5]],
  ])('with no supplicant to listen to, it still finds %s', async (code, network, state) => {
    manager.addAccessPoint('Sae', { rsn: 0x488 });
    manager.onActivate = () => manager.play([110], [30], [40], [50], [60], [40], [50], state, [120, 7]);
    await expect(open().join(CHANGE, network, options)).rejects.toMatchObject({ code });
  });

  test('a daemon or a bus that dies ends the join', async () => {
    manager.onActivate = () => manager.bus.close();
    await expect(open().join(CHANGE, home, options)).rejects.toMatchObject({ code: 'backend-failed' });
    manager = await startManager();
    manager.onActivate = () => void daemon.stop();
    await expect(backend.join(CHANGE, home, options)).rejects.toMatchObject({
      code: expect.stringMatching(/^backend-/),
    });
  });

  test.each([
    ['not-permitted', `${NM}.Settings.PermissionDenied`, 'Insufficient privileges'],
    ['storage-failed', `${NM}.Settings.Failed`, 'No space left on device'],
    ['backend-failed', `${NM}.Settings.Connection.InvalidProperty`, `wireless.psk: '${home.password}' is bad`],
  ])('a refused profile is %s, and its password is not repeated', async (code, name, message) => {
    manager.onAdd = refuse(name, message);
    const error = await open()
      .save(CHANGE, [home])
      .catch((failure) => failure);
    expect(error.code).toBe(code);
    expect(JSON.stringify(error)).not.toContain(home.password);
  });

  test('settling replaces a profile of the same name, whoever saved it, but not a hotspot', async () => {
    for (const mode of ['infrastructure', 'ap']) {
      manager.addProfile({ connection: { uuid: mode }, '802-11-wireless': { ssid: home.ssid, mode } });
    }
    await open().join(CHANGE, home, options);
    await backend.save(CHANGE, []);
    await backend.settle(CHANGE);
    const uuids = [...manager.profiles.values()].map(({ settings }) => settings.connection.uuid);
    expect(uuids).toEqual(['ap', expect.stringMatching(/^6e75736b-/)]);
  });

  test('a private key is a private file, and goes when its profile does', async () => {
    const enterprise = { method: 'tls', identity: 'me', clientCertificate: utf8('c'), privateKey: utf8('k') };
    await open().save(CHANGE, [{ ssid: home.ssid, security: 'enterprise', enterprise }]);
    const folder = join(stateDir, 'certificates');
    expect(readdirSync(folder).map((name) => statSync(join(folder, name)).mode & 0o777)).toEqual([0o600, 0o600]);
    // With no CA of its own, the server is still verified.
    expect([...manager.profiles.values()][0].settings['802-1x']['system-ca-certs']).toBe(true);
    expect(await backend.forgetManaged()).toBe(1);
    expect(readdirSync(folder)).toEqual([]);
  });

  test('a silent gateway is gateway-unreachable', async () => {
    const network = { ...home, ipv4: { address: '192.0.2.9/24', gateway: '192.0.2.1' } };
    const joining = open({ gateway: 1 }).join(CHANGE, network, options);
    await expect(joining).rejects.toMatchObject({ code: 'gateway-unreachable' });
  });

  test('scans and joins leave no match rule behind', async () => {
    let caller;
    manager.bus.objects.export('/org/freedesktop/NetworkManager/AccessPoint/0', {
      'org.freedesktop.DBus.Properties': {
        methods: { GetAll: { in: 's', run: (_args, name) => ((caller = name), refuse('x.UnknownObject', '')()) } },
      },
    });
    await open().scan();
    await backend.join(CHANGE, home, options);
    await backend.status();
    expect(await daemon.matchRules(manager.bus, caller)).toBe(0);
  });
});
