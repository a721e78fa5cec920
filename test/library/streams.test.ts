import { NuskitError } from '@nuskit/protocol';
import { MAX_OPEN_STREAMS, STREAM_IDLE_MS, STREAM_RESUME_MS, STREAM_WINDOW_BYTES } from '@nuskit/protocol/streams';
import { describe, expect, test } from 'vitest';
import { DEVICE_PARTS } from '../../packages/client/src/device/connected-device.ts';
import { openStream } from '../../packages/client/src/device/streams.ts';
import { serveStreams } from '../../packages/peripheral/src/agent/streams/stream-server.ts';
import { encodeFrame } from '../../packages/protocol/src/streams/frames.ts';
import { openTo, readAll, testStreams } from '../support/streams.ts';
import { BAD_LINK, createWorld, failureOf, seededBytes } from '../support/world.ts';

const KEY = Uint8Array.of(42);
const worldOf = (services, parts) => createWorld({ streams: testStreams(services), link: { delayMs: 10 }, ...parts });
const wait = (world, ms) => new Promise((resolve) => world.clock.after(ms, resolve));
const never = () => new Promise(() => undefined);

async function echoed(stream, content) {
  const [received] = await Promise.all([readAll(stream), stream.write(content).then(() => stream.end())]);
  return received.equals(content);
}

/** Dials only while `range.isIn`. */
function dialWithin(world, range) {
  return () => (range.isIn ? world.dial() : Promise.reject(new NuskitError('device-not-found', 'Not in range.', '')));
}

function activitiesOf(world) {
  const seen = [];
  world.agent.activity.subscribe((activity) => seen.push({ activity, at: world.clock.now() }));
  return seen;
}

