import { describe, expect, it, vi } from 'vitest';
import { memoryStore } from '@nuskit/peripheral/portable';
import { concat, NuskitError, utf8 } from '@nuskit/protocol';
import { BAD_LINK, CODE, createWorld, failureOf, HOME, OLD, SSH_KEY } from '../support/world.ts';

const SLOW_HOME = { ...HOME, joinMs: 5000 };
const ID = '0123456789abcdef0123456789abcdef';
const REST = { hostname: 'pole-7', timezone: 'Europe/Berlin', country: 'de', sshKeys: [SSH_KEY] };

/** Calls `action` once, when the device reports `step`. */
function atStep(device, step, action) {
  const watching = device.progress.subscribe(
    (progress) => progress.step === step && (watching.unsubscribe(), action()),
  );
}

describe('provisioning', () => {
  it.each([1, 2, 3, 4, 5, 6, 7, 8])(
    'succeeds over a bad link, in 20-byte packets that show no secret (seed %i)',
    async (seed) => {
      const world = await createWorld({ link: BAD_LINK, seed });
      const { wifi } = await world.session(async (device) => (await device.networks(), device.provision(HOME)));
      expect(wifi).toMatchObject({ connected: true, ssid: 'Home Net', addresses: ['192.0.2.10'] });
      expect(world.pairs[0].stats).toMatchObject({
        lost: expect.toSatisfy(Boolean),
        reordered: expect.toSatisfy(Boolean),
      });
      expect(Math.max(...world.packets.map(({ packet }) => packet.length))).toBe(20);

      // Without their headers, so that a secret cut across two packets would show too.
      const air = Buffer.from(concat(...world.packets.map(({ packet }) => packet.subarray(1))));
      for (const secret of [HOME.ssid, HOME.password, CODE, CODE.replace('-', '')]) {
        expect(air.includes(secret)).toBe(false);
        expect(world.logged.join('\n')).not.toContain(secret);
      }
    },
  );

  it.each([
    ['offline', { connected: false, addresses: [] }],
    ['on another network', { connected: true, ssid: utf8(OLD.ssid), addresses: ['192.0.2.11'] }],
    ['without IPv4', { connected: true, ssid: utf8(HOME.ssid), addresses: ['2001:db8::1'] }],
  ])('is no success while the device is %s after the join', async (_, status) => {
    const world = await createWorld();
    const provision = (network) => world.session((device) => device.provision(network));
    const lapse = vi.spyOn(world.network, 'status').mockResolvedValue(status);
    expect((await failureOf(provision(HOME))).code).toBe('association-failed');
    expect(await world.network.saved()).toEqual([]);

    lapse.mockReset().mockResolvedValueOnce(status);
    expect((await provision(HOME)).wifi).toMatchObject({ ssid: HOME.ssid, addresses: ['192.0.2.10'] });
  });

  it.each([
    [23, 0],
    [23, 700],
    [247, 700],
  ])('takes two round trips at MTU %i, plus a join of %i ms', async (mtu, joinMs) => {
    const world = await createWorld({ networks: [{ ...HOME, joinMs }], link: { mtu, delayMs: 50 } });
    // With no join to wait for, the steps of every setting and a result with a login are more than a window of small packets.
    const setup = joinMs === 0 ? HOME : { ...HOME, ...REST };
    const provision = async (device) => (await device.provision(setup), world.clock.now());
    expect((await world.session(provision)) - world.packets[0].at).toBe(2 * 100 + joinMs);
  });

  it('loses nothing when the link is cut at any packet, and applies the request once', async () => {
    for (let cutAt = 1, wasCut = true; wasCut; cutAt++) {
      const world = await createWorld({ networks: [SLOW_HOME], link: { mtu: 23, delayMs: 10 } });
      const join = vi.spyOn(world.network, 'join');
      world.onPacket = () => world.packets.length === cutAt && world.pairs.at(-1).cut();
      const result = await world.session((device) => device.provision(HOME));
      expect(result.wifi.ssid, `cut at ${cutAt}`).toBe('Home Net');
      expect(join).toHaveBeenCalledTimes(1);
      wasCut = world.packets.length >= cutAt;
    }
  });

  it('collects a failure too, after the link has gone silent for longer than a session lasts', async () => {
    const world = await createWorld({ networks: [SLOW_HOME] });
    const join = vi.spyOn(world.network, 'join');
    const error = await world.session((device) => {
      atStep(device, 'associating', () => world.pairs[0].change({ loss: 1 }));
      return failureOf(device.provision({ ...HOME, password: 'not the one' }));
    });
    expect([error.code, join.mock.calls.length, world.pairs.length]).toEqual(['wrong-password', 1, 2]);
  });

  it('says outcome-unknown when the device stays out of reach, and can collect it later', async () => {
    const world = await createWorld({ networks: [SLOW_HOME] });
    const dial = () => world.dial(world.pairs.length > 0 ? { loss: 1 } : {});
    const lose = (device) => (atStep(device, 'associating', world.pairs[0].cut), failureOf(device.provision(HOME)));
    const error = await world.session(lose, { dial });
    expect(error.code).toBe('outcome-unknown');
    expect((await world.session((device) => device.outcome(error.details.requestId))).wifi.ssid).toBe('Home Net');
  });

  it('keeps the last 16 outcomes across a restart, and refuses an id with other content', async () => {
    const ledger = memoryStore();
    const ids = Array.from({ length: 17 }, (_, index) => index.toString(16).padStart(32, '0'));
    await (
      await createWorld({ ledger })
    ).session(async (device) => {
      for (const requestId of ids) await device.provision(HOME, { requestId });
    });
    expect(JSON.stringify(await ledger.read())).not.toContain(HOME.password);

    const world = await createWorld({ ledger });
    const join = vi.spyOn(world.network, 'join');
    await world.session(async (device) => {
      expect((await device.provision(HOME, { requestId: ids[1] })).wifi.ssid).toBe('Home Net');
      expect((await failureOf(device.provision(OLD, { requestId: ids[1] }))).code).toBe('request-conflict');
      expect((await failureOf(device.outcome(ids[0]))).code).toBe('outcome-unknown');
    });
    expect(join).not.toHaveBeenCalled();
  });

  it('rolls back when cancelled', async () => {
    const world = await createWorld({ networks: [SLOW_HOME, OLD] });
    await world.session(async (device) => {
      await device.provision(OLD);
      const stop = new AbortController();
      atStep(device, 'associating', () => stop.abort());
      expect((await failureOf(device.provision(HOME, { signal: stop.signal }))).code).toBe('cancelled');
      expect((await device.status()).wifi.ssid).toBe('Old Net');
    });
  });

  it('rolls back, and says so, when the agent stops during a join', async () => {
    const world = await createWorld({ networks: [SLOW_HOME] });
    const error = await world.session((device) => {
      atStep(device, 'associating', () => world.agent.close());
      return failureOf(device.provision({ ...HOME, hostname: 'new' }));
    });
    expect([error.code, await world.system.hostname.get()]).toEqual(['interrupted', 'simulated']);
    await world.clock.advance(1);
    expect(world.clock.pendingTimers).toBe(0);
  });

  it('refuses a second change while one is running', async () => {
    const world = await createWorld({ networks: [SLOW_HOME] });
    const [, second] = await world.session((device) =>
      Promise.all([device.provision(HOME), failureOf(device.provision(HOME))]),
    );
    expect(second.code).toBe('change-in-progress');
  });

  it.each([1, 2])('reports a full disk at write %i before any success, and leaves the old setup', async (failing) => {
    const ledger = memoryStore();
    const world = await createWorld({ ledger });
    await world.session(async (device) => {
      await device.provision(OLD);
      const { write } = ledger;
      let writes = 0;
      ledger.write = (value) =>
        ++writes >= failing ? Promise.reject(new NuskitError('storage-failed', 'Full.', '')) : write(value);
      expect((await failureOf(device.provision(HOME))).code).toBe('storage-failed');
      expect((await device.savedNetworks()).map(({ ssid }) => ssid)).toEqual(['Old Net']);
      expect((await device.status()).wifi.ssid).toBe('Old Net');
    });
  });

  it('says when a rollback is incomplete, and completes it later', async () => {
    const world = await createWorld();
    await world.session(async (device) => {
      await device.provision(OLD);
      vi.spyOn(world.network, 'revert').mockRejectedValueOnce(new NuskitError('backend-missing', 'It restarted.', ''));
      expect((await failureOf(device.provision({ ...HOME, password: 'not the one' }))).hint).toMatch(
        /could not put back: wifi/,
      );
    });
    await world.clock.advance(5000);
    expect((await world.network.status()).ssid).toEqual(utf8('Old Net'));
  });
});

