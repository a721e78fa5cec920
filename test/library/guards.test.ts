// What a peer without the code, or one between the two ends, can and cannot do.
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { createAgent } from '@nuskit/peripheral/portable';
import { concat, DEAD_PEER_MS, decodeCbor, encodeCbor, fromHex, METHODS, openSession, utf8 } from '@nuskit/protocol';
import { firstValueFrom } from 'rxjs';
import { sendOpening } from '../../packages/protocol/src/channel/opener.ts';
import { createWorld, failureOf, HOME, seededBytes } from '../support/world.ts';

const WRONG = 'WR0N-GC0D';
const BASE_POINT = fromHex('e2f2ae0a6abc4e71a884a961c500515f58e30b6aa582dd8db6a65945e08d2d76');
const hello = (point = BASE_POINT, data = [1, 1, 0]) => concat(new Uint8Array(16), point, Uint8Array.from(data));

const guess = (world, peer, code = WRONG) =>
  failureOf(world.session(() => {}, { code, dial: () => world.dial({ peer }) }));
const ownerGetsIn = (world) =>
  world.session(async (device) => expect((await device.status()).hostname).toBe('simulated'));

/** A link whose packets pass through `tamper` on their way out. */
function tampered(link, tamper) {
  const send = link.send.bind(link);
  link.send = (packet) => tamper(packet).forEach(send);
  return link;
}

describe('guessing the code', () => {
  it('is throttled after five, by delays that double up to a minute, and never locks the owner out', async () => {
    const world = await createWorld();
    for (let count = 0; count < 5; count++) expect((await guess(world, 'A')).code).toBe('wrong-code');
    const delays = [];
    for (let count = 0; count < 7; count++) {
      const { code, details } = await guess(world, 'A', '7K3M-9XQD');
      expect(code).toBe('throttled');
      delays.push(details.retryAfterMs / 1000);
      await ownerGetsIn(world);
      await world.clock.advance(details.retryAfterMs);
      expect((await guess(world, 'A')).code).toBe('wrong-code');
    }
    expect(delays).toEqual([2, 4, 8, 16, 32, 60, 60]);
  });

  it('is forgiven on success, and success is never slowed', async () => {
    const world = await createWorld();
    for (let round = 0; round < 3; round++) {
      for (let count = 0; count < 4; count++) expect((await guess(world, 'A')).code).toBe('wrong-code');
      await world.session(() => {}, { dial: () => world.dial({ peer: 'A' }) });
    }
    await world.clock.advance(10_000);
    const before = world.clock.now();
    for (let count = 0; count < 20; count++) await ownerGetsIn(world);
    expect(world.clock.now() - before).toBeLessThan(500);
  });

  it('gets one try a second from any number of addresses', async () => {
    const world = await createWorld();
    for (let count = 0; count < 45; count++) expect((await guess(world, `peer ${count}`)).code).toBe('wrong-code');
    expect(world.clock.now()).toBeGreaterThanOrEqual(40_000);
    await ownerGetsIn(world);
  });

  it('counts a peer that takes the answer and leaves', async () => {
    const world = await createWorld();
    for (let count = 0; count < 5; count++) {
      const link = await world.dial({ peer: 'A' });
      await world.clock.run(sendOpening(link, hello(), { clock: world.clock }));
      await link.close();
    }
    expect((await guess(world, 'A')).code).toBe('throttled');
  });
});

describe('one session at a time', () => {
  it('tells a second caller that it is busy, for longer than a dead session lasts', async () => {
    const world = await createWorld();
    const first = await world.clock.run(world.connect());
    expect((await world.clock.run(failureOf(world.connect()))).code).toBe('busy');
    expect(world.clock.now()).toBeGreaterThan(DEAD_PEER_MS);
    expect((await world.clock.run(first.status())).simulated).toBe(true);
  });

  it('lets the next caller in after a goodbye was lost', async () => {
    const world = await createWorld();
    await world.session(() => world.pairs[0].change({ loss: 1 }), {
      dial: async () => Object.assign(await world.dial(), { close: async () => {} }),
    });
    await ownerGetsIn(world);
  });

  it('drops a peer that stalls the handshake, and one that says nothing', async () => {
    const world = await createWorld();
    const silent = await world.dial({ peer: 'silent' });
    await world.clock.run(sendOpening(await world.dial({ peer: 'staller' }), hello(), { clock: world.clock }));
    await ownerGetsIn(world);
    await world.clock.run(silent.closed, 20_000);
  });

  it('lets an idle client go, which comes back by itself', async () => {
    const world = await createWorld();
    const device = await world.clock.run(world.connect());
    await world.clock.advance(6 * 60_000);
    await ownerGetsIn(world);
    expect((await world.clock.run(device.provision(HOME))).wifi.connected).toBe(true);
  });

  it('keeps its session, and a bounded number of links, through a flood of handshakes', async () => {
    const world = await createWorld();
    const device = await world.clock.run(world.connect());
    for (let count = 0; count < 500; count++) {
      sendOpening(await world.dial({ peer: `peer ${count}` }), hello(), { clock: world.clock }).catch(() => {});
    }
    expect((await world.clock.run(device.provision(HOME))).wifi.connected).toBe(true);
    expect(world.pairs[0].device.isOpen).toBe(true);
    expect(world.pairs.filter((pair) => pair.device.isOpen).length).toBeLessThanOrEqual(64);
  });
});

