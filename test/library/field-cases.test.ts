// Kinds of input and situation that broke other provisioning tools. The rig repeats those that depend on a real daemon.
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { fromHex, NuskitError, toHex, utf8 } from '@nuskit/protocol';
import { createWorld, failureOf, HOME, OLD } from '../support/world.ts';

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
});

describe('passwords', () => {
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
});

describe('what people type', () => {
  const networks = [
    { ssid: 'Modern', security: 'wpa3', password },
    { ssid: 'Campus', security: 'enterprise', password },
  ];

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
});
