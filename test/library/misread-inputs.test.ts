// Inputs that could be taken for something else with no word.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { parseWifiQr, readProfile } from '@nuskit/client';
import { createProgram, expandHome, lazily } from '@nuskit/command';
import { SimulatedWifi } from '@nuskit/peripheral/portable';
import { planProblems, planWarnings, spelledSsid, toHex, utf8 } from '@nuskit/protocol';
import fc from 'fast-check';
import { Subject } from 'rxjs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { appendWhole } from '../../packages/client/src/cli/append-whole.ts';
import { choicesOf } from '../../packages/client/src/cli/commands/provision/pick-network.ts';
import { readRequest } from '../../packages/client/src/cli/setup-options.ts';
import { watchSimulationFile } from '../../packages/peripheral/src/runtime/simulation-file.ts';
import { memoryStore } from '../../packages/peripheral/src/host/store.ts';
import { scratch } from '../support/commands.ts';
import { ods } from '../support/fleet/workbooks.ts';
import { CODE, createWorld, failureOf, HOME, SSH_KEY } from '../support/world.ts';
import { csv, parse, places, SPARES } from './fleet/reading.ts';

const SECRET = 'hunter2-hunter2';
const pathOf = (content, name = 'file') => join(scratch({ [name]: content }), name);
const read = (content, name) => readProfile(pathOf(content, name), { env: { WIFI_PASSWORD: SECRET }, onWarning() {} });
async function refusalOf(work) {
  const { code, message, hint } = await failureOf(work);
  expect(code).toBe('invalid-input');
  expect(message + hint).not.toContain('hunter2');
  return `${message}\n${hint}`;
}
const request = (options) =>
  readRequest({ args: ['pole'], options: { wifi: false, ...options }, output: { note() {} } });
const netplan = (point, card = '') => `wifis:\n  wlan0: { ${card}access-points: { ${point} } }\n`;
const keyFile = (rest) => `[connection]\ntype=wifi\n[wifi]\nssid=Yard\n${rest}\n`;

describe('a network is not taken as open', () => {
  test.each([
    netplan(`Yard: { pasword: ${SECRET} }`),
    netplan(`Yard: { psk: ${SECRET} }`),
    netplan('Yard: { password: { env: WIFI } }'),
    netplan(`Yard: { auth: { key-management: none, pass: ${SECRET} } }`),
    netplan('Yard: {}', `password: ${SECRET}, `),
    keyFile(`[wifi-securty]\nkey-mgmt=wpa-psk\npsk=${SECRET}`),
    keyFile(`[ipv4]\npsk=${SECRET}`),
    `${netplan('Yard: {}')}password: ${SECRET}`,
    keyFile('security=802-11-wireless-security'),
    `network={\nssid="Yard"\nkey_mgmt=NONE\npks="${SECRET}"\n}`,
  ])('with something unread in it, case %#', async (file) =>
    expect(await refusalOf(read(file))).toMatch(/line \d+: .*does not take the network as open/),
  );

  test.each([keyFile('[wifi-security]\npsk='), netplan('Yard: { password: {} }')])(
    'with a blank password, case %#',
    async (file) => expect((await read(file)).security).toBe('wpa2-wpa3'),
  );

  test.each([
    netplan('Yard: { band: 5GHz }', 'mtu: 1400, '),
    keyFile('band=a\nmac-address-blacklist=\n[ipv6]\nmethod=disabled'),
  ])('unless what is unread has no bearing on security, case %#', async (file) =>
    expect((await read(file)).security).toBe('open'),
  );
});

test.each([SSH_KEY + SSH_KEY, SSH_KEY.replace(/ me@.*/, '') + SSH_KEY, `${SSH_KEY}, ${SSH_KEY}`])(
  'two keys on a line are refused, case %#',
  async (line) => {
    expect(await refusalOf(request({ sshKey: [pathOf(line)] }))).toMatch(/several keys/);
    expect(
      await refusalOf(
        parse(
          csv([
            ['device', 'sshKeys'],
            ['a', line],
          ]),
          SPARES,
        ),
      ),
    ).toMatch(/Row 2.*several keys/);
  },
);

