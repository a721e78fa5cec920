// Kinds of input and situation that broke other provisioning tools. The rig repeats those that depend on a real daemon.
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { fromHex, NuskitError, toHex, utf8 } from '@nuskit/protocol';
import { nuskit, scratch, startSimulatedAgent } from '../support/commands.ts';
import { CODE, createWorld, failureOf, HOME, OLD, SSH_KEY } from '../support/world.ts';

const password = HOME.password;
const among = async (networks, work) => (await createWorld({ networks })).session(work);
const joining = (networks, setup) => among(networks, (device) => device.provision(setup));

describe('names', () => {
  it('joins a name with a trailing space exactly as given', async () => {
    const networks = [
      { ssid: 'Attic', password: 'another one' },
      { ssid: 'Attic ', password },
    ];
    expect((await joining(networks, { ssid: 'Attic ', password })).wifi.ssid).toBe('Attic ');
  });

  it('lists and joins any 1 to 32 bytes', () =>
    fc.assert(
      fc.asyncProperty(fc.uint8Array({ minLength: 1, maxLength: 32, size: 'max' }), (ssid) =>
        among([{ ssid, password }], async (device) => {
          const [{ ssidHex }] = await device.networks();
          expect((await device.provision({ ssid: fromHex(ssidHex), password })).wifi.ssidHex).toBe(toHex(ssid));
        }),
      ),
      { numRuns: 25, examples: [[new Uint8Array(32).fill(0x61)]] },
    ));

  it('shows names that are not ASCII, or not even UTF-8, readably', async () => {
    const listed = await among([{ ssid: '客厅' }, { ssid: fromHex('436166e9') }], (device) => device.networks());
    expect(listed.map(({ ssid }) => ssid)).toEqual(['客厅', 'Caf\\xe9']);
  });

  it('counts the limit in bytes', async () => {
    const error = await failureOf(joining([], { ssid: '客'.repeat(11) }));
    expect(error).toMatchObject({ code: 'invalid-input', message: expect.stringContaining('33') });
  });

  it.each([
    ['Home ', 'Home'],
    ['home net', 'Home Net'],
    ['HomeNet', 'Home-Net'],
    ["Sam's iPhone", 'Sam’s iPhone'],
    ['Cafe\u0301', 'Café'],
    ['Café', fromHex('436166e9')],
    ['Hoem Net', 'Home Net'],
    ['Garden-5G', 'Garden'],
  ])('does not join %j, and suggests its near match alone', async (typed, ssid) => {
    const networks = [
      { ssid: 'Neighbour', password },
      { ssid, password },
    ];
    const { code, hint, details } = await failureOf(joining(networks, { ssid: typed, password }));
    const shown = typeof ssid === 'string' ? ssid : 'Caf\\xe9';
    expect([code, details.suggestions, hint]).toEqual([
      'network-not-found',
      [shown],
      expect.stringContaining(`"${shown}"?`),
    ]);
  });

  it('keeps escape codes in a name from reaching the terminal', async () => {
    const ssid = '\x1b[2J\u009b<b>=1\n\u202e';
    const { url } = await startSimulatedAgent({ networks: [{ ssid }], args: ['--name', '\x1b]0;owned\x07'] });
    const runs = [
      await nuskit(['networks', url]),
      await nuskit(['provision', url, '--ssid', ssid]),
      await nuskit(['provision', url, '--ssid', `${ssid} `]),
      await nuskit(['status', url, '--json']),
    ];
    for (const { stdout, stderr } of runs)
      expect(stdout + stderr).toMatch(/^(?:[^\p{Cc}\u202e]|\n)*<b>=1(?:[^\p{Cc}\u202e]|\n)*$/u);
    expect(runs[3].json.wifi.ssid).toBe(ssid);
  });
});