describe('the handshake', () => {
  it.each([
    ['the identity point', hello(new Uint8Array(32)), 0],
    ['bytes that are no point', hello(new Uint8Array(32).fill(0xff)), 0],
    ['a short message', new Uint8Array(20), 0],
    ['only later versions', hello(BASE_POINT, [2, 3, 0]), 1],
    ['the open mode', hello(BASE_POINT, [1, 1, 1]), 2],
  ])('refuses %s', async (_, body, reason) => {
    const world = await createWorld();
    const { channel, answer } = await world.clock.run(sendOpening(await world.dial(), body, { clock: world.clock }));
    expect([channel, answer[0]]).toEqual([undefined, reason]);
  });

  it('answers a later client that also offers this version', async () => {
    const world = await createWorld();
    const body = hello(BASE_POINT, [1, 7, 0, 9, 9]);
    const { answer } = await world.clock.run(sendOpening(await world.dial(), body, { clock: world.clock }));
    expect(answer[48]).toBe(1);
  });

  it('never falls back to open, from either side', async () => {
    const world = await createWorld();
    expect((await failureOf(world.session(() => {}, { code: undefined, open: true }))).code).toBe('code-required');
    const { network, system, clock, agent } = world;
    world.agent = await createAgent({
      identity: agent.identity,
      credential: () => ({ open: true }),
      network,
      system,
      clock,
    });
    expect((await failureOf(world.session(() => {}))).code).toBe('device-is-open');
    const opened = await world.session(
      async (device) => [device.authenticated, (await device.provision(HOME)).wifi.ssid],
      { code: undefined, open: true },
    );
    expect(opened).toEqual([false, 'Home Net']);
    expect(Buffer.from(concat(...world.packets.map(({ packet }) => packet))).includes(HOME.password)).toBe(false);

    // Someone in between rewrites the client's mode, the last byte of its opening, so that the open device answers.
    const dial = async () =>
      tampered(await world.dial(), (packet) => [packet[0] === 0xf8 ? packet.with(-1, 1) : packet]);
    expect((await failureOf(world.session(() => {}, { dial }))).code).toBe('protocol-error');
  });

  it.each(Object.keys(METHODS))('serves no %s before it', async (method) => {
    const world = await createWorld();
    const { channel } = await world.clock.run(sendOpening(await world.dial(), hello(), { clock: world.clock }));
    const replies = [];
    channel.messages.subscribe((message) => replies.push(message));
    const request = encodeCbor({
      id: 0,
      method,
      params: { requestId: new Uint8Array(16), plan: { hostname: 'mine' } },
    });
    for (const message of [request, request]) channel.send(message);
    await world.clock.run(channel.closed, 1000);
    expect(replies).toEqual([]);
    expect(world.logged.join()).not.toMatch(/started/);
  });

  it("does not take the device's own confirmation reflected back", async () => {
    const world = await createWorld();
    const { channel, answer } = await world.clock.run(sendOpening(await world.dial(), hello(), { clock: world.clock }));
    channel.send(answer.subarray(32, 48));
    await world.clock.run(channel.closed, 1000);
    expect(world.logged.join()).not.toMatch(/started/);
  });
});

