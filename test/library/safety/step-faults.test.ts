// Fails each operation of each step, once and then at its retries too, and looks at what the disks hold afterwards.
import { readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { memoryStore, SimulatedWifi, simulatedSystem } from '@nuskit/peripheral/portable';
import { NuskitError, utf8 } from '@nuskit/protocol';
import { describe, expect, it, vi } from 'vitest';
import { HOSTS, systemWith } from '../../../packages/peripheral/test/linux-host.ts';
import { VirtualClock } from '../../support/virtual-clock.ts';
import { createWorld, failureOf, HOME, OLD, SSH_KEY } from '../../support/world.ts';

const OTHER_KEY = SSH_KEY.replace('AABAgME', 'AABAgMF');
const VALUES = { hostname: 'pole-7', timezone: 'Europe/Berlin', country: 'DE' };
const SETUP = { ...HOME, ...VALUES, user: 'ada', sshKeys: [SSH_KEY] };
const LONGEST_RETRY_MS = 300_000;
const refusal = () => new NuskitError('storage-failed', 'It was refused.', 'Look in the journal.');

let requests = 0;
/** With no link, which plays no part in a change. */
function provision({ agent }, { ssid, password, ...rest }) {
  const plan = { ...rest, ...(ssid && { wifi: { ssid: utf8(ssid), password } }) };
  const context = { signal: new AbortController().signal, report() {} };
  return agent.device.provision(String(++requests).padStart(32, '0'), plan, context);
}

/** A simulated device whose disks fail each write for which `fails()` gives `before` or `after` the write lands. */
async function deviceWithDisks(fails = () => undefined) {
  const clock = new VirtualClock();
  const disks = { ledger: memoryStore(), system: memoryStore(), wifi: memoryStore() };
  const faulty = (disk) => ({
    read: disk.read,
    async write(value) {
      const when = fails();
      if (when !== 'before') await disk.write(value);
      if (when) throw refusal();
    },
  });
  const device = {
    clock,
    async boot() {
      if (device.world) await clock.run(device.world.agent.close());
      const network = await SimulatedWifi.open([HOME, OLD], { clock, disk: faulty(disks.wifi) });
      const [system, ledger] = [simulatedSystem(faulty(disks.system)), faulty(disks.ledger)];
      return (device.world = await createWorld({ clock, network, system, ledger }));
    },
    provision: (setup) => provision(device.world, setup),
    warnings: async () => (await device.world.agent.device.status()).warnings ?? [],
    async onDisk() {
      const { hostKey, otherUsers = [], ...system } = await disks.system.read();
      const networks = (await disks.wifi.read()).profiles.map(({ ssidHex }) => ssidHex);
      return JSON.parse(JSON.stringify({ ...system, otherUsers, networks, open: (await disks.ledger.read()).open }));
    },
  };
  await device.boot();
  await device.provision({ ...OLD, hostname: 'first' });
  return device;
}

describe('a disk that fails', () => {
  it.each([
    ['a change that would succeed', SETUP],
    ['a new password for a saved network', { ...SETUP, ...OLD }],
    ['a change with a wrong password', { ...SETUP, password: 'not the one' }],
  ])('leaves the old setup or the new one, and says which, in %s', async (_, setup) => {
    let [writes, fault] = [0, {}];
    const fails = () => (++writes >= fault.at && writes < fault.at + fault.times ? fault.when : undefined);
    const clean = await deviceWithDisks(fails);
    const old = await clean.onDisk();
    writes = 0;
    await clean.provision(setup).catch(() => undefined);
    const [count, wanted] = [writes, await clean.onDisk()];
    expect(count).toBeGreaterThan(8);

    for (let at = 1; at <= count; at++) {
      for (const [times, when, restarts] of [1, 2, 3, 12].flatMap((times) => [
        [times, 'before', times % 2],
        [times, 'after', times > 2],
      ])) {
        fault = {};
        const device = await deviceWithDisks(fails);
        [writes, fault] = [0, { at, times, when }];
        const error = await device.provision(setup).then(
          () => undefined,
          (error) => error,
        );
        if (restarts && error?.details?.notRestored) await device.boot();
        await device.clock.advance(12 * LONGEST_RETRY_MS);
        const { open, ...onDisk } = await device.onDisk();
        expect({ fault, onDisk }).toEqual({ fault, onDisk: error ? old : wanted });
        expect(await device.warnings()).toEqual([]);
        await device.boot();
        await device.clock.advance(12 * LONGEST_RETRY_MS);
        expect({ fault, afterRestart: await device.onDisk() }).toEqual({ fault, afterRestart: error ? old : wanted });
      }
    }
  });
});

describe('an SSH key that a failed change could not remove', () => {
  async function deviceWithStuckKey(setup = { ...HOME, sshKeys: [SSH_KEY] }) {
    const device = await deviceWithDisks();
    const stick = ({ system }) => vi.spyOn(system.sshKeys, 'remove').mockRejectedValue(refusal());
    const stuck = stick(device.world);
    vi.spyOn(device.world.network, 'save').mockRejectedValueOnce(refusal());
    expect((await failureOf(device.provision(setup))).details.notRestored).toEqual(['sshKeys']);
    return Object.assign(device, { unstick: () => stuck.mockRestore() });
  }

  it('is warned of through later changes, and goes as soon as it can', async () => {
    const device = await deviceWithStuckKey();
    const warning = { code: 'not-restored', message: expect.stringContaining('sshKeys') };
    for (const later of [HOME, { sshKeys: [OTHER_KEY] }]) {
      expect((await device.provision(later)).warnings).toMatchObject([warning]);
      expect(await device.warnings()).toMatchObject([warning]);
    }
    device.unstick();
    await device.clock.advance(LONGEST_RETRY_MS);
    expect(await device.onDisk()).toMatchObject({ sshKeys: [OTHER_KEY], sshd: true, user: 'pi' });
    expect(await device.warnings()).toEqual([]);
  });

  it('goes after a restart, from an account that has its old name again', async () => {
    const device = await deviceWithStuckKey(SETUP);
    await device.boot();
    expect((await device.onDisk()).sshKeys).toEqual([]);
  });

  it('stays if a later change adds it on purpose', async () => {
    const device = await deviceWithStuckKey();
    expect((await device.provision({ sshKeys: [SSH_KEY.replace('me@laptop', 'me@home')] })).warnings).toBeUndefined();
    await device.boot();
    expect((await device.onDisk()).sshKeys).toContain(SSH_KEY);
  });

  it('is not given up however many changes stay open', async () => {
    const device = await deviceWithStuckKey();
    const revert = vi.spyOn(device.world.network, 'revert').mockRejectedValue(refusal());
    for (let change = 0; change < 70; change++) await failureOf(device.provision({ ...HOME, password: 'not the one' }));
    expect((await device.onDisk()).open).toHaveLength(64);
    revert.mockRestore();
    await device.boot();
    expect((await device.onDisk()).sshKeys).toEqual([]);
  });
});

describe('a later change', () => {
  it('does not drop the settling of an earlier one', async () => {
    const device = await deviceWithDisks();
    const settle = vi.spyOn(device.world.network, 'settle').mockRejectedValue(refusal());
    await device.provision(OLD);
    await device.provision({ hostname: 'second' });
    settle.mockRestore();
    await device.clock.advance(LONGEST_RETRY_MS);
    expect((await device.onDisk()).networks).toHaveLength(1);
  });

  it("keeps an account that an earlier change could not remove, once it is that change's user", async () => {
    const device = await deviceWithDisks();
    await device.provision({ user: 'first' });
    const { logins } = device.world.system;
    device.world.system.logins = async () => ({ ...(await logins()), undoAccount: () => Promise.reject(refusal()) });
    vi.spyOn(device.world.network, 'save').mockRejectedValueOnce(refusal());
    await failureOf(device.provision(SETUP));
    await device.provision(SETUP);
    await device.boot();
    expect((await device.onDisk()).otherUsers).toEqual([{ name: 'ada', sshKeys: [SSH_KEY] }]);
  });
});

describe('on Linux', () => {
  const WRONG = { ...HOME, ...VALUES, password: 'not the one' };

  async function linuxWorld(fails) {
    const answer = (line) => {
      if (fails(line)) throw new Error('it failed');
    };
    const linux = await systemWith({ 'usr/share/zoneinfo/Etc/UTC': 'TZif2' }, { answer });
    return { ...linux, ...(await createWorld({ system: linux.system })) };
  }

  it('a rollback that failed halfway does the rest when it is tried again', async () => {
    let failures = 1;
    const world = await linuxWorld((line) => line === 'iw reg set 00' && failures-- > 0);
    const error = await failureOf(provision(world, WRONG));
    expect(error.details.notRestored).toEqual(['country']);
    await provision(world, HOME);
    expect(world.ran.filter((line) => line.startsWith('iw reg')).slice(-2)).toEqual(['iw reg set 00', 'iw reg set 00']);
    expect([world.text('etc/hosts'), world.text('etc/timezone')]).toEqual([HOSTS, 'Etc/UTC\n']);
    expect(readlinkSync(join(world.root, 'etc/localtime'))).toMatch(/Etc\/UTC$/);
  });
});

describe('a value that could not be put back', () => {
  it('is left alone once its owner has set another by hand', async () => {
    const device = await deviceWithDisks();
    const { hostname } = device.world.system;
    const { set } = hostname;
    hostname.set = (name) => (name === 'first' ? Promise.reject(refusal()) : set(name));
    await failureOf(device.provision({ ...SETUP, password: 'not the one' }));
    await set('by-hand');
    await device.boot();
    expect([(await device.onDisk()).hostname, await device.warnings()]).toEqual(['by-hand', []]);
  });
});

describe('the clock', () => {
  it('goes back when it was set, but could not be saved', async () => {
    const { world } = await deviceWithDisks();
    const { time } = world.system;
    await time.set(Date.UTC(2021, 0));
    const { set } = time;
    vi.spyOn(time, 'set').mockImplementationOnce((to) => set(to).then(() => Promise.reject(refusal())));
    await failureOf(provision(world, { time: Date.UTC(2030, 0) }));
    expect(new Date(time.get()).getUTCFullYear()).toBe(2021);
  });
});