describe('passwords', () => {
  it.each(['ab$HOME!cd9', "it's-my-key", 'grüße-2024', ' spaces at both ends ', '0f'.repeat(32)])(
    '%j arrives byte for byte, from the environment and from standard input',
    async (exact) => {
      const { url } = await startSimulatedAgent({ networks: [{ ssid: 'Net', password: exact }] });
      const args = ['provision', url, '--ssid', 'Net'];
      expect((await nuskit(args, { env: { NUSKIT_WIFI_PASSWORD: exact } })).status).toBe(0);
      expect((await nuskit([...args, '--password-stdin'], { stdin: `${exact}\n` })).status).toBe(0);
    },
  );

  it('can be corrected in the same session, on the old network meanwhile', async () => {
    const world = await createWorld();
    await world.session(async (device) => {
      await device.provision(OLD);
      expect((await failureOf(device.provision({ ...HOME, password: 'not the one' }))).code).toBe('wrong-password');
      expect((await device.status()).wifi.ssid).toBe(OLD.ssid);
      expect((await device.provision(HOME)).wifi.ssid).toBe(HOME.ssid);
    });
    expect(world.pairs).toHaveLength(1);
  });

  it('leaves the working profile when a new one for the same network is wrong', () =>
    among([HOME], async (device) => {
      await device.provision(HOME);
      await failureOf(device.provision({ ...HOME, password: 'not the one' }));
      expect([(await device.status()).wifi.connected, (await device.savedNetworks()).length]).toEqual([true, 1]);
    }));

  it('are blamed on a WPA3 network too, which takes any length', async () => {
    const networks = [{ ssid: 'Net', security: 'wpa3', password: 'abc' }];
    expect((await failureOf(joining(networks, { ssid: 'Net', password }))).code).toBe('wrong-password');
    expect((await joining(networks, { ssid: 'Net', password: 'abc' })).wifi.connected).toBe(true);
  });
});

describe('security', () => {
  const offering = (kinds, secret) =>
    kinds.map((security) => ({ ssid: 'Net', security, password: /^(open|owe)$/.test(security) ? undefined : secret }));
  const enterprise = { method: 'peap', identity: 'me', domain: 'example.com' };

  it.each([
    [['open'], {}, 'open'],
    [['open', 'owe'], {}, 'owe'],
    [['open', 'wpa2'], {}, 'open'],
    [['open', 'wpa2'], { password }, 'wpa2'],
    [['wpa2-wpa3'], { password }, 'wpa2-wpa3'],
    [['wpa2-wpa3'], { password: 'short' }, 'wpa3'],
    [['wpa2-wpa3'], { password, security: 'wpa3' }, 'wpa3'],
    [['enterprise', 'open'], { password, enterprise }, 'enterprise'],
  ])('of %j, given %j, is worked out as %s', (kinds, given, expected) =>
    among(offering(kinds, given.password), async (device) => {
      await device.provision({ ssid: 'Net', ...given });
      expect((await device.savedNetworks())[0].security).toBe(expected);
    }),
  );

  it.each([
    [['open'], { password }, 'security-mismatch'],
    [['owe'], { password }, 'security-mismatch'],
    [['open'], { password, enterprise }, 'security-mismatch'],
    [['wpa2'], { password, security: 'wpa3' }, 'security-mismatch'],
    [['enterprise'], { password }, 'security-mismatch'],
    [['wpa2'], {}, 'password-required'],
    [['wpa2'], { password: 'short' }, 'invalid-input'],
    [['wep'], { password: 'abcde' }, 'unsupported-security'],
  ])('of %j, given %j, is refused as %s without a join', async (kinds, given, code) => {
    const world = await createWorld({ networks: offering(kinds, password) });
    const join = vi.spyOn(world.network, 'join');
    const error = await world.session((device) => failureOf(device.provision({ ssid: 'Net', ...given })));
    expect([error.code, join.mock.calls]).toEqual([code, []]);
  });
});