describe('the rest of the device', () => {
  const state = async ({ system }) => ({
    hostname: await system.hostname.get(),
    timezone: await system.timezone.get(),
    country: await system.country.get(),
    hasKey: (await system.sshKeys.missing([SSH_KEY])).length === 0,
  });
  const FRESH = { hostname: 'simulated', timezone: 'UTC', country: '', hasKey: false };

  it('is set up with the network, the clock first', async () => {
    const world = await createWorld();
    const [setTime, join] = [vi.spyOn(world.system.time, 'set'), vi.spyOn(world.network, 'join')];
    const result = await world.session((device) =>
      device.provision({ ...HOME, ...REST, setClock: true }, { requestId: ID }),
    );
    expect(result).toMatchObject({ requestId: ID, hostname: 'pole-7', ignored: [] });
    expect(await state(world)).toEqual({ hostname: 'pole-7', timezone: 'Europe/Berlin', country: 'DE', hasKey: true });
    expect(setTime).toHaveBeenCalledBefore(join);
  });

  it.each(['join', 'save'])('is all undone when the network fails at %s', async (step) => {
    const world = await createWorld();
    await world.system.time.set(0);
    vi.spyOn(world.network, step).mockRejectedValue(new NuskitError('no-address', 'None.', ''));
    const error = await world.session((device) => failureOf(device.provision({ ...HOME, ...REST, setClock: true })));
    expect([error.code, await state(world)]).toEqual(['no-address', FRESH]);
    expect(new Date(world.system.time.get()).getUTCFullYear()).toBe(1970);
  });

  it('is all validated before anything is touched', async () => {
    const world = await createWorld();
    const set = vi.spyOn(world.system.hostname, 'set');
    const error = await world.session((device) =>
      failureOf(device.provision({ ...HOME, ...REST, timezone: 'Mars/Olympus' })),
    );
    expect([error.code, set.mock.calls]).toEqual(['invalid-input', []]);
  });

  it.each([
    ['hostname', { hostname: 'x' }],
    ['timezone', { timezone: 'UTC' }],
    ['time', { setClock: true }],
    ['country', { country: 'DE' }],
    ['sshKeys', { sshKeys: [SSH_KEY] }],
  ])('can be forbidden: %s', async (name, setup) => {
    const world = await createWorld({ forbidden: [name] });
    await world.session(async (device) => {
      expect((await failureOf(device.provision({ ...HOME, ...setup }))).code).toBe('not-permitted');
      const { allows, wifi } = await device.status();
      expect([allows.includes(name), allows.includes('wifi'), wifi.connected]).toEqual([false, true, false]);
    });
  });

  it('does not let an untried standby entry replace the network that the device is on', async () => {
    const world = await createWorld();
    await world.session(async (device) => {
      await device.provision(HOME);
      const before = await device.savedNetworks();
      const standby = [OLD, { ...HOME, password: 'incorrect horse' }];
      expect(await failureOf(device.provision({ standby }))).toMatchObject({ code: 'invalid-request' });
      expect(await device.savedNetworks()).toEqual(before);
      expect((await device.provision({ standby: [OLD] })).wifi).toMatchObject({ connected: true, ssid: HOME.ssid });
      expect((await device.provision({ ...OLD, standby: [HOME] })).wifi.ssid).toBe(OLD.ssid);
    });
  });

  it('remembers standby networks with their priorities, and forgets them', async () => {
    const world = await createWorld();
    await world.session(async (device) => {
      await device.provision({
        ...HOME,
        priority: 5,
        standby: [{ ssid: 'Site', password: 'far, far away', priority: 9 }],
      });
      const saved = async () =>
        (await device.savedNetworks()).map(({ ssid, priority, security }) => [ssid, priority, security]).sort();
      expect(await saved()).toEqual([
        ['Home Net', 5, 'wpa2'],
        ['Site', 9, 'wpa2-wpa3'],
      ]);
      expect([await device.forget('Site'), await device.forget('Site')]).toEqual([1, 0]);
      expect(await saved()).toHaveLength(1);
    });
  });
});