describe('a session', () => {
  async function rawSession(world) {
    const link = await world.dial();
    const { channel } = await world.clock.run(openSession(link, { code: '7K3M9XQD' }, { clock: world.clock }));
    const replies = [];
    channel.messages.subscribe((message) => replies.push(decodeCbor(message)));
    const ask = async (message) => (channel.send(encodeCbor(message)), await world.clock.advance(50), replies.at(-1));
    return { link, channel, replies, ask };
  }

  it('cannot be replayed whole', async () => {
    const world = await createWorld();
    await world.session((device) => device.provision({ hostname: 'first' }));
    const recorded = world.packets.filter(({ from }) => from === 'client');
    const link = await world.dial();
    for (const { packet } of recorded) link.send(packet);
    await world.clock.advance(1000);
    expect(world.logged.filter((line) => /started/.test(line))).toHaveLength(1);
    await world.session((device) => device.status());
  });

  it.each(['client', 'device'])("ends on the %s's message sent to the device again", async (sender) => {
    const world = await createWorld();
    const { link, channel, replies, ask } = await rawSession(world);
    await ask({ id: 0, method: 'saved' });
    const { packet } = world.packets.findLast((sent) => sent.from === sender && sent.packet[0] === 0);
    link.send(packet.with(1, 2));
    await world.clock.run(channel.closed, 1000);
    expect(replies).toHaveLength(1);
    expect(world.logged.at(-1)).toMatch(/damaged or forged/);
  });

  it('has a key for each direction, so a first message cannot be reflected', async () => {
    const world = await createWorld();
    const { channel, replies } = await rawSession(world);
    await world.clock.advance(50);
    world.pairs[0].change({ loss: 1 });
    channel.send(encodeCbor({ id: 0, result: {} }));
    world.pairs[0].change({ loss: 0 });
    world.pairs[0].device.send(world.packets.at(-1).packet.with(1, 0));
    expect((await world.clock.run(channel.closed, 1000)).code).toBe('protocol-error');
    expect(replies).toEqual([]);
  });

  it('applies what was sent or nothing, whichever bit is flipped', async () => {
    const flips = fc.record({
      side: fc.constantFrom('client', 'device'),
      nth: fc.nat(8),
      bit: fc.nat(2000),
      mtu: fc.constantFrom(23, 247),
    });
    await fc.assert(
      fc.asyncProperty(flips, async ({ side, nth, bit, mtu }) => {
        const world = await createWorld({ link: { mtu, delayMs: 5 } });
        const join = vi.spyOn(world.network, 'join');
        let count = 0;
        const flip = (packet, at = (bit >> 3) % packet.length) => [
          count++ === nth ? packet.with(at, packet[at] ^ (1 << (bit & 7))) : packet,
        ];
        const dial = async () => (
          await world.dial(),
          tampered(world.pairs.at(-1)[side], flip),
          world.pairs.at(-1).client
        );
        const result = await world.session((device) => device.provision(HOME), { dial }).catch((error) => error);
        // Only a damaged handshake fails for good: it looks like another code, version or mode.
        if (result instanceof Error)
          expect(result.code).toMatch(/^(wrong-code|code-required|unsupported-version|device-is-open|throttled)$/);
        expect(join.mock.calls.map(([, { ssid, password }]) => [ssid, password])).toEqual(
          result instanceof Error ? [] : [[utf8(HOME.ssid), HOME.password]],
        );
      }),
      { numRuns: 150 },
    );
  });

  it('is the only thing that garbage ends', async () => {
    const world = await createWorld();
    const random = seededBytes(3);
    for (const { link } of [await rawSession(world), { link: await world.dial() }]) {
      for (let count = 0; count < 3000; count++)
        link.send(random(1 + (count % 244)).with(0, [0, 0xf8, 0xfa, 0xfc, count][count % 5]));
      await world.clock.advance(100);
    }
    await world.clock.advance(35_000);
    await ownerGetsIn(world);
  });

  it('ignores unknown fields, and names an unknown method or a bad field without its value', async () => {
    const { ask } = await rawSession(await createWorld());
    expect(await ask({ id: 1, method: 'saved', params: { later: 1 }, later: 2 })).toEqual({
      id: 1,
      result: { networks: [] },
    });
    for (const method of ['teleport', 'constructor'])
      expect((await ask({ id: 2, method })).error.code).toBe('unknown-method');
    const plan = { wifi: { ssid: utf8('x'), password: 12345678 } };
    const { error } = await ask({ id: 3, method: 'provision', params: { requestId: new Uint8Array(16), plan } });
    expect(error.code).toBe('invalid-request');
    expect(error.message).toMatch(/^\D*plan\.wifi\.password\D*$/);
  });

  it('validates a plan itself, whatever the client checked', async () => {
    const { ask } = await rawSession(await createWorld());
    const params = { requestId: new Uint8Array(16), plan: { hostname: 'a\nb' } };
    expect((await ask({ id: 1, method: 'provision', params })).error.code).toBe('invalid-input');
  });

  it('is reset at once by an agent that has forgotten it', async () => {
    const world = await createWorld();
    const link = await world.dial();
    link.send(fromHex('fb0a0b0c0d0000'));
    expect(await world.clock.run(firstValueFrom(link.packets))).toEqual(fromHex('ff0a0b0c0d'));
  });
});