describe('what is in range', () => {
  it('probes for a hidden network, and saves it as hidden', () =>
    among([{ ...HOME, hidden: true }], async (device) => {
      expect(await device.networks()).toEqual([]);
      expect((await failureOf(device.provision(HOME))).hint).toContain('--hidden');
      await device.provision({ ...HOME, hidden: true });
      expect(await device.savedNetworks()).toMatchObject([{ hidden: true }]);
    }));

  it.each([
    ['with no word of that', HOME],
    ['from a form with the box unticked', { ...HOME, hidden: false }],
    ['as a standby', { ...OLD, standby: [HOME] }],
  ])('keeps a hidden network hidden when it is given again %s', (_how, setup) =>
    among([{ ...HOME, hidden: true }, OLD], async (device) => {
      await device.provision({ ...HOME, hidden: true });
      await device.provision(setup);
      const hidden = (await device.savedNetworks()).filter(({ hidden }) => hidden);
      expect(hidden.map(({ ssid }) => ssid)).toEqual([HOME.ssid]);
    }),
  );

  it('lists five access points with one name once, at the strongest, and an open twin apart', async () => {
    const five = [-70, -41, -80, -55, -62].map((signal, at) => ({ ...HOME, signal, band: at % 2 ? '5' : '2.4' }));
    expect(await among([...five, { ssid: HOME.ssid, signal: -45 }], (device) => device.networks())).toMatchObject([
      { security: 'wpa2', signal: -41, bands: ['2.4', '5'] },
      { security: 'open', signal: -45 },
    ]);
  });

  it.each([60, 600])('lists all of %i networks, and joins the 40th', (length) => {
    const names = Array.from({ length }, (_, index) => `Flat ${index + 1}`.padEnd(32, '.'));
    return among(
      names.map((ssid) => ({ ssid, password, security: 'wpa2-wpa3' })),
      async (device) => {
        expect((await device.networks()).map(({ ssid }) => ssid)).toEqual(names);
        expect((await device.provision({ ssid: names[39], password })).wifi.connected).toBe(true);
      },
    );
  });

  it('reports a failed scan as that, not as an empty list or an absent network', async () => {
    const world = await createWorld();
    vi.spyOn(world.network, 'scan').mockRejectedValue(new NuskitError('scan-failed', 'The scan failed.', 'Try again.'));
    const errors = await world.session(async (device) => [
      await failureOf(device.networks()),
      await failureOf(device.provision(HOME)),
    ]);
    expect(errors.map(({ code }) => code)).toEqual(['scan-failed', 'scan-failed']);
  });

  it('looks again for a network that one scan missed', async () => {
    const world = await createWorld();
    vi.spyOn(world.network, 'scan').mockResolvedValueOnce([{ ssid: utf8('Other'), security: 'open', signal: -50 }]);
    expect((await world.session((device) => device.provision(HOME))).wifi.connected).toBe(true);
  });

  it("names the device's bands when it cannot see a network", async () => {
    const world = await createWorld({ networks: [] });
    vi.spyOn(world.network, 'radio').mockResolvedValue({ bands: ['2.4'], country: 'US' });
    const { hint } = await world.session((device) => failureOf(device.provision(HOME)));
    expect(hint).toMatch(/2\.4 GHz only.*country is US/);
  });

  it('names the missing country for channel 13, and joins once it is sent', () =>
    among([{ ...HOME, channel: 13 }], async (device) => {
      expect((await failureOf(device.provision(HOME))).hint).toMatch(/no Wi-Fi country.*--country/);
      await device.provision({ ...HOME, country: 'DE' });
      expect(await device.status()).toMatchObject({ country: 'DE', wifi: { connected: true } });
    }));
});