test.each([
  ['<text:sheet-name>Mill</text:sheet-name>-5G', 'Mill-5G'],
  ['<text:span><text:title>Mill</text:title></text:span> <text:date>2031</text:date>', 'Mill 2031'],
  [
    'Mill<office:annotation><text:p>old</text:p></office:annotation><draw:frame><text:p>x</text:p></draw:frame>',
    'Mill',
  ],
])('an .ods cell with %s is the text that it shows', async (inner, ssid) => {
  const xml = `<table:table-cell office:value-type="string"><text:p>${inner}</text:p></table:table-cell>`;
  const { rows } = await parse(
    ods([
      ['device', 'ssid'],
      ['a', { xml }],
    ]),
    { code: CODE },
  );
  expect(rows[0].setup.ssid).toBe(ssid);
});

test.each(['ethernet', 'ntp', 'methods', 'proxy'])('no key is suggested for %s', async (key) =>
  expect(await refusalOf(read(`${key}: x`))).toMatch(/unknown key "\w+". The keys here are wifi, ssid/),
);

test('~ is the home folder in each option and argument that is a path', async () => {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'].map((name) => [name, process.listeners(name)]);
  onTestFinished(() => {
    for (const [name, before] of signals)
      for (const added of process.listeners(name)) if (!before.includes(added)) process.off(name, added);
  });
  const action = vi.fn();
  const program = createProgram('test', '').option('--state-dir <dir>');
  program
    .command('go <name> <file>')
    .option('--out <folder>')
    .option('--ssid <name>')
    .action(lazily(async () => action));
  await program.parseAsync(['go', '~/a', '~\\f.csv', '--out=~/lab', '--ssid=~/a', '--state-dir=~'], { from: 'user' });
  expect(action.mock.calls[0][0]).toMatchObject({
    args: ['~/a', `${homedir()}\\f.csv`],
    options: { out: `${homedir()}/lab`, ssid: '~/a', stateDir: homedir() },
  });
  expect(expandHome('~$book.xlsx')).toBe('~$book.xlsx');
});

test('a disk that fills up leaves known_hosts as it was', async () => {
  const path = pathOf('old line\n');
  const handle = await open(path);
  const full = vi.spyOn(Object.getPrototypeOf(handle), 'appendFile').mockImplementation(async function (text) {
    await this.write(text.slice(0, 4));
    throw new Error('ENOSPC');
  });
  onTestFinished(() => full.mockRestore());
  await handle.close();
  for (const file of [path, `${path}.new`]) await expect(appendWhole(file, 'new line\n')).rejects.toThrow('ENOSPC');
  expect([readFileSync(path, 'utf8'), existsSync(`${path}.new`)]).toEqual(['old line\n', false]);
});

describe("another program's file is named, with a profile that works", () => {
  const yard = { ssid: "Jo's & Co", password: SECRET };
  const plist = `<plist><key>SSID_STR</key>\n<string>Jo's &amp; Co</string><key>Password</key><string>${SECRET}</string></plist>`;
  const campus = { password: SECRET, enterprise: { method: 'ttls', identity: 'jo', domain: 'r.example.org' } };
  test.each([
    [
      'Windows',
      `<WLANProfile><name>x</name><SSID><name>Jo&apos;s &#38; Co</name></SSID><keyMaterial>${SECRET}</keyMaterial></WLANProfile>`,
      yard,
    ],
    ['Apple', plist, yard],
    ['Apple', Buffer.concat([Buffer.from([0x30, 0x80, 0, 0xff]), Buffer.from(plist)]), yard],
    [
      'eduroam',
      `<EAPIdentityProviderList><Type>21</Type><ServerID>r.example.org</ServerID><UserName>jo</UserName><Password>${SECRET}</Password><SSID>Uni</SSID>`,
      { ssid: 'Uni', ...campus },
    ],
    [
      'iwd',
      `[Security]\nEAP-Method=TTLS\nEAP-TTLS-Phase2-Identity=jo\nEAP-TTLS-Phase2-Password=${SECRET}\nEAP-TTLS-ServerDomainMask=*.r.example.org`,
      { ssid: 'Uni', ...campus },
      'Uni.8021x',
    ],
    ['iwd', `[Security]\nPassphrase=${SECRET}`, yard, `=${toHex(utf8(yard.ssid))}.psk`],
    [
      'Raspberry Pi',
      `config_version = "1.0"\n[user]\nname = "jo"\npassword = "${SECRET}"\n[wlan]\nssid = "Jo's & Co"\ncountry = "NO"`,
      { ...yard, user: 'jo', country: 'NO' },
    ],
    [
      'cloud-init',
      `#cloud-config\nhostname: mill\nusers:\n- name: jo\n  passwd: ${SECRET}\n  ssh_authorized_keys: [${SSH_KEY}]`,
      { hostname: 'mill', user: 'jo', sshKeys: [SSH_KEY.replace(/ me@.*/, '')] },
    ],
    ['DietPi', `aWIFI_SSID[0]="Jo's & Co"\naWIFI_KEY[0]='${SECRET}'`, yard],
    [
      'Armbian',
      `FR_net_wifi_ssid="Jo's & Co"\nFR_net_wifi_key='${SECRET}'\nFR_net_wifi_countrycode='NO'`,
      { ...yard, country: 'NO' },
    ],
  ])('%s, case %#', async (program, file, setup, name) => {
    const [heading, ...rest] = (await refusalOf(read(file, name))).split('\n');
    expect(heading).toMatch(new RegExp(` is .*${program}.*does not read`));
    const draft = rest.filter((line) => line.startsWith('  ') && !line.includes('ca.pem'));
    expect(await read(draft.join('\n'))).toMatchObject(setup);
  });

  test('but one that is a valid profile is read', async () =>
    expect(await read('#cloud-config\nhostname: mill')).toEqual({ hostname: 'mill' }));
});