describe('a stream', () => {
  test('carries bytes both ways, ends each way by itself, and leaves no timer', async () => {
    const world = await worldOf();
    await world.session(async (device) => {
      const stream = await openTo(device, 'echo');
      expect(await echoed(stream, seededBytes(1)(200_000))).toBe(true);
      expect(await stream.closed).toBeUndefined();
      expect((await failureOf(stream.write(KEY))).code).toBe('invalid-input');
    });
    await world.clock.run(world.agent.close());
    expect(world.clock.pendingTimers).toBe(0);
  });

  test('loses and repeats no byte over a bad link that is cut again and again', async () => {
    const world = await worldOf({}, { link: BAD_LINK });
    world.onPacket = () => world.packets.length % 900 === 0 && world.pairs.at(-1).cut();
    await world.session(async (device) => {
      const all = [1, 2].map(async (seed) => echoed(await openTo(device, 'echo'), seededBytes(seed)(15_000)));
      expect(await Promise.all(all)).toEqual([true, true]);
    });
    expect(world.pairs.length).toBeGreaterThan(4);
  });

  test('is opened once and ends well, whichever packet the link is cut at', async () => {
    for (let cutAt = 1; cutAt <= 16; cutAt++) {
      let served = 0;
      const source = (stream) => (served++, stream.write(KEY));
      const world = await worldOf({ source });
      await world.session(async (device) => {
        await device.status();
        const start = world.packets.length;
        world.onPacket = () => world.packets.length === start + cutAt && world.pairs[0].cut();
        const stream = await openTo(device, 'source');
        void stream.end();
        expect([...(await readAll(stream)), await stream.closed, served]).toEqual([42, undefined, 1]);
      });
    }
  });

  test.each(['device', 'client'])('holds its writer back at one window when the %s does not read', async (stalled) => {
    let written = 0;
    const flood = async (stream) => {
      for (;;) written += await stream.write(new Uint8Array(1024)).then(() => 1024);
    };
    const world = await worldOf({ source: flood, stalled: never });
    await world.session(async (device) => {
      const stream = await openTo(device, stalled === 'device' ? 'stalled' : 'source');
      if (stalled === 'device') flood(stream).catch(() => undefined);
      await wait(world, 60_000);
      expect(written).toBe(STREAM_WINDOW_BYTES);
      expect(await echoed(await openTo(device, 'echo'), KEY)).toBe(true);
    });
  });

  test.each(['sink', 'source'])('holds up no keystroke and no request while it floods a %s', async (name) => {
    const flood = (stream) => stream.write(new Uint8Array(1e6)).catch(() => undefined);
    const link = { mtu: 23, delayMs: 20, packetsPerSecond: 240 };
    const world = await worldOf({ source: flood, sink: readAll }, { link });
    await world.session(async (device) => {
      const [bulk, shell] = [await openTo(device, name), await openTo(device, 'echo')];
      void (name === 'sink' ? flood(bulk) : readAll(bulk).catch(() => undefined));
      await wait(world, 2000);
      // A window of bulk data in the way would take 15 s.
      for (const work of [() => shell.write(KEY).then(() => shell.read()), () => device.savedNetworks()]) {
        const start = world.clock.now();
        await work();
        expect(world.clock.now() - start).toBeLessThan(300);
      }
    });
  });

  test("gives the device's error after its bytes, and the client's error to the device", async () => {
    const failure = new NuskitError('storage-failed', 'The disk failed.', 'Replace it.', { details: { at: 7 } });
    let served;
    const source = (stream) => stream.write(new Uint8Array(5000)).then(() => Promise.reject(failure));
    const world = await worldOf({ source, stalled: (stream, signal) => ((served = { stream, signal }), never()) });
    await world.session(async (device) => {
      const failing = await openTo(device, 'source');
      expect((await failing.closed).toJSON()).toEqual(failure.toJSON());
      expect(await failing.read()).toHaveLength(5000);
      expect((await failureOf(failing.read())).code).toBe('storage-failed');

      const stop = new AbortController();
      await openTo(device, 'stalled', { signal: stop.signal });
      stop.abort();
      expect([(await served.stream.closed).code, served.signal.aborted]).toEqual(['cancelled', true]);
    });
  });

  test('that is cancelled while it opens is closed on the device too', async () => {
    let opening;
    const tunnel = (_, signal) => ((opening = signal), never());
    const world = await createWorld({ streams: async () => serveStreams({ tunnel }) });
    await world.session(async (device) => {
      const stop = new AbortController();
      world.clock.after(1000, () => stop.abort());
      expect((await failureOf(openTo(device, 'echo', { signal: stop.signal }))).code).toBe('cancelled');
      await wait(world, 1000);
      expect(opening.aborted).toBe(true);
    });
  });

  test('is refused past the limit, and its number is used again', async () => {
    const world = await worldOf();
    await world.session(async (device) => {
      const open = await Promise.all(Array.from({ length: MAX_OPEN_STREAMS }, () => openTo(device, 'echo')));
      expect((await failureOf(openTo(device, 'echo'))).code).toBe('busy');
      const request = { token: new Uint8Array(16), number: 200, kind: 'tunnel', params: { port: 1 } };
      const { requests } = device[DEVICE_PARTS];
      expect((await failureOf(requests.repeatable('stream.open', request))).code).toBe('busy');
      expect((await failureOf(requests.repeatable('stream.open', { ...request, number: 0 }))).code).toBe(
        'invalid-request',
      );
      await echoed(open[3], KEY);
      for (let count = 0; count < 260; count++) expect(await echoed(await openTo(device, 'echo'), KEY)).toBe(true);
      expect(await echoed(open[0], KEY)).toBe(true);
    });
  });

  test.each([
    ['an agent with no streams', { streams: undefined }, {}, 'unknown-method'],
    ['an agent with other kinds', { streams: async () => serveStreams({}) }, {}, 'unknown-method'],
    ['an image that forbids it', { forbidden: ['tunnel'] }, {}, 'not-permitted'],
    ['parameters of the wrong shape', {}, { port: 'ssh' }, 'invalid-request'],
  ])('is refused by %s, and the session goes on', async (_, parts, params, code) => {
    const world = await worldOf({}, parts);
    await world.session(async (device) => {
      expect((await failureOf(openStream(device, 'tunnel', params))).code).toBe(code);
      await device.status();
    });
    expect(world.pairs).toHaveLength(1);
  });
});

