import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { acceptChannel, createMemoryLinks, DEAD_PEER_MS, fromUtf8, openChannel, toHex } from '@nuskit/protocol';
import { VirtualClock } from '../../../test/support/virtual-clock.ts';
import { failureOf, seededBytes } from '../../../test/support/world.ts';
import { decodeControl, encodeControl } from '../src/channel/packet.ts';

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