describe('a name in escapes', () => {
  test.each([String.raw`Jo\xe2\x80\x99s`, String.raw`Jo\342\200\231s`, 'Joâ€™s', 'Joâ\u0080\u0099s'])(
    'gets a suggestion, case %#',
    async (ssid) => {
      const world = await createWorld({ networks: [{ ssid: 'Jo’s' }] });
      expect((await failureOf(world.session((device) => device.provision({ ssid })))).hint).toContain(
        'Did you mean "Jo’s"?',
      );
    },
  );

  test('gets one also where the escapes make it too long', () =>
    expect(planProblems({ wifi: { ssid: utf8(String.raw`\xc3\xa5`.repeat(5)) } })[0].hint).toBe(
      'Did you mean "ååååå"?',
    ));

  test('spells any bytes', () =>
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 1, maxLength: 32 }), (bytes) => {
        expect(spelledSsid(utf8(toHex(bytes).replace(/../g, '\\x$&')))).toEqual(bytes);
      }),
      { seed: 1 },
    ));

  test.each([
    [String.raw`"Bj\xc3\xb6rk"`, 'Björk'],
    [String.raw`"Bj\xf6rk"`, 'Björk'],
    ['"BjÃ¶rk"', 'BjÃ¶rk'],
  ])('in netplan, %s is %s', async (key, ssid) => expect((await read(netplan(`${key}: {}`))).ssid).toBe(ssid));
});

