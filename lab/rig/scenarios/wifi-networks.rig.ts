// Every kind of network and of failure, through the built commands. They talk over UDP inside the device, since
// Bluetooth would add nothing but time. What the device did is judged by the daemons' own tools and files.
import { pbkdf2Sync } from 'node:crypto';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { HOME_NET, useRig, type AccessPointOptions, type WifiDaemon } from '../host/index.ts';
import { CAMPUS, makeCertificates, PKI, SERVER_DOMAIN } from './wifi/enterprise.ts';

const AGENT = 'udp://127.0.0.1:7070';
const env = { NUSKIT_CODE: '7K3M-9XQD' };
const hex = (bytes: string | Uint8Array) => Buffer.from(bytes).toString('hex');

const peap = { method: 'peap', identity: 'alice', caCertificate: `${PKI}/ca.pem`, domain: SERVER_DOMAIN };
const tls = { ...peap, method: 'tls', identity: 'sensor', clientCertificate: `${PKI}/client.pem` };

function useAgent(daemon: WifiDaemon) {
  const { device, wifi } = useRig({ laptop: false, wifi: daemon, quickScans: true });
  const isManager = daemon === 'network-manager';

  beforeAll(async () => {
    await makeCertificates(device);
    const command = ['nuskit-agent', 'run', '--state-dir', `/tmp/wifi-${Date.now()}`, '--listen', AGENT];
    await device.start(command, { env }).waitFor(/^ready/m);
  });

  async function nuskit(command: string, ...args: string[]) {
    const { status, stdout } = await device.run(['nuskit', command, AGENT, '--json', ...args], { env });
    return { status, ...JSON.parse(stdout) };
  }

  async function provision(profile: object) {
    await device.put('/tmp/profile.json', JSON.stringify(profile));
    return nuskit('provision', '--profile', '/tmp/profile.json');
  }

  return {
    device,
    wifi,
    nuskit,
    provision,

    /** Puts an access point on the air for one test. */
    async router(options: AccessPointOptions) {
      const router = await wifi.add(options);
      onTestFinished(() => router.remove());
      return router;
    },

    /** One ping and no second chance: a network that is reported as joined must work at once. */
    async expectOn({ gateway }) {
      expect(await device.output(`ping -c1 -W5 -I wlan0 ${gateway}`)).toMatch('1 received');
    },

    /** The text of all that the daemon has on disk. */
    onDisk: () =>
      device.output(`cat ${isManager ? '/etc/NetworkManager/system-connections/*' : '/etc/wpa_supplicant/*.conf'}`),

    /** How many Wi-Fi profiles the daemon holds, on disk or not. */
    async profileCount() {
      const list = isManager ? 'nmcli -g TYPE connection | grep wireless' : 'wpa_cli -i wlan0 list_networks | sed 1d';
      return Number(await device.output(`${list} | wc -l`));
    },
  };
}

