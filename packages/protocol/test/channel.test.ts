import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { acceptChannel, createMemoryLinks, DEAD_PEER_MS, fromUtf8, openChannel, toHex } from '@nuskit/protocol';
import { VirtualClock } from '../../../test/support/virtual-clock.ts';
import { failureOf, seededBytes } from '../../../test/support/world.ts';
import { describeStats } from '../src/channel/describe-stats.ts';
import { decodeControl, encodeControl } from '../src/channel/packet.ts';
import { cutIntoPieces } from '../src/channel/pieces.ts';

async function connect(conditions = {}) {
  const clock = new VirtualClock();
  const pair = createMemoryLinks({ clock, delayMs: 10, ...conditions });
  const random = seededBytes(conditions.seed ?? 1);
  const [far, near] = await clock.run(
    Promise.all([acceptChannel(pair.device, { clock }), openChannel(pair.client, { clock, random })]),
  );
  return { clock, pair, near, far, random };
}

function collect(channel) {
  const messages = [];
  channel.messages.subscribe((message) => messages.push(toHex(message)));
  return messages;
}

const mtus = fc.oneof(fc.constantFrom(21, 23, 247, 517), fc.integer({ min: 21, max: 517 }));
const share = (most) => fc.nat(most).map((percent) => percent / 100);

describe('the channel', () => {
  it('delivers every message once and in order, both ways, whatever the link does and however its MTU moves', () =>
    fc.assert(
      fc.asyncProperty(
        fc.record({ mtu: mtus, loss: share(30), duplication: share(20), jitterMs: fc.nat(60), seed: fc.nat() }),
        fc.array(fc.tuple(fc.boolean(), fc.oneof(fc.nat(40), fc.nat(9000))), { maxLength: 8 }),
        fc.array(fc.tuple(fc.nat(600), mtus), { maxLength: 3 }),
        async (conditions, plan, changes) => {
          const { clock, pair, near, far, random } = await connect(conditions);
          for (const [at, mtu] of changes) clock.after(at, () => pair.change({ mtu }));
          const received = [collect(far), collect(near)];
          const sent = [[], []];
          for (const [isBack, size] of plan) {
            const message = random(size);
            sent[Number(isBack)].push(toHex(message));
            (isBack ? far : near).send(message);
          }
          while (received.flat().length < plan.length && near.isOpen) await clock.advance(1000);
          expect(received).toEqual(sent);
          expect(await clock.run(near.close())).toBeUndefined();
          await clock.advance(DEAD_PEER_MS + 1000);
          expect(far.isOpen).toBe(false);
          expect(clock.pendingTimers).toBe(0);
        },
      ),
      { numRuns: 150 },
    ));

  it('carries the largest message through many wraps of the sequence number', async () => {
    const { clock, near, far, random } = await connect({ mtu: 23, loss: 0.1, duplication: 0.1, jitterMs: 20 });
    const [received, message] = [collect(far), random(65_536)];
    near.send(message);
    await clock.run(near.close());
    expect(received).toEqual([toHex(message)]);
    expect(() => near.send(new Uint8Array(70_000))).toThrow(RangeError);
  });

  it.each([
    [23, 19],
    [247, 242],
  ])('at MTU %i puts %i bytes in a packet, and sends nothing twice on a clean link', async (mtu, payload) => {
    let count = 0;
    const { clock, near, far } = await connect({ mtu, onPacket: (packet) => packet[0] < 0xf0 && count++ });
    collect(far);
    near.send(new Uint8Array(10_000));
    await clock.run(near.close());
    expect(count).toBe(Math.ceil(10_002 / payload));
  });

  it('opens with packets that cannot be taken for text', async () => {
    const starts = [];
    await connect({ mtu: 23, onPacket: (packet) => starts.push(packet[0]) });
    expect(starts.length).toBeGreaterThan(1);
    for (const first of starts) expect(fromUtf8(Uint8Array.of(first, 0x80, 0x80, 0x80))).toBeUndefined();
  });

  it('holds a sender back to its window, and tells it when there is room', async () => {
    let count = 0;
    const { clock, pair, near, far } = await connect({ mtu: 23, onPacket: (packet) => packet[0] < 0xf0 && count++ });
    collect(far);
    pair.change({ loss: 1 });
    near.send(new Uint8Array(60_000));
    let hasRoom = false;
    const room = near.send(new Uint8Array(60_000)).then(() => (hasRoom = true));
    await clock.advance(50);
    expect(count).toBeLessThanOrEqual(60);
    expect(hasRoom).toBe(false);
    pair.change({ loss: 0 });
    await clock.run(room);
    expect(near.isOpen).toBe(true);
  });

  it('keeps messages for a late subscriber', async () => {
    const { clock, near, far } = await connect();
    for (let index = 0; index < 200; index++) near.send(Uint8Array.of(index));
    await clock.advance(2000);
    const received = collect(far);
    await clock.run(near.close());
    expect(received).toEqual(Array.from({ length: 200 }, (_, index) => toHex(Uint8Array.of(index))));
  });

  it('stays open through a long silence, and notices a dead peer in bounded time', async () => {
    const { clock, pair, near, far } = await connect({ loss: 0.3 });
    await clock.advance(600_000);
    expect([near.isOpen, far.isOpen]).toEqual([true, true]);
    pair.change({ loss: 1 });
    const faults = await clock.run(Promise.all([near.closed, far.closed]), DEAD_PEER_MS + 600);
    expect(faults.map(({ code }) => code)).toEqual(['link-lost', 'link-lost']);
  });

  it('gives up on a peer that answers probes and never finishes its message', async () => {
    const { clock, pair, far } = await connect({ mtu: 23 });
    pair.client.send(Uint8Array.of(0, 100, 1, 2, 3));
    expect((await clock.run(far.closed, 40_000)).message).toMatch(/no data has got through/);
  });

  it('ends at once when a length is over the limit', async () => {
    const { clock, pair, far } = await connect({ mtu: 23 });
    pair.client.send(Uint8Array.of(0, 0xff, 0xff, 0x7f));
    expect((await clock.run(far.closed, 100)).code).toBe('protocol-error');
  });

  it("ignores another session's busy, reset and close", async () => {
    const { clock, pair, near } = await connect();
    for (const kind of ['busy', 'reset', 'close']) pair.device.send(encodeControl({ kind, nonce: 7 }));
    await clock.advance(1000);
    expect(near.isOpen).toBe(true);
  });

  it('says that nobody answered, or that it was cancelled, and leaves no timer', async () => {
    const clock = new VirtualClock();
    const { client } = createMemoryLinks({ clock });
    expect((await clock.run(failureOf(openChannel(client, { clock })), DEAD_PEER_MS + 1000)).code).toBe(
      'device-not-found',
    );
    const stop = new AbortController();
    clock.after(100, () => stop.abort());
    expect((await clock.run(failureOf(openChannel(client, { clock, signal: stop.signal })))).code).toBe('cancelled');
    await clock.advance(1);
    expect(clock.pendingTimers).toBe(0);
  });
});

