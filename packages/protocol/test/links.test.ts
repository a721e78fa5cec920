// Whole sessions over links that are slow, out of order, lossy or short of room, and with peers that are small or of the release.
import { beforeAll, describe, expect, it } from 'vitest';
import { connectOver } from '@nuskit/client/portable';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { createMemoryLinks } from '@nuskit/protocol';
import { memoryInbox } from '../../../test/support/memory-inbox.ts';
import { FIRST_RELEASE, hasReleases, loadRelease } from '../../../test/support/released.ts';
import { VirtualClock } from '../../../test/support/virtual-clock.ts';
import { CODE, failureOf, HOME, seededBytes, SSH_KEY } from '../../../test/support/world.ts';
import { MessageReader } from '../src/channel/message-stream.ts';
import { decodeControl, isData } from '../src/channel/packet.ts';

const TODAY = { connectOver, createSimulatedDevice };
const FILE = seededBytes(7)(10_240);
const TASKS = {
  provision: async (device) => expect((await device.provision(HOME)).wifi.connected).toBe(true),
  async push(device, { files }) {
    await device.push('file', FILE);
    expect(files.get('file')).toEqual(FILE);
  },
};

/** Runs `work` over one link, with no reconnecting, and gives the packets that each side sent. */
async function session(work, { client = TODAY, agent = TODAY, networks = [HOME], prepare, ...conditions }) {
  const [clock, random, files] = [new VirtualClock(), seededBytes(1), memoryInbox()];
  const sent = { client: [], device: [] };
  const onPacket = (packet, from) => sent[from].push(packet);
  const pair = createMemoryLinks({ clock, delayMs: 10, onPacket, ...conditions });
  prepare?.(pair, clock);
  const { gate } = await agent.createSimulatedDevice({ name: 'pole', code: CODE, networks, clock, random, files });
  gate.accept(pair.device);
  await clock.run(async () => {
    const device = await client.connectOver(async () => pair.client, { code: CODE, clock, random });
    await work(device, files, clock).finally(() => device.close());
  });
  const openings = sent.client.map(decodeControl).filter((control) => control?.kind === 'open');
  expect(new Set(openings.map(({ nonce }) => nonce)).size).toBe(1);
  return { ...sent, count: pair.stats.sent, lost: pair.stats.lost, ms: clock.now() };
}

describe.each([23, 247])('at MTU %i', (mtu) => {
  it.each([20, 60, 140])('a link that reorders by up to %i ms costs a push few more packets', async (jitterMs) => {
    const ordered = await session(TASKS.push, { mtu });
    for (const seed of [1, 2, 3]) {
      const { client } = await session(TASKS.push, { mtu, jitterMs, seed });
      expect(client.length / ordered.client.length).toBeLessThanOrEqual(1.1);
    }
  });

  it.each(['provision', 'push'])('a slow link costs a %s few more packets', async (task) => {
    const unpaced = await session(TASKS[task], { mtu });
    for (const packetsPerSecond of [10, 3]) {
      const { count } = await session(TASKS[task], { mtu, packetsPerSecond });
      expect(count / unpaced.count).toBeLessThanOrEqual(1.15);
    }
  });

  it.each([
    [20, 20_000],
    [20, 10_000],
    [200, 20_000],
  ])('at %i packets a second, a short queue costs a push of %i bytes little time', async (packetsPerSecond, size) => {
    const times = [];
    async function push(device, _, clock) {
      const start = clock.now();
      await device.push('file', new Uint8Array(mtu === 23 ? size / 4 : size));
      times.push(clock.now() - start);
    }
    const unbounded = await session(push, { mtu, packetsPerSecond });
    for (const queueLimit of [3, 4, 8, 20]) {
      const { client, lost } = await session(push, { mtu, packetsPerSecond, queueLimit });
      expect(lost).toBeGreaterThan(0);
      expect(times.at(-1) / times[0]).toBeLessThanOrEqual(1.5);
      // The first flight is lost before anything can be known.
      expect(client.length).toBeLessThanOrEqual(1.25 * unbounded.client.length + 48);
    }
  });

  it.each([2, 3, 4])('a stack that buffers %i writes connects, provisions and takes a file', async (queueLimit) => {
    for (const task of Object.values(TASKS)) await session(task, { mtu, packetsPerSecond: 50, queueLimit });
  });

  it('a link that slows down in the middle of a push is not flooded', async () => {
    const prepare = (pair, clock) => clock.after(mtu === 23 ? 150 : 30, () => pair.change({ packetsPerSecond: 3 }));
    const push = (device) => device.push('file', new Uint8Array(mtu * 400));
    const [steady, slowed] = [await session(push, { mtu }), await session(push, { mtu, prepare })];
    expect(slowed.count / steady.count).toBeLessThanOrEqual(1.15);
  });
});

it.each([1, 2, 3])('a link that has lost packets, and then slows down, is not flooded (seed %i)', async (seed) => {
  const link = { mtu: 23, loss: 0.02, seed };
  const prepare = (pair) => {
    const send = pair.client.send.bind(pair.client);
    pair.client.send = (packet) => {
      if (pair.stats.sent > 400) pair.change({ packetsPerSecond: 3 });
      send(packet);
    };
  };
  const [steady, slowed] = [await session(TASKS.push, link), await session(TASKS.push, { ...link, prepare })];
  expect(slowed.client.length / steady.client.length).toBeLessThanOrEqual(1.15);
});