describe.each(['network-manager', 'wpa-supplicant'] as const)('with %s', (daemon) => {
  const { device, wifi, nuskit, provision, router, expectOn, onDisk, profileCount } = useAgent(daemon);
  const isManager = daemon === 'network-manager';

  async function expectJoined(profile: object, accessPoint) {
    const result = await provision(profile);
    expect(result).toMatchObject({ status: 0, wifi: { connected: true, signal: expect.any(Number) } });
    expect(result.wifi.addresses[0]).toContain(`${accessPoint.subnet}.`);
    await expectOn(accessPoint);
    return result;
  }

  describe('joins', () => {
    test.each<AccessPointOptions>([
      { ssid: 'Sae Net', security: 'wpa3', password: 'short' },
      { ssid: 'Mixed Net', security: 'mixed', password: 'either will do' },
      { ssid: 'Owe Net', security: 'owe' },
    ])('$security', async (options) => {
      await expectJoined({ ssid: options.ssid, password: options.password }, await router(options));
    });

    test('a hidden network whose name ends in a space, and saves it as hidden', async () => {
      const network = { ssid: 'Attic ', password: "it's-my-key", hidden: true };
      const { wifi: joined } = await expectJoined(network, await router(network));
      expect(joined.ssid).toBe('Attic ');
      expect(await onDisk()).toMatch(isManager ? /^hidden=true$/m : /^\tscan_ssid=1$/m);
    });

    test('PEAP', async () => {
      await expectJoined({ ssid: 'Campus', password: 'wonderland', enterprise: peap }, await router(CAMPUS));
    });

    test('TTLS, with a CA certificate in DER', async () => {
      const enterprise = { ...peap, method: 'ttls', phase2: 'pap', caCertificate: `${PKI}/ca.der` };
      await expectJoined({ ssid: 'Campus', password: 'wonderland', enterprise }, await router(CAMPUS));
    });

    test('TLS, and keeps the key out of the profile', async () => {
      const enterprise = { ...tls, privateKey: `${PKI}/client-locked.key`, privateKeyPassword: 'key phrase' };
      await expectJoined({ ssid: 'Campus', enterprise }, await router(CAMPUS));
      expect(await onDisk()).toMatch(/private.key="?\/tmp\/wifi-\d+\/certificates\//);
    });

    test.runIf(isManager)('with a static address, on a network without DHCP', async () => {
      const lab = await router({ ssid: 'Lab', dhcp: false });
      const ipv4 = { address: `${lab.subnet}.99/24`, gateway: lab.gateway, dns: ['192.0.2.53'] };
      const { wifi: joined } = await expectJoined({ ssid: 'Lab', ipv4 }, lab);
      expect(joined.addresses[0]).toBe(`${lab.subnet}.99`);
      expect(await device.output('nmcli -g IP4.DNS device show wlan0')).toBe('192.0.2.53');
    });
  });

  describe('fails', () => {
    let profiles: number;
    let saved: string;

    beforeAll(async () => {
      await expectJoined(HOME_NET, wifi.home);
      [profiles, saved] = [await profileCount(), await onDisk()];
    });

    async function expectRolledBack(profile: object, code: string) {
      expect(await provision(profile)).toMatchObject({ status: 6, error: { code } });
      await expectOn(wifi.home);
      expect([await profileCount(), await onDisk()]).toEqual([profiles, saved]);
    }

    test('with a wrong new password for the network it is on, and keeps the working profile', async () => {
      await expectRolledBack({ ...HOME_NET, password: 'incorrect horse' }, 'wrong-password');
    });

    test('with a wrong WPA3 password', async () => {
      await router({ ssid: 'Other Sae', security: 'wpa3', password: 'battery staple' });
      await expectRolledBack({ ssid: 'Other Sae', password: 'battery stable' }, 'wrong-password');
    });

    test('with a wrong 802.1X password, and with the wrong CA', async () => {
      await router({ ...CAMPUS, ssid: 'Office' });
      await expectRolledBack({ ssid: 'Office', password: 'looking glass', enterprise: peap }, 'identity-rejected');
      const enterprise = { ...peap, caCertificate: `${PKI}/other-ca.pem` };
      await expectRolledBack({ ssid: 'Office', password: 'wonderland', enterprise }, 'certificate-rejected');
    });

    test.each([false, true])('with an absent network (hidden: %s)', async (hidden) => {
      await expectRolledBack({ ssid: 'Nowhere', password: 'correct horse', hidden }, 'network-not-found');
    });

    test('without DHCP, and with a gateway that is not there', async () => {
      const { subnet } = await router({ ssid: 'No Lease', dhcp: false });
      await expectRolledBack({ ssid: 'No Lease' }, 'no-address');
      const ipv4 = { address: `${subnet}.99/24`, gateway: `${subnet}.2` };
      await expectRolledBack({ ssid: 'No Lease', ipv4 }, 'gateway-unreachable');
    });
  });

  // Both kinds cache a key, which would let the device back in without the new password ever being tried.
  describe('tries a new password for the network it is on', () => {
    test.each([
      ['WPA3', { ssid: 'Cached Sae', security: 'wpa3', password: 'wonderland' }, undefined, 'wrong-password'],
      ['802.1X', { ...CAMPUS, ssid: 'Cached Campus' }, peap, 'identity-rejected'],
    ] as const)('with %s', async (_kind, options, enterprise, code) => {
      const accessPoint = await router(options);
      const network = { ssid: options.ssid, enterprise };
      await expectJoined({ ...network, password: 'wonderland' }, accessPoint); // Home Net stays saved, and in range
      const saved = await onDisk();
      expect(await provision({ ...network, password: 'looking glass' })).toMatchObject({ status: 6, error: { code } });
      await expectOn(accessPoint);
      expect(await onDisk()).toBe(saved);
    });
  });

  describe('does not strand a device that is set up again', () => {
    test('and fails, while its network goes off the air', async () => {
      await expectJoined(HOME_NET, wifi.home);
      const shed = await wifi.add({ ssid: 'Shed' });
      await expectJoined({ ssid: 'Shed' }, shed);
      await router({ ssid: 'Dead End', dhcp: false });
      const saved = await onDisk();
      const failing = provision({ ssid: 'Dead End' });
      await expect.poll(() => device.output('iw dev wlan0 link')).toContain('Dead End');
      await shed.remove();
      expect(await failing).toMatchObject({ status: 6, error: { code: 'no-address' } });
      await expect.poll(() => device.output('ip -4 address show wlan0')).toContain(`${wifi.home.subnet}.`);
      expect(await onDisk()).toBe(saved);
    }, 300_000);

    test('on its hidden network, with no word that it is hidden', async () => {
      const network = { ssid: 'Cellar', password: 'down below' };
      const cellar = await router({ ...network, hidden: true });
      await expectJoined({ ...network, hidden: true }, cellar);
      await expectJoined(network, cellar);
      expect((await nuskit('networks', '--saved')).networks).toContainEqual(
        expect.objectContaining({ ssid: 'Cellar', hidden: true }),
      );
    });

    test('with an untried password for its own network, as a standby', async () => {
      await expectJoined(HOME_NET, wifi.home);
      const saved = await onDisk();
      const result = await provision({ standby: [{ ...HOME_NET, password: 'incorrect horse' }] });
      expect(result).toMatchObject({ status: 6, error: { code: 'invalid-request' } });
      await expectOn(wifi.home);
      expect(await onDisk()).toBe(saved);
    });
  });

  describe('saves byte for byte', () => {
    const rawKey = pbkdf2Sync('some passphrase', 'x'.repeat(32), 4096, 32, 'sha1').toString('hex');

    // Only the exact bytes can join again, once the daemon has nothing but its files to go by.
    test.each([
      ['an SSID that is not UTF-8', Uint8Array.of(0x43, 0x61, 0x66, 0xe9), ' grüße-2024 ab$HOME!cd9 "#\\; '],
      ['a Chinese SSID', '客厅', '00123456'],
      ['a 32-byte SSID with a raw key', 'x'.repeat(32), rawKey],
    ])('%s', async (_name, ssid, password) => {
      const odd = await router({ ssid, password });
      const { wifi: joined } = await expectJoined({ ssidHex: hex(ssid), password, priority: 5 }, odd);
      expect(joined.ssidHex).toBe(hex(ssid));
      await wifi.restartDaemon(daemon);
      await expect.poll(() => device.output('ip -4 address show wlan0')).toContain(`${odd.subnet}.`);
    });

    test('one entry for several access points of one name, and no BSSID', async () => {
      const mesh = { ssid: 'Mesh', password: 'all the same' };
      for (const channel of [1, 6, 11]) await router({ ...mesh, channel });
      const { networks } = await nuskit('networks');
      expect(networks.filter(({ ssid }) => ssid === 'Mesh')).toHaveLength(1);
      expect(await provision(mesh)).toMatchObject({ status: 0 });
      expect(await onDisk()).not.toMatch(/^\s*bssid=/m);
    });
  });
});
