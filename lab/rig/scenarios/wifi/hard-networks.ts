// What the contract suite cannot ask of a simulated backend too: 802.1X, static addresses, and the daemons' caches.
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { utf8 } from '@nuskit/protocol';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import type { Rig, WifiDaemon } from '../../host/index.ts';
import { CAMPUS, makeCertificates, PKI, SERVER_DOMAIN } from './enterprise.ts';

/** Needs the contract's networks in range. */
export function hardNetworks({ device, wifi }: Rig, daemon: WifiDaemon, open) {
  let backend;
  const isOver = (name: string) => daemon.startsWith(name);
  const file = async (name: string) => utf8(`${await device.output(`cat ${PKI}/${name}`)}\n`);

  /** A whole change. Gives the error's code, if it failed. */
  async function change(network) {
    const id = randomBytes(16).toString('hex');
    try {
      await backend.join(id, network, { signal: new AbortController().signal, onStep: () => undefined });
    } catch (error) {
      await backend.revert(id);
      return error.code === 'backend-failed' ? error.message : error.code;
    }
    await backend.save(id, []);
    await backend.settle(id);
  }

  async function expectOn(ssid: Uint8Array) {
    expect(await backend.status()).toMatchObject({ connected: true, ssid });
  }

  beforeAll(async () => {
    backend = await open();
  });

  test('a static address works, belongs to its network alone, and its gateway is checked', async () => {
    const router = await wifi.add({ ssid: 'The Lab', password: 'no leases here', dhcp: false });
    onTestFinished(() => router.remove());
    const lab = { ssid: utf8('The Lab'), security: 'wpa2', password: 'no leases here' };
    const address = `${router.subnet}.99`;
    expect(
      await change({ ...lab, ipv4: { address: `${address}/24`, gateway: router.gateway, dns: ['192.0.2.53'] } }),
    ).toBeUndefined();
    const silent = { address: `${router.subnet}.98/24`, gateway: `${router.subnet}.2` };
    expect(await change({ ...lab, ipv4: silent })).toBe('gateway-unreachable');
    await expect.poll(() => backend.status(), { timeout: 20_000 }).toMatchObject({ addresses: [address] });
    expect(await change({ ssid: utf8('Cafe'), security: 'open' })).toBeUndefined();
    expect((await backend.status()).addresses).toEqual([expect.stringMatching(/^10\.77\.3\./)]);
  });

  // Only the addresses differ under these.
  if (daemon.includes('-dhcpcd') || daemon.includes('-networkd') || isOver('wpa')) return;

  test('WPA3 works, and a wrong new password does not pass on a cached key', async () => {
    const sae = { ssid: utf8('Sae Net'), security: 'wpa3', password: 'battery staple' };
    expect(await change(sae)).toBeUndefined();
    expect(await change({ ...sae, password: 'battery stable' })).toBe('wrong-password');
    await expectOn(sae.ssid);
  });

  test('802.1X works, and a wrong password and a wrong CA are named', { timeout: 300_000 }, async () => {
    await makeCertificates(device);
    const domain = isOver('netplan') ? undefined : SERVER_DOMAIN;
    const enterprise = { method: 'peap', identity: 'alice', caCertificate: await file('ca.pem'), domain };
    const campus = { ssid: utf8('Campus'), security: 'enterprise', password: 'wonderland', enterprise };
    const otherCa = { ...enterprise, caCertificate: await file('other-ca.pem') };
    // iwd's EAP-TLS needs RSA keys on both sides, and an emulated processor would take minutes to make one.
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    await device.put(`${PKI}/rsa.key`, privateKey.export({ type: 'pkcs8', format: 'pem' }));
    await device.output(`set -e; cd ${PKI}; cp rsa.key server.key
      sign() { openssl req -x509 -key rsa.key -out $1 -subj /CN=$2 -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE; }
      sign rsa.pem sensor; sign server.pem ${SERVER_DOMAIN}`);
    const router = await wifi.add(CAMPUS);
    onTestFinished(() => router.remove());
    const keys = { clientCertificate: await file('rsa.pem'), privateKey: await file('rsa.key') };
    const outcomes = {
      peap: await change(campus),
      wrongPassword: await change({ ...campus, password: 'looking glass' }),
      wrongCa: await change({ ...campus, enterprise: otherCa }),
      tls: await change({
        ...campus,
        password: undefined,
        enterprise: { ...enterprise, ...keys, method: 'tls', identity: 'sensor' },
      }),
    };
    expect(outcomes).toEqual({
      wrongPassword: 'identity-rejected',
      wrongCa: isOver('iwd') ? 'identity-rejected' : 'certificate-rejected',
    });
    await expectOn(campus.ssid);
  });

  test('an odd name and password are saved as they are, where only root can read them', async () => {
    const odd = { ssid: isOver('netplan') ? '客厅 #1 " ' : '客厅 "#1\\ ', password: ' grüße $HOME "#\\; ' };
    const router = await wifi.add(odd);
    onTestFinished(() => router.remove());
    expect(await change({ ssid: utf8(odd.ssid), password: odd.password, security: 'wpa2' })).toBeUndefined();
    const folders = '/etc/netplan /run/netplan /var/lib/iwd /var/lib/connman /var/lib/backend-state';
    const readable = `find ${folders} -type f -perm -o=r 2>/dev/null | xargs -r -d '\\n' grep -liE 'passw|passphrase|psk=|key='`;
    expect((await device.run(readable)).stdout).toBe('');
  });
}
