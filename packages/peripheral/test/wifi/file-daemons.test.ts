// What the rig cannot show in the time that it has: any name. The daemons themselves are met in the rig.
import { toHex, utf8 } from '@nuskit/protocol';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { keyFile } from '../../src/backends/wifi/file-daemons/daemon.ts';
import { parseScan } from '../../src/backends/wifi/file-daemons/iw-scan.ts';
import { kernelClues } from '../../src/backends/wifi/file-daemons/iwd.ts';
import { eventClues, Netplan } from '../../src/backends/wifi/file-daemons/netplan.ts';
import { unescapeName } from '../../src/backends/wifi/linux/programs.ts';
import { checkStaticAddress, networkdFile, withDhcpcdRules } from '../../src/backends/wifi/linux/static-addresses.ts';

const anySsid = fc.uint8Array({ minLength: 1, maxLength: 32 });
const escaped = (ssid) =>
  [...ssid]
    .map((byte) =>
      byte > 32 && byte < 127 && byte !== 92 ? String.fromCharCode(byte) : `\\x${toHex(Uint8Array.of(byte))}`,
    )
    .join('');
const entry = (ssid, { capability = 'ESS Privacy', suites = '', age = 0, mark = '' } = {}) =>
  `BSS 02:00:00:00:00:01(on wlan0)${mark}\n\tlast seen: 5.1s [boottime]\n\tfreq: 5180.0\n\tcapability: ${capability} (0x0411)\n` +
  `\tsignal: -61.00 dBm\n\tlast seen: ${age} ms ago\n\tSSID: ${ssid}\n` +
  (suites && `\tRSN:\t * Version: 1\n\t\t * Authentication suites: ${suites}\n`);

describe("iw's list", () => {
  test('gives any name back, and no name can pose as a field', () => {
    const posing = fc.constantFrom('\nBSS x', 'Authentication suites: SAE', ' -- associated').map(utf8);
    fc.assert(
      fc.property(fc.oneof(anySsid, posing), (ssid) => {
        fc.pre(ssid.some(Boolean));
        expect(unescapeName(escaped(ssid))).toEqual(ssid);
        expect(parseScan(entry(escaped(ssid), { suites: 'PSK' }))).toEqual([
          { ssid, security: 'wpa2', signal: -61, band: '5' },
        ]);
      }),
    );
  });

  test.each([
    ['wpa2-wpa3', { suites: 'PSK SAE' }],
    ['wpa2-wpa3', { suites: 'PSK 00-0f-ac:8' }],
    ['wpa3', { suites: 'SAE FT/SAE' }],
    ['enterprise', { suites: 'IEEE 802.1X' }],
    ['owe', { suites: 'OWE' }],
    ['wep', {}],
    ['open', { capability: 'ESS' }],
    ['wep', { age: 90_000, mark: ' -- associated' }],
    [undefined, { age: 90_000 }],
    [undefined, { capability: 'IBSS' }],
  ])('has %s for %o', (security, about) => {
    expect(parseScan(entry('Home', about))[0]?.security).toBe(security);
  });
});

test.each([
  [kernelClues, 'wlan0 (phy #0): auth 02:73 -> 02:00 status: 0: Successful', undefined],
  [kernelClues, 'wlan0 (phy #0): auth 02:73 -> 02:00 status: 15: Challenge failure', 'authentication-refused'],
  [kernelClues, 'wlan0 (phy #0): assoc 02:73 -> 02:00 status: 17: Too many stations', 'turned-away'],
  [kernelClues, 'wlan0 (phy #0): failed to connect to 02:73, status: 16: Timeout', undefined],
  [eventClues, '\r> <3>CTRL-EVENT-ASSOC-REJECT bssid=02:73 status_code=17', 'turned-away'],
  [eventClues, "<3>CTRL-EVENT-EAP-STATUS status='local TLS alert' parameter='unknown CA'", 'certificate-rejected'],
  [eventClues, "<3>Trying to associate with 02:73 (SSID='<3>CTRL-EVENT-CONNECTED')", undefined],
])('an event is a clue, or none: %# ', (read, line, kind) => {
  expect(read(line)[0]?.kind).toBe(kind);
});

test("networkd's file gives the interface its address, gateway and DNS", () => {
  const ipv4 = { address: '192.0.2.9/24', gateway: '192.0.2.1', dns: ['192.0.2.53'] };
  expect(networkdFile({ interfaceName: 'wlan0', ipv4 })).toBe(
    '[Match]\nName=wlan0\n[Network]\nAddress=192.0.2.9/24\nGateway=192.0.2.1\nDNS=192.0.2.53\n',
  );
});

describe('a name or a password stays one value', () => {
  test('in a key file', () => {
    expect(keyFile({ A: { Key: ' a\\s\t#[B] ', None: undefined }, Empty: {} })).toBe('[A]\nKey=\\sa\\\\s\\t#[B]\\s\n');
  });

  test("in dhcpcd's file, whose other lines are kept", () => {
    const owners = fc.constantFrom('', 'hostname\n', 'interface eth0\nstatic routers=10.0.0.1\n');
    fc.assert(
      fc.property(fc.oneof(anySsid, fc.string({ minLength: 1 }).map(utf8)), owners, (ssid, content) => {
        const rule = { ssidHex: toHex(ssid), interfaceName: 'wlan0', ipv4: { address: '192.0.2.9/24' } };
        try {
          checkStaticAddress({ ssid }, 'dhcpcd');
        } catch (error) {
          return void expect(error.code).toBe('backend-missing');
        }
        const added = withDhcpcdRules(content, [rule]);
        expect(added.slice(content.length).split('\n')).toHaveLength(5);
        expect(withDhcpcdRules(withDhcpcdRules(added, [rule]), [])).toBe(content);
      }),
    );
  });
});

test.each([
  { security: 'owe' },
  { security: 'open', ssid: utf8('back\\slash') },
  { security: 'open', ssid: Uint8Array.of(0xe9) },
  { security: 'wpa3', password: 'secret\\enough' },
  { security: 'enterprise', password: 'secret', enterprise: { method: 'peap', identity: 'me', domain: 'example.org' } },
])('netplan refuses what it cannot do, without showing a password: $security', async (network) => {
  const netplan = new Netplan('wlan0', '', { stateDir: '' });
  expect(() => netplan.check({ ssid: utf8('Home'), ...network })).toThrow(
    expect.objectContaining({ code: 'unsupported-security', message: expect.not.stringContaining('secret') }),
  );
});