describe('a value', () => {
  test.each([
    [
      keyFile('[wifi-security]\nkey-mgmt=wpa-eap\n[802-1x]\nidentity=jo\npassword=pw'),
      'domain-suffix-match under [802-1x]',
    ],
    ['network={\nssid="a"\neap=PEAP\nidentity="jo"\npassword="pw"\n}', 'domain_suffix_match'],
  ])("is asked for by the key of the file's own format, case %#", async (file, key) =>
    expect(await refusalOf(request({ wifi: true, profile: pathOf(file) }))).toContain(`${key}, or --insecure-skip`),
  );

  test.each(['10.0.0.7', '10.0.0.7.local', 'localhost', 'LocalHost.localdomain'])('%s is no hostname', async (name) =>
    expect(await refusalOf(request({ hostname: name }))).toMatch(/IP address|every computer/),
  );

  test.each(['1234', 'localhost-2', '7.example.org'])('%s is a hostname', (name) =>
    expect(planProblems({ hostname: name })).toEqual([]),
  );

  test('gets a warning where two hosts would share a .local name', async () => {
    const { warnings } = await parse(
      csv([
        ['device', 'hostname'],
        ['a', 'mast.one'],
        ['b', 'Mast.two'],
      ]),
      SPARES,
    );
    expect(places(warnings)).toEqual(['3 hostname']);
    expect(planWarnings({ hostname: 'Desk' }, { hostname: 'desk.lan' })[0].message).toMatch(
      /^desk.local is this computer too/,
    );
  });

  test.skipIf(planProblems({ hostname: hostname() }).length > 0)(
    "gets one where it is this computer's name",
    async () =>
      expect((await request({ hostname: hostname() })).warnings.all).toMatchObject([{ code: 'hostname-taken' }]),
  );

  test('gets one for a country with no radio rules', () =>
    expect(['FJ', 'NO', '00'].map((country) => planWarnings({ country })[0]?.code)).toEqual([
      'country-without-rules',
      undefined,
      undefined,
    ]));

  test('that is a service account is refused by dry runs and a simulated device, and else left to the device', async () => {
    const user = 'www-data';
    const fleet = csv([
      ['device', 'sshUser'],
      ['a', user],
    ]);
    const world = await createWorld();
    expect(await refusalOf(request({ user, dryRun: true }))).toMatch(/account of a service/);
    expect(await refusalOf(parse(fleet, { ...SPARES, isDryRun: true }))).toMatch(/Row 2.*account of a service/);
    expect(await refusalOf(world.session((device) => device.provision({ user })))).toMatch(/account of a service/);
    expect((await request({ user })).setup.user).toBe(user);
  });

  test.each([
    ['gh:jo', 'https://github.com/jo.keys'],
    ['https://example.org/hunter2', 'ADDRESS'],
  ])('%s is not fetched', async (typed, address) =>
    expect(await refusalOf(request({ sshKey: [typed] }))).toContain(`curl -fL -o keys.pub ${address}`),
  );

  test.each(['WPA2-Enterprise', 'WPA3-ENT', '802.1X', 'WPA'])('in a QR text of the type %s is the identity', (type) =>
    expect(parseWifiQr(`WIFI:T:${type};S:Uni;E:TTLS;I:jo;P:pw;;`).network.enterprise).toMatchObject({
      method: 'ttls',
      identity: 'jo',
    }),
  );
});

test("the picker starts on the device's network, and on no other network if that one is not listed", () => {
  const networks = ['aa', 'bb', 'cc'].map((ssid) => ({
    ssid,
    ssidHex: ssid,
    security: 'wpa2',
    signal: -50,
    bands: [],
  }));
  expect(
    choicesOf(networks, { current: 'cc', local: 'bb' })
      .slice(0, 2)
      .map(({ label }) => label),
  ).toEqual([
    expect.stringMatching(/^cc .*the device is on it/),
    expect.stringMatching(/^bb .*this computer is on it/),
  ]);
  expect(choicesOf(networks, { current: 'dd', local: 'bb' })[0].value).toBe('hidden');
});

describe('a simulated device', () => {
  test('loses a network whose password changes, also over a restart, and regains it', async () => {
    const disk = memoryStore();
    const network = await SimulatedWifi.open([HOME], { disk });
    await (await createWorld({ network })).session((device) => device.provision(HOME));
    const changed = [{ ...HOME, password: SECRET }];
    const online = [];
    network.online.subscribe((isOnline) => online.push(isOnline));
    for (const networks of [changed, [HOME], [], [HOME]]) network.setNetworks(networks);
    expect(online).toEqual([true, false, true, false, true]);
    const isOnAfterRestart = async (networks) =>
      (await (await SimulatedWifi.open(networks, { disk })).status()).connected;
    expect([await isOnAfterRestart(changed), await isOnAfterRestart([HOME])]).toEqual([false, true]);
  });

  test('follows its file, past a version with a mistake', async () => {
    const [path, ticks, seen] = [pathOf('[{ssid: a}]'), new Subject(), []];
    watchSimulationFile(path, (level) => seen.push(level), ticks).subscribe((networks) => seen.push(networks.length));
    const until = (expected) =>
      vi.waitFor(() => (ticks.next(), expect(seen).toEqual(expected)), { interval: 5, timeout: 10_000 });
    await until([1]);
    writeFileSync(path, '[{');
    await until([1, 'warning']);
    writeFileSync(path, '[{ssid: a}, {ssid: b}]');
    await until([1, 'warning', 2]);
  });
});
