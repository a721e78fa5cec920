// Aborts one operation of a `Device` at a random moment, and compares what it reported with what the device did.
import { connectOver } from '@nuskit/client/portable';
import { createSimulatedDevice, defineMethod } from '@nuskit/peripheral/portable';
import { createMemoryLinks, NuskitError, seededRandom, sleep } from '@nuskit/protocol';
import { expect } from 'vitest';
// The agent loads these on first use, and virtual time would not wait for that.
import '../../packages/peripheral/src/agent/diagnosis/diagnose.ts';
import '../../packages/peripheral/src/agent/rescue-requests.ts';
import { memoryInbox } from './memory-inbox.ts';
import { VirtualClock } from './virtual-clock.ts';
import { BAD_LINK, CODE, HOME, OLD, seededBytes } from './world.ts';

export const TODAY = { connectOver, createSimulatedDevice, defineMethod };
export const SLOW_LINK = { mtu: 247, packetsPerSecond: 20, delayMs: 30 };
const LINKS = [{ delayMs: 15 }, BAD_LINK, SLOW_LINK];

/** Runs `work` with a connected device, in virtual time. `agent` and `client` may be those of a release. */
export function withScene({ agent: side = TODAY, client = TODAY, link = { delayMs: 15 }, seed = 1 }, work) {
  const [clock, random] = [new VirtualClock(), seededBytes(seed)];
  const scene = { clock, files: memoryInbox(), pairs: [], dials: 0, isInRange: true, blinks: 0, runs: 0, reboots: 0 };
  const handlers = {
    heedful: async (_, { signal }) => (await sleep(400, { clock, signal }), ++scene.runs),
    heedless: async (ms) => (await sleep(ms ?? 400, { clock }), ++scene.runs),
    large: (size) => (scene.runs++, 'x'.repeat(size)),
    custom: (input) => scene.handler(input),
  };
  scene.start = async () => {
    scene.agent = await side.createSimulatedDevice({
      ...{ name: 'mast-3', code: CODE, clock, random: seededBytes(seed + 1), files: scene.files },
      networks: [OLD, { ...HOME, joinMs: 600 }],
      methods: new Map(Object.entries(handlers).map(([name, handler]) => [name, side.defineMethod({ handler })])),
      log: (_, line) => (scene.reboots += Number(line.startsWith('reboot: restarting'))),
      identify: () => (scene.blinks++, sleep(200, { clock })),
    });
  };
  scene.cut = () => scene.pairs.at(-1)?.cut();
  async function dial(signal) {
    scene.dials++;
    await sleep(20, { clock, signal });
    if (!scene.isInRange) throw new NuskitError('device-not-found', 'Gone.', '');
    scene.pairs.push(createMemoryLinks({ ...link, clock, seed: seed * 100 + scene.pairs.length }));
    scene.agent.gate.accept(scene.pairs.at(-1).device);
    return scene.pairs.at(-1).client;
  }
  scene.connect = (options) => client.connectOver(dial, { code: CODE, clock, random, ...options });
  return clock.run(async () => {
    await scene.start();
    const device = await scene.connect();
    try {
      return await work(device, scene);
    } finally {
      await device.close();
      await scene.agent.close();
    }
  });
}

const isOn = async (device, { ssid }) => (await device.status()).wifi.ssid === ssid;
const runsOf = (_, { runs }) => runs;

/** `effect` gives how often the device did it. An operation without one changes nothing. */
export const OPERATIONS = {
  status: { run: (device, options) => device.status(options) },
  networks: { run: (device, options) => device.networks(options) },
  diagnose: { run: (device, options) => device.diagnose(options) },
  savedNetworks: { run: (device, options) => device.savedNetworks(options) },
  outcome: {
    async prepare(device, scene) {
      scene.change = device.provision(HOME, { requestId: 'ab'.repeat(16) });
      await new Promise((resolve) => device.progress.subscribe(resolve));
    },
    run: (device, options) => device.outcome('ab'.repeat(16), options),
    check: async (_, { change }) => expect((await change).wifi.ssid).toBe(HOME.ssid),
  },
  identify: { run: (device, options) => device.identify(options), effect: (_, { blinks }) => Math.min(blinks, 1) },
  reboot: { run: (device, options) => device.reboot(options), effect: (_, { reboots }) => reboots },
  'networks with a country': {
    run: (device, options) => device.networks({ country: 'NZ', ...options }),
    effect: async (device) => Number((await device.status()).country === 'NZ'),
  },
  provision: {
    prepare: (device) => device.provision(OLD),
    run: (device, options) => device.provision({ ...HOME, hostname: 'moved' }, options),
    async effect(device) {
      const isMoved = (await device.status()).hostname === 'moved';
      expect(await isOn(device, isMoved ? HOME : OLD)).toBe(true);
      return Number(isMoved);
    },
  },
  forget: {
    prepare: (device) => device.provision(OLD),
    run: async (device, options) => expect(await device.forget(OLD.ssid, options)).toBe(1),
    effect: async (device) => 1 - (await device.savedNetworks()).length,
  },
  push: {
    run: (device, options) => device.push('first', seededBytes(5)(2500), options),
    effect: (_, { files }) => Number(files.files.has('first')),
    isNeverUnknown: true,
  },
  'call of a method that stops': { run: (device, options) => device.call('heedful', null, options), effect: runsOf },
  'call of a method that goes on': { run: (device, options) => device.call('heedless', null, options), effect: runsOf },
};

/** Gives how each round ended: `done`, or an error's code. `mayBeUnknown` allows for an agent that cannot say. */
export async function abortAtRandom(operation, { rounds, mayBeUnknown = false, ...sides }) {
  const { prepare, run, effect, check, isNeverUnknown } = operation;
  const chance = seededRandom(Number(process.env.SEED ?? 1));
  const endings = new Set();
  for (const link of LINKS) {
    const usualMs = await withScene({ ...sides, link }, async (device, scene) => {
      await prepare?.(device, scene);
      const startedAt = scene.clock.now();
      await run(device, {});
      return scene.clock.now() - startedAt;
    });
    for (let round = 0; round < rounds; round++) {
      // The rounds are spread from before the start to after the end.
      const abortMs = ((round + chance()) / rounds) * 1.4 * usualMs - 0.15 * usualMs;
      const cutMs = (rounds - round) % 2 === 0 ? chance() * usualMs : undefined;
      const where = JSON.stringify({ link, round, abortMs, cutMs });
      await withScene({ ...sides, link, seed: round + 1 }, async (device, scene) => {
        const { clock } = scene;
        await prepare?.(device, scene);
        const stop = new AbortController();
        if (round === 0) stop.abort();
        clock.after(abortMs, () => stop.abort());
        if (cutMs !== undefined) clock.after(cutMs, scene.cut);
        const ending = await run(device, { signal: stop.signal }).then(
          () => 'done',
          (error) => error.code ?? Promise.reject(error),
        );
        endings.add(ending);
        const isUnknowable = effect && !isNeverUnknown && (mayBeUnknown || cutMs !== undefined);
        expect(['done', 'cancelled', ...(isUnknowable ? ['outcome-unknown'] : [])], where).toContain(ending);

        await sleep(12_000, { clock });
        await check?.(device, scene);
        if (!effect) return device.status();
        const truthful = { done: [1], cancelled: [0], 'outcome-unknown': [0, 1] }[ending];
        expect(truthful, `${ending} at ${where}`).toContain(await effect(device, scene));
      });
    }
  }
  return [...endings];
}