describe('a queue that drops', () => {
  it('loses no message either way, with any other fault', () =>
    fc.assert(
      fc.asyncProperty(
        fc.record({
          mtu: mtus,
          queueLimit: fc.integer({ min: 2, max: 30 }),
          packetsPerSecond: fc.constantFrom(10, 50, 1000),
          loss: share(15),
          jitterMs: fc.nat(40),
          seed: fc.nat(),
        }),
        async (conditions) => {
          const { clock, near, far, random } = await connect(conditions);
          const [there, back] = [random(conditions.mtu * 70), random(conditions.mtu * 20)];
          const received = [collect(far), collect(near)];
          near.send(there);
          far.send(back);
          while (received.flat().length < 2 && near.isOpen) await clock.advance(1000);
          expect(received).toEqual([[toHex(there)], [toHex(back)]]);
        },
      ),
      { numRuns: 40, seed: 1 },
    ));

  it('slows the sender to the pace of the link, and lets it speed up when the link does', async () => {
    const { clock, pair, near, far } = await connect({ packetsPerSecond: 20, queueLimit: 4 });
    collect(far);
    for (let count = 0; count < 8; count++) near.send(new Uint8Array(60_000));
    await clock.advance(8000);
    expect(near.stats.pace).toBeGreaterThan(16);
    expect(near.stats.pace).toBeLessThan(25);
    expect(describeStats(near.stats)).toMatch(/slowed to \d+ packets a second/);
    pair.change({ packetsPerSecond: 200 });
    await clock.advance(6000);
    expect(near.stats.pace).toBeGreaterThan(150);
  });

  it('passes every fragment of a packet that no longer fits', async () => {
    const { clock, pair, near, far, random } = await connect({ packetsPerSecond: 50, queueLimit: 4 });
    const [received, message] = [collect(far), random(200)];
    pair.change({ loss: 1 });
    near.send(message);
    pair.change({ loss: 0, mtu: 23 });
    await clock.run(near.close());
    expect(received).toEqual([toHex(message)]);
  });

  it('is given each piece first in its turn', () => {
    for (let count = 1; count <= 40; count++) {
      const attempts = Array.from({ length: count }, (_, at) => cutIntoPieces(new Uint8Array(count), 8, at));
      expect(new Set(attempts.map(([first]) => first.offset)).size).toBe(count);
    }
  });
});

