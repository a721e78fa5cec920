// What a call reports is what the device did. aborts.test.ts tries the same at random moments.
import { getEventListeners } from 'node:events';
import { NuskitError, sleep } from '@nuskit/protocol';
import { describe, expect, it } from 'vitest';
import { SLOW_LINK, withScene } from '../support/aborts.ts';
import { programmerWarnings } from '../support/agent-bench.ts';
import { createWorld, failureOf, HOME, OLD, seededBytes } from '../support/world.ts';

const requestId = '5c'.repeat(16);
const many = (length, make) => Promise.all(Array.from({ length }, (_, at) => make(at)));

function after(ms, { clock }) {
  const stop = new AbortController();
  clock.after(ms, () => stop.abort());
  return { signal: stop.signal };
}

/** Runs `action` once the device has put a pushed file in place, before it replies. */
function onLanding({ files }, action) {
  const { finish } = files;
  files.finish = () => ((files.finish = finish), finish().finally(action));
}

describe('push', () => {
  it.each([900, 12_000, 40_000, 150_000])('of %i bytes stops at once, never lands, and spares the next', (size) =>
    withScene({ link: SLOW_LINK }, async (device, scene) => {
      const startedAt = scene.clock.now();
      const stopped = failureOf(device.push('stopped', seededBytes(1)(size), after(150, scene)));
      const queued = failureOf(device.push('queued', Uint8Array.of(1), after(50, scene)));
      const next = device.push('next', seededBytes(2)(3000));
      expect([(await queued).code, scene.clock.now() - startedAt]).toEqual(['cancelled', 50]);
      expect([(await stopped).code, scene.clock.now() - startedAt]).toEqual(['cancelled', 150]);
      await next;
      await sleep(60_000, scene);
      expect([...scene.files.files.keys()]).toEqual(['next']);
    }),
  );

  it.each([0, 5000])('of %i bytes resolves if it landed, and is not sent again after a lost reply', (size) =>
    withScene({}, async (device, scene) => {
      const stop = new AbortController();
      onLanding(scene, () => (stop.abort(), scene.cut(), (scene.files.begin = undefined)));
      expect(await device.push('late', seededBytes(1)(size), stop)).toMatchObject({ path: 'late', size });
    }),
  );

  it('does not know its outcome if the device goes out of reach as the file lands', () =>
    withScene({}, async (device, scene) => {
      onLanding(scene, () => ((scene.isInRange = false), scene.cut()));
      expect((await failureOf(device.push('late', Uint8Array.of(1)))).code).toBe('outcome-unknown');
    }));
});

describe('forget', () => {
  it.each([
    [OLD.ssid, 1],
    ['Never Saved', 0],
  ])('counts what it removed of %s, although the reply was lost', async (ssid, removed) => {
    const world = await createWorld();
    const forget = world.network.forget.bind(world.network);
    world.network.forget = (bytes) => forget(bytes).finally(world.pairs[0].cut);
    expect(await world.session((device) => device.provision(OLD).then(() => device.forget(ssid)))).toBe(removed);
    expect(world.pairs).toHaveLength(2);
  });

  it('can be cancelled while it waits behind a change', () =>
    withScene({}, async (device, scene) => {
      const change = device.provision(HOME);
      expect((await failureOf(device.forget(HOME.ssid, after(200, scene)))).code).toBe('cancelled');
      await change;
      expect(await device.savedNetworks()).toHaveLength(1);
    }));
});

describe('many calls at once', () => {
  it('wait their turn in one session, with no warning of a leak', () =>
    withScene({}, async (device, scene) => {
      const warnings = programmerWarnings();
      const { signal } = new AbortController();
      expect(new Set(await many(70, () => device.call('heedful', null, { signal }))).size).toBe(70);
      expect([scene.pairs.length, warnings, getEventListeners(signal, 'abort')]).toEqual([1, [], []]);
    }));

  it('keep the session when their results fill its queue', () =>
    withScene({ link: { mtu: 517, delayMs: 5 } }, async (device, scene) => {
      await many(50, () => device.call('large', 20_000));
      expect([scene.runs, scene.pairs.length]).toEqual([50, 1]);
    }));

  it('each run once across a lost link, and one that gives up its turn never runs', () =>
    withScene({}, async (device, scene) => {
      scene.clock.after(200, scene.cut);
      const calls = many(40, () => device.call('heedful'));
      expect((await failureOf(device.call('heedless', null, after(100, scene)))).code).toBe('cancelled');
      expect([new Set(await calls).size, scene.runs]).toEqual([40, 40]);
    }));

  it('do not push a long call out of memory', () =>
    withScene({}, async (device, scene) => {
      const long = device.call('heedless', 20_000);
      await many(40, () => device.call('large', 1));
      scene.cut();
      expect(await long).toBe(41);
    }));
});