it("tells `trace`, for --verbose, the channel's statistics when the session ends", async () => {
  const steps = [];
  const client = {
    connectOver: (dial, options) => connectOver(dial, { ...options, trace: (step) => steps.push(step) }),
  };
  const sent = await session(TASKS.push, { client, packetsPerSecond: 20, queueLimit: 4 });
  const packets = sent.client.filter(isData);
  const again = packets.length - new Set(packets.map(([, low]) => low)).size;
  expect(steps.at(-1)).toMatch(/^channel: round trip \d+ ms, .*, window \d+, slowed to \d+ packets a second/);
  expect(steps.at(-1)).toContain(`packets sent ${packets.length} (${again} again)`);
});

/**
 * Makes one end of a link into that of a microcontroller: its greeting announces limits, and it keeps no packet that
 * comes out of order. Notes how far the other end goes past what was acknowledged, and the size of its messages.
 */
function small(side, { windowCode = 0, messageCode = 0 }) {
  const seen = { inFlight: 0, longest: 0 };
  function prepare(pair) {
    const [end, other] = [pair[side], pair[side === 'device' ? 'client' : 'device']];
    const [send, deliver, sendOther] = [end.send.bind(end), end.deliver.bind(end), other.send.bind(other)];
    const reader = new MessageReader();
    let [next, acknowledged] = [0, 0];
    const indexOf = (packet) => (packet[0] << 8) | packet[1];
    end.send = (packet) => {
      const control = decodeControl(packet);
      if (control?.piece?.offset === 0) packet[7] = (packet[7] & 1) | (windowCode << 1) | (messageCode << 4);
      acknowledged = control?.next ?? acknowledged;
      send(packet);
    };
    end.deliver = (packet) => {
      if (isData(packet) && indexOf(packet) > next) return;
      if (isData(packet) && indexOf(packet) === next) {
        next++;
        for (const { length } of reader.read(packet.subarray(2))) seen.longest = Math.max(seen.longest, length);
      }
      deliver(packet);
    };
    other.send = (packet) => {
      if (isData(packet)) seen.inFlight = Math.max(seen.inFlight, indexOf(packet) + 1 - acknowledged);
      sendOther(packet);
    };
  }
  return { seen, prepare };
}

describe('a small peer', () => {
  it.each([
    [1, 1, 1, 512],
    [3, 3, 4, 2048],
  ])(
    'with the codes %i and %i gets %i packets at a time, and messages of %i bytes',
    async (windowCode, messageCode, window, size) => {
      const { seen, prepare } = small('device', { windowCode, messageCode });
      await session(TASKS.push, { prepare, loss: 0.1 });
      expect(seen.inFlight).toBe(window);
      expect(seen.longest).toBeLessThanOrEqual(size);
      expect(seen.longest).toBeGreaterThan(size - 64);
    },
  );

  it('that announces no limit, and keeps nothing out of order, still gets a file over a lossy link', async () => {
    const { seen, prepare } = small('device', {});
    await session(TASKS.push, { prepare, loss: 0.1 });
    expect(seen.inFlight).toBeGreaterThan(32);
  });

  it('is sent no request that it has no room for, and the session goes on', async () => {
    const { seen, prepare } = small('device', { messageCode: 1 });
    const sshKeys = Array.from({ length: 8 }, (_, at) => `${SSH_KEY}${at}`);
    await session(
      async (device) => {
        const error = await failureOf(device.provision({ ...HOME, sshKeys }));
        expect(error).toMatchObject({ code: 'invalid-input', message: expect.stringContaining('room for 496') });
        await TASKS.provision(device);
      },
      { prepare },
    );
    expect(seen.longest).toBeLessThanOrEqual(512);
  });

  it('is told, as a client, when a result does not fit', async () => {
    const { seen, prepare } = small('client', { windowCode: 1, messageCode: 1 });
    const networks = [HOME, ...Array.from({ length: 30 }, (_, at) => ({ ssid: `Neighbour ${at}` }))];
    await session(
      async (device) => {
        expect((await failureOf(device.networks())).message).toMatch(/the client has room for 496/);
        await TASKS.provision(device);
      },
      { prepare, networks },
    );
    expect(seen.inFlight).toBe(1);
    expect(seen.longest).toBeLessThanOrEqual(512);
  });
});

describe.skipIf(!hasReleases).each(['client', 'agent'])('a released %s', (role) => {
  let release;
  beforeAll(async () => (release = await loadRelease(FIRST_RELEASE)));

  const LINKS = [{}, { jitterMs: 140 }, { loss: 0.1, jitterMs: 30 }, { packetsPerSecond: 10 }];
  it.each(LINKS)("works with today's other end over %o", async (link) => {
    for (const mtu of [23, 247]) {
      for (const task of Object.values(TASKS)) await session(task, { [role]: release, mtu, ...link });
    }
  });

  it("works with today's other end over a short queue", async () => {
    const link = { mtu: 247, packetsPerSecond: 20, queueLimit: 4 };
    const before = await session(TASKS.push, { client: release, agent: release, ...link });
    const mixed = await session(TASKS.push, { [role]: release, ...link });
    // It is the sender that slows down, so only today's client gains time.
    expect(mixed.ms / before.ms).toBeLessThanOrEqual(role === 'agent' ? 0.5 : 1.1);
  });

  it('sends no more over a slow link than it did with a released other end', async () => {
    for (const mtu of [23, 247]) {
      const link = { mtu, packetsPerSecond: 10 };
      const before = await session(TASKS.push, { client: release, agent: release, ...link });
      const mixed = await session(TASKS.push, { [role]: release, ...link });
      expect(mixed.count).toBeLessThanOrEqual(before.count);
    }
  });

  it("ignores a small peer's limits, and gets through all the same", async () => {
    const { seen, prepare } = small(role === 'client' ? 'device' : 'client', { windowCode: 1, messageCode: 1 });
    await session(TASKS.provision, { [role]: release, prepare });
    expect(seen.inFlight).toBeGreaterThan(1);
  });
});