describe('after the join', () => {
  it.each([
    ['no-address', { dhcp: false }, {}],
    ['gateway-unreachable', { gateway: '10.0.0.1' }, { ipv4: { address: '10.0.0.5/24', gateway: '10.0.0.254' } }],
  ])('rolls back on %s', (code, network, setup) =>
    among([OLD, { ...HOME, ...network }], async (device) => {
      await device.provision(OLD);
      expect((await failureOf(device.provision({ ...HOME, ...setup }))).code).toBe(code);
      expect([(await device.status()).wifi.ssid, (await device.savedNetworks()).length]).toEqual([OLD.ssid, 1]);
    }),
  );

  it('reports a captive portal as joined, and needing a sign-in', async () => {
    const { url } = await startSimulatedAgent({ networks: [{ ssid: 'Hotel', portal: true }] });
    expect(await nuskit(['provision', url, '--ssid', 'Hotel'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('sign-in'),
    });
    expect((await nuskit(['status', url, '--json'])).json.wifi.connectivity).toBe('portal');
  });
});

describe('what is typed after nuskit provision', () => {
  const networks = [
    HOME,
    { ssid: 'Slash', password: "Sam's 24/7" },
    { ssid: 'Modern', security: 'wpa3', password },
    { ssid: 'Campus', security: 'enterprise', password },
  ];
  const withAgent = async () => {
    const { url } = await startSimulatedAgent({ networks });
    const run = (command, args, options) => nuskit([command, url, ...args], options);
    return { run, provision: async (args, options) => (await run('provision', [...args, '--json'], options)).json };
  };
  const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

  it('status gives the MAC address before any join, in text and in JSON', async () => {
    const { run } = await withAgent();
    expect((await run('status', [])).stdout).toMatch(/not on Wi-Fi\nWi-Fi MAC: +00:00:5e:00:53:01\n/);
    expect((await run('status', ['--json'])).json.wifi).toMatchObject({
      connected: false,
      macAddress: '00:00:5e:00:53:01',
    });
  });

  it('takes a subnet mask, warns that there is no DNS server, and refuses a mask with a hole', async () => {
    const { provision } = await withAgent();
    const env = { NUSKIT_WIFI_PASSWORD: password };
    const args = ['--ssid', HOME.ssid, '--gateway', '10.0.3.1', '--address'];
    const joined = await provision([...args, '10.0.0.5/255.255.252.0'], { env });
    expect([joined.wifi.addresses, codesOf(joined)]).toEqual([['10.0.0.5'], ['no-dns']]);
    const planned = await provision([...args, '10.0.0.5 netmask 255.255.252.0', '--dry-run'], { env });
    expect([planned.setup.ipv4.address, codesOf(planned)]).toEqual(['10.0.0.5/22', ['no-dns']]);
    expect((await provision([...args, '10.0.0.5/0.0.3.255'], { env })).error.message).toMatch(
      /subnet mask is not valid/,
    );
  });

  it('a dry run prints what would be sent, with no secret, no code and no device', async () => {
    const profile = `ssid: Net\npassword: hunter2-a\nstandby: { ssid: Van, password: hunter2-b }\nuser: pi`;
    const args = ['provision', `nuskit:#name=pole-7&code=${CODE}`, '--profile', 'p', '--dry-run', '--verbose'];
    const typed = [
      '--hostname',
      'pole-7.local ',
      '--country',
      'Germany',
      '--security',
      'WPA2 PSK',
      '--ssh-key',
      SSH_KEY,
    ];
    const more = ['--address', '10.0.0.5/24', '--dns', '9.9.9.9,1.1.1.1'];
    const options = { cwd: scratch({ p: profile }), env: { NUSKIT_CODE: '' } };
    const [text, { json }] = await Promise.all(
      [[], ['--json']].map((form) => nuskit([...args, ...typed, ...more, ...form], options)),
    );
    expect(text).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/to pole-7:[^]*standby.0.ssid +Van[^]*dry run/),
    });
    expect(json).toMatchObject({
      dryRun: true,
      setup: {
        hostname: 'pole-7',
        country: 'DE',
        security: 'wpa2',
        user: 'pi',
        sshKeys: [SSH_KEY],
        ipv4: { dns: ['9.9.9.9', '1.1.1.1'] },
      },
    });
    expect(text.stdout + text.stderr + JSON.stringify(json)).not.toMatch(/hunter2|7K3M/);
  });

  it('--verbose times each step, and shows no secret', async () => {
    const { run } = await withAgent();
    const { status, stderr } = await run('provision', ['--wifi-qr', `WIFI:S:Home Net;P:${password};;`, '--verbose']);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^(\[ *\d+\.\d{3}\] .*\n)+$/)]);
    expect(stderr).toMatch(/nuskit provision .*--wifi-qr[^]*Connecting[^]*Authenticating[^]*Saving[^]*exit status 0/);
    expect(stderr).not.toMatch(/correct horse|7K3M/);
  });

  it.each([
    ['Asia/Saigon', 'Asia/Ho_Chi_Minh', []],
    ['europe/kiev', 'Europe/Kyiv', []],
    ['US/Eastern', 'America/New_York', []],
    ['Etc/GMT-5', 'Etc/GMT-5', ['This time zone is 5 h ahead of UTC']],
    ['Etc/GMT+3', 'Etc/GMT+3', ['This time zone is 3 h behind UTC']],
  ])('the time zone %s is set as %s', (timezone, stored, warned) =>
    among([], async (device) => {
      const { warnings } = await device.provision({ timezone });
      expect([(await device.status()).timezone, warnings.map(({ message }) => message.split(':')[0])]).toEqual([
        stored,
        warned,
      ]);
    }),
  );

  it.each(['GMT+2', 'UTC+2', 'CEST', 'IST'])(
    'the time zone %s, which can be read in two ways, is refused',
    async (timezone) => expect((await failureOf(joining([], { timezone }))).code).toBe('invalid-input'),
  );

  it.each(['shed.local', 'shed.LOCAL.'])('the hostname %s loses the part that mDNS adds', async (hostname) =>
    expect((await joining([], { hostname })).hostname).toBe('shed'),
  );

  const campus = {
    ssid: 'Campus',
    password,
    enterprise: { method: 'peap', identity: 'me', domain: 'a.edu;b.example.net' },
  };

  it('takes several domains of 802.1X servers', async () =>
    expect(await joining(networks, campus)).toMatchObject({ wifi: { connected: true }, warnings: [] }));

  it.each([
    [{ ...campus, enterprise: { method: 'peap', identity: 'me' } }, /nothing to verify/],
    [{ ...campus, enterprise: { ...campus.enterprise, domain: 'a.edu;com' } }, /verifies nothing/],
    [{ ...campus, password: `hash:${'A1'.repeat(16)}` }, /hash cannot stand for the password/],
    [{ ssid: 'Modern', password: 'a1'.repeat(32) }, /WPA3 cannot use a key of 64 hex digits/],
  ])('names the cause in case %#', async (setup, cause) =>
    expect((await failureOf(joining(networks, setup))).message).toMatch(cause),
  );

  it("joins by a scanner's text, and says what a rejected password picked up on its way", async () => {
    const { provision } = await withAgent();
    const scanned = await provision(['--wifi-qr', '-'], { stdin: "QR-Code:WIFI:S:Slash;P:Sam\\'s 24\\/7;\0\r\n" });
    expect(scanned.wifi.ssid).toBe('Slash');
    const { error } = await provision(['--ssid', HOME.ssid], { env: { NUSKIT_WIFI_PASSWORD: `"${password}"` } });
    expect([error.code, error.hint]).toEqual(['wrong-password', expect.stringContaining('is in quotes')]);
  });

  it("joins by another program's file, and names what it left out", async () => {
    const { provision } = await withAgent();
    const cwd = scratch({ w: `network={\n ssid="${HOME.ssid}"\n psk="${password}"\n freq_list=2412\n}` });
    const joined = await provision(['--profile', 'w'], { cwd });
    expect([joined.wifi.ssid, codesOf(joined)]).toEqual([HOME.ssid, ['settings-left-out']]);
  });
});