it('counts the packets that were sent, sent again and received, and measures the round trip', async () => {
  let copies = 0;
  const onPacket = (packet, from) => from === 'client' && packet[0] < 0xf0 && copies++;
  const { clock, pair, near, far } = await connect({ delayMs: 40, onPacket });
  collect(far);
  near.send(new Uint8Array(242 * 20 - 2));
  await clock.advance(1000);
  expect(near.stats).toMatchObject({ packetsSent: 20, packetsResent: 0, roundTripMs: 80, pace: undefined });
  pair.change({ loss: 0.1, duplication: 0.1 });
  near.send(new Uint8Array(242 * 60 - 2));
  await clock.run(near.close());
  expect(copies).toBeGreaterThan(80);
  expect(near.stats).toMatchObject({ packetsSent: copies, packetsResent: copies - 80, packetsReceived: 0 });
  expect(far.stats.duplicatesReceived).toBeGreaterThan(0);
  expect(far.stats.packetsReceived - far.stats.duplicatesReceived).toBe(80);
});

describe('a link that closes inside its own send', () => {
  // A whole life: the opening, data and acks both ways, losses, probes in a silence, and the goodbye.
  async function live(side, closeAt) {
    const clock = new VirtualClock();
    let count = 0;
    const onPacket = (_, from) => from === side && count++ === closeAt && pair[side].close();
    const pair = createMemoryLinks({ clock, delayMs: 10, loss: 0.1, packetsPerSecond: 100, queueLimit: 4, onPacket });
    async function use(opening) {
      const channel = await opening;
      collect(channel);
      await channel.send(new Uint8Array(4000));
      await Promise.race([channel.closed, new Promise((resolve) => clock.after(8000, resolve))]);
      await channel.close();
    }
    const ends = [acceptChannel(pair.device, { clock }), openChannel(pair.client, { clock, random: seededBytes(1) })];
    await clock.run(Promise.allSettled(ends.map(use)));
    await clock.advance(10_000);
    return { count, timers: clock.pendingTimers };
  }

  it.each(['client', 'device'])('leaves no timer, at whichever packet of the %s', async (side) => {
    const { count } = await live(side, -1);
    expect(count).toBeGreaterThan(20);
    for (let closeAt = 0; closeAt < count; closeAt++) expect((await live(side, closeAt)).timers, `${closeAt}`).toBe(0);
  });

  async function connectFragile() {
    const fragile = {};
    const connected = await connect({ mtu: 21, onPacket: (_, from) => fragile[from]?.close() });
    Object.assign(fragile, connected.pair);
    return connected;
  }

  it('leaves no sender waiting for room', async () => {
    const { clock, near } = await connectFragile();
    await clock.run(near.send(new Uint8Array(near.maxMessageSize)), 100);
    expect((await near.closed).code).toBe('link-lost');
  });

  it('keeps the fault that the channel was aborted with', async () => {
    const { near } = await connectFragile();
    const fault = new Error('on purpose');
    near.abort(fault);
    expect(await near.closed).toBe(fault);
  });
});

describe('control packets', () => {
  it('decode to nothing, or to something that encodes to the same bytes', () =>
    fc.assert(
      fc.property(fc.integer({ min: 0xf0, max: 0xff }), fc.array(fc.oneof(fc.nat(3), fc.nat(255))), (first, rest) => {
        const packet = Uint8Array.of(first, ...rest);
        const control = decodeControl(packet);
        const encoded = control ? encodeControl(control) : new Uint8Array(0);
        expect(encoded).toEqual(packet.subarray(0, encoded.length));
      }),
      { numRuns: 3000 },
    ));
});