describe('reconnecting', () => {
  it.each([
    ['status', (device, options) => device.status(options)],
    ['outcome', (device, options) => device.outcome(requestId, options)],
    ['push', (device, options) => device.push('file', Uint8Array.of(1), options)],
  ])('ends with its last caller: %s', (_, run) =>
    withScene({}, async (device, scene) => {
      scene.isInRange = false;
      scene.cut();
      expect((await failureOf(run(device, after(1800, scene)))).code).toBe('cancelled');
      const { dials } = scene;
      await sleep(90_000, scene);
      expect(scene.dials).toBe(dials);
      scene.isInRange = true;
      await device.status();
    }),
  );

  it('gives each caller its own time', () =>
    withScene({}, async (device, scene) => {
      scene.isInRange = false;
      scene.cut();
      scene.clock.after(100_000, () => (scene.isInRange = true));
      const [early, late] = [failureOf(device.status()), sleep(50_000, scene).then(() => device.status())];
      expect([(await early).code, (await late).hostname]).toEqual(['link-lost', 'simulated']);
    }));
});

describe('an error that cannot travel', () => {
  const own = (message, details, hint = 'Ask.') => new NuskitError('not-permitted', message, hint, { details });
  const circle = {};
  circle.self = circle;

  it.each([
    ['a Date in its details', own('No quota.', { until: new Date(0) }), /No quota/],
    ['a circle in its details', own('No quota.', circle), /No quota/],
    ['details that are no map', own('No quota.', 'soon'), /No quota/],
    ['no hint', own('No quota.', undefined, null), /No quota/],
    ['a long message', own('y'.repeat(80_000)), /y{1000}…$/],
    ['half an emoji', own('Dish 📡'.slice(0, -1)), /Dish \ufffd$/],
    ['half an emoji in a plain error', new Error('📡'.slice(1)), /\ufffd$/],
    ['an emoji where it is cut', new Error(`y${'📡'.repeat(900)}`), /📡…$/],
    ['no words', Object.create(null), /no message/],
  ])('with %s is method-failed, and the session goes on', (_, error, words) =>
    withScene({}, async (device, scene) => {
      scene.handler = () => Promise.reject(error);
      const failure = await failureOf(device.call('custom'));
      expect(failure).toMatchObject({ code: 'method-failed', message: expect.stringMatching(words) });
      await device.status();
      expect(scene.pairs).toHaveLength(1);
    }),
  );
});

describe('a call with a request id', () => {
  it('runs once, at the same time or from a later session', () =>
    withScene({}, async (device, scene) => {
      expect(await many(2, () => device.call('heedful', 7, { requestId }))).toEqual([1, 1]);
      await device.close();
      const later = await scene.connect();
      expect(await later.call('heedful', 7, { requestId: requestId.toUpperCase() })).toBe(1);
      expect((await failureOf(later.call('heedful', 8, { requestId }))).code).toBe('request-conflict');
      expect((await failureOf(later.call('heedless', 7, { requestId }))).code).toBe('request-conflict');
      expect((await failureOf(later.call('heedful', 7, { requestId: 'seven' }))).code).toBe('invalid-input');
      await later.close();
      expect(scene.runs).toBe(1);
    }));

  it('gives the first failure again', () =>
    withScene({}, async (device, scene) => {
      scene.handler = () => Promise.reject(new Error(`try ${++scene.runs}`));
      for (let time = 0; time < 2; time++)
        expect((await failureOf(device.call('custom', 1, { requestId }))).message).toMatch(/try 1/);
    }));

  it('does not run again when its outcome is no longer kept', () =>
    withScene({}, async (device, scene) => {
      await device.call('heedful', null, { requestId });
      await many(32, () => device.call('large', 1));
      const { code } = await failureOf(device.call('heedful', null, { requestId }));
      expect([code, scene.runs]).toEqual(['outcome-unknown', 33]);
    }));

  it('collects the result of a method that would not stop', () =>
    withScene({}, async (device, scene) => {
      const { code, details } = await failureOf(device.call('heedless', 25_000, after(500, scene)));
      expect([code, await device.call('heedless', 25_000, details), scene.runs]).toEqual(['outcome-unknown', 1, 1]);
    }));

  it('runs again after a restart only if the caller repeats it', () =>
    withScene({}, async (device, scene) => {
      const { agent } = scene;
      scene.handler = async () => scene.runs++ === 0 && (await scene.start(), scene.cut());
      expect((await failureOf(device.call('custom', 1, { requestId }))).code).toBe('outcome-unknown');
      expect(scene.runs).toBe(1);
      await device.call('custom', 1, { requestId });
      expect(scene.runs).toBe(2);
      await agent.close();
    }));
});
