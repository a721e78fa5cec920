import { defineMethod, simulatedSystem } from '@nuskit/peripheral/portable';
import { NuskitError, sleep } from '@nuskit/protocol';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { systemWith } from '../../../packages/peripheral/test/linux-host.ts';
import { memoryInbox } from '../../support/memory-inbox.ts';
import { VirtualClock } from '../../support/virtual-clock.ts';
import { createWorld, failureOf, HOME } from '../../support/world.ts';

// Virtual time does not wait for a module to load.
beforeAll(() => import('../../../packages/peripheral/src/agent/rescue-requests.ts'));

/** A world that notes its restarts in `events`. `more` gets a function that takes 20 s, and then notes a word. */
async function rebootable(more = () => ({}), overrides = {}) {
  const [clock, events, system] = [new VirtualClock(), [], simulatedSystem()];
  const power = await system.power();
  const reboot = () => (events.push('restart'), power.reboot());
  const slowly = (word) => sleep(20_000, { clock }).then(() => void events.push(word));
  const world = await createWorld({
    clock,
    link: { delayMs: 10 },
    system: { ...system, power: async () => ({ ...power, reboot, ...overrides }) },
    ...more(slowly),
  });
  return Object.assign(world, { events, pause: (ms) => sleep(ms, { clock }) });
}
const withMethod = (slowly) => ({ methods: new Map([['slow', defineMethod(() => slowly('method'))]]) });

it('answers first, and the next request reaches the device after its restart', async () => {
  const world = await rebootable();
  await world.session(async (device) => {
    await device.reboot();
    await device.status();
    expect([world.events, world.pairs.length]).toEqual([['restart'], 2]);
  });
});

it('restarts once, whichever packet the link is lost at', async () => {
  for (let lostAt = 1; lostAt <= 10; lostAt++) {
    const world = await rebootable();
    await world.session(async (device) => {
      let packets = 0;
      world.onPacket = () => ++packets === lostAt && queueMicrotask(() => world.pairs[0].client.close());
      await device.reboot();
      await world.pause(60_000);
    });
    expect(world.events, `lost at packet ${lostAt}`).toEqual(['restart']);
  }
});

describe('cuts nothing short', () => {
  const steps = (when) => (device) => device.provision({ ...HOME, steps: [{ method: 'slow', when }] });
  const withSlowPush = (slowly) => {
    const files = memoryInbox();
    return { files: { ...files, finish: () => slowly('method').then(() => files.finish()) } };
  };

  it.each([
    ['a method', withMethod, (device) => device.call('slow')],
    ['a change and its step', withMethod, steps(undefined)],
    ['a step that is marked when: saved', withMethod, steps('saved')],
    ['the end of a push', withSlowPush, (device) => device.push('a', new Uint8Array(3))],
  ])('%s', async (_, parts, begin) => {
    const world = await rebootable(parts);
    await world.session(async (device) => {
      const work = begin(device);
      await world.pause(5000);
      await Promise.all([work, device.reboot().then(() => world.events.push('reply'))]);
      await world.pause(5000);
    });
    expect(world.events[0]).toBe('method');
    expect(world.events.slice(1).sort()).toEqual(['reply', 'restart']);
  });

  it('a method that is called just behind the request', async () => {
    const world = await rebootable(withMethod);
    await world.session(async (device) => {
      const restarting = device.reboot();
      await world.pause(25);
      await Promise.all([restarting, device.call('slow')]);
      await world.pause(30_000);
    });
    expect(world.events).toEqual(['method', 'restart']);
  });
});

it('can be cancelled while it waits', async () => {
  const world = await rebootable(withMethod);
  await world.session(async (device) => {
    const [work, stop] = [device.call('slow'), new AbortController()];
    await world.pause(1000);
    world.clock.after(5000, () => stop.abort());
    expect(await failureOf(device.reboot({ signal: stop.signal }))).toMatchObject({ code: 'cancelled' });
    await work;
    await world.pause(60_000);
  });
  expect(world.events).toEqual(['method']);
});

it('is refused where it is forbidden', async () => {
  const world = await rebootable(() => ({ forbidden: ['sshKeys'] }));
  const error = await world.session((device) => failureOf(device.reboot()));
  await world.clock.advance(60_000);
  expect([error.code, error.hint, world.events]).toEqual([
    'not-permitted',
    expect.stringContaining('reboot: true'),
    [],
  ]);
});

it.each([
  ['refuses', () => Promise.reject(new NuskitError('backend-failed', 'Inhibited.', '')), 'reboot: Inhibited.'],
  ['agrees and stays up', async () => {}, 'reboot: the system agreed to restart, and has not'],
])('takes changes again if the system %s', async (_, reboot, line) => {
  const world = await rebootable(undefined, { reboot });
  await world.session((device) => device.reboot());
  await world.clock.advance(200_000);
  expect(world.logged).toContain(line);
  expect((await world.session((device) => device.provision(HOME))).wifi.connected).toBe(true);
});

it('lets the agent stop at once while the system shuts down', async () => {
  const world = await rebootable(undefined, { reboot: async () => {} });
  await world.session((device) => device.reboot());
  await world.clock.advance(5000);
  await world.clock.run(world.agent.close(), 1000);
  expect(world.logged.filter((line) => line.startsWith('reboot'))).toHaveLength(1);
});

describe('on Linux', () => {
  it.each([
    [{ 'run/systemd/system/x': '' }, 'systemctl reboot'],
    [{}, 'reboot'],
  ])('with the files %j it runs %s', async (files, line) => {
    const { system, ran } = await systemWith({ ...files, 'proc/sys/kernel/random/boot_id': 'abc\n' });
    const power = await system.power();
    await power.reboot();
    expect([await power.bootId(), ran.at(-1)]).toEqual(['abc', line]);
  });

  it('an agent that is not root refuses beforehand', async () => {
    const spy = vi.spyOn(process, 'geteuid').mockReturnValue(1000);
    onTestFinished(() => spy.mockRestore());
    const power = await (await systemWith()).system.power();
    expect(() => power.checkReboot()).toThrow('may not restart');
  });
});