describe("a stream's life", () => {
  test('keeps the session open past its idle time, and ends when it has been idle for long itself', async () => {
    const world = await worldOf();
    await world.session(async (device) => {
      const stream = await openTo(device, 'echo');
      await wait(world, 400_000);
      await stream.write(KEY).then(() => stream.read());
      const start = world.clock.now();
      expect((await failureOf(stream.read())).code).toBe('timeout');
      expect(world.clock.now() - start).toBeCloseTo(STREAM_IDLE_MS, -3);
    });
    expect(world.pairs).toHaveLength(1);
  });

  test('is ended by the client, if the device has dropped it with no word', async () => {
    const world = await worldOf();
    await world.session(async (device) => {
      const stream = await openTo(device, 'echo');
      const { channel } = await device[DEVICE_PARTS].connection.session();
      void channel.send(encodeFrame(0, { type: 'reset', error: new NuskitError('cancelled', '', '') }, 500));
      await stream.write(KEY);
      expect((await stream.closed).code).toBe('timeout');
    });
  });

  test('keeps the agent busy while its client is away, for a bounded time', async () => {
    let served;
    const world = await worldOf({ stalled: (stream) => ((served = stream), never()) });
    const [range, seen] = [{ isIn: true }, activitiesOf(world)];
    const work = async (device) => {
      const stream = await openTo(device, 'stalled');
      range.isIn = false;
      world.pairs[0].cut();
      expect((await stream.closed).code).toBe('link-lost');
      expect((await served.closed).code).toBe('interrupted');
    };
    await world.session(work, { dial: dialWithin(world, range) });
    expect(seen.map(({ activity }) => activity)).toEqual(['idle', 'connected', 'idle']);
    expect(seen[2].at).toBeCloseTo(STREAM_RESUME_MS, -3);
  });

  test('is out of reach of another client, and does not keep that client from opening streams', async () => {
    const world = await worldOf();
    const range = { isIn: true };
    const work = async (device) => {
      const streams = await Promise.all(Array.from({ length: MAX_OPEN_STREAMS }, () => openTo(device, 'echo')));
      range.isIn = false;
      world.pairs[0].cut();
      const other = await world.connect();
      const guess = { token: new Uint8Array(16), number: 1, received: 0 };
      expect((await failureOf(other[DEVICE_PARTS].requests.repeatable('stream.resume', guess))).code).toBe(
        'interrupted',
      );
      expect(await echoed(await openTo(other, 'echo'), KEY)).toBe(true);
      await other.close();
      range.isIn = true;
      expect((await streams[0].closed).code).toBe('interrupted');
      expect(await echoed(streams[1], KEY)).toBe(true);
    };
    await world.session(work, { dial: dialWithin(world, range) });
  });

  test('ends at both ends when the client closes the device', async () => {
    let served;
    const world = await worldOf({ stalled: (stream) => ((served = stream), never()) });
    const stream = await world.session((device) => openTo(device, 'stalled'));
    const errors = await world.clock.run(Promise.all([stream.closed, served.closed]), 1000);
    expect(errors.map(({ code }) => code)).toEqual(['cancelled', 'cancelled']);
  });

  test.each([
    ['the agent stops', (world) => world.agent.close(), 'interrupted', /agent is stopping/],
    [
      'the agent has crashed and restarted',
      async (world) => {
        world.agent = (await worldOf({}, { clock: world.clock })).agent;
        world.pairs[0].cut();
      },
      'interrupted',
      /has restarted/,
    ],
    [
      'the code is replaced',
      (world) => (world.pairs[0].cut(), world.agent.gate.revokeSession()),
      'wrong-code',
      /replaced/,
    ],
  ])('ends with a clear error when %s', async (_, event, code, message) => {
    const world = await worldOf();
    await world.session(async (device) => {
      const stream = await openTo(device, 'echo');
      await event(world);
      expect(await failureOf(stream.read())).toMatchObject({ code, message: expect.stringMatching(message) });
    });
  });
});
