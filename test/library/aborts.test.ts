import { seededRandom, sleep } from '@nuskit/protocol';
import { describe, expect, it } from 'vitest';
import { abortAtRandom, OPERATIONS, withScene } from '../support/aborts.ts';
import { createSite } from '../support/fleet/site.ts';
import { VirtualClock } from '../support/virtual-clock.ts';
import { BAD_LINK } from '../support/world.ts';

const ROUNDS = Number(process.env.ROUNDS ?? 6);

function abortedAfter(ms, clock) {
  const stop = new AbortController();
  clock.after(ms, () => stop.abort());
  return stop.signal;
}

describe('an abort at a random moment', () => {
  it.each(Object.keys(OPERATIONS))('leaves %s reporting what the device did', async (name) => {
    expect(await abortAtRandom(OPERATIONS[name], { rounds: ROUNDS })).toEqual(
      expect.arrayContaining(['done', 'cancelled']),
    );
  });

  it('is tried on every operation of a Device', () =>
    withScene({}, async (device) => {
      const operations = Object.keys(device).filter((key) => typeof device[key] === 'function' && key !== 'close');
      expect(Object.keys(OPERATIONS).map((name) => name.split(' ')[0])).toEqual(expect.arrayContaining(operations));
    }));

  it.each([{ delayMs: 15 }, BAD_LINK])('leaves connect with a device that works, or no link, over %j', async (link) => {
    const chance = seededRandom(Number(process.env.SEED ?? 1));
    const endings = new Set();
    for (let round = 0; round < ROUNDS; round++) {
      await withScene({ link, seed: round + 1 }, async (first, scene) => {
        const usualMs = scene.clock.now();
        await first.close();
        const signal = abortedAfter(((round + chance()) / ROUNDS) * 2.5 * usualMs, scene.clock);
        const device = await scene.connect({ signal }).catch((error) => void endings.add(error.code));
        const { dials } = scene;
        await sleep(2000, scene);
        if (device) endings.add((await device.status().finally(device.close)).hostname);
        await Promise.all(scene.pairs.map(({ client }) => client.closed));
        expect(scene.dials).toBe(dials);
      });
    }
    expect([...endings].sort()).toEqual(['cancelled', 'simulated']);
  });

  it.each([{ delayMs: 15 }, BAD_LINK])('leaves a fleet run reporting what each device did, over %j', async (link) => {
    const chance = seededRandom(Number(process.env.SEED ?? 1));
    const seen = new Set();
    for (let round = 0; round < ROUNDS; round++) {
      const clock = new VirtualClock();
      const site = await createSite({ clock, count: 4, joinMs: 1000, link });
      site.devices[1].onLink = (pair) => site.devices[1].connections === 1 && clock.after(chance() * 1500, pair.cut);
      const signal = abortedAfter(((round + chance()) / ROUNDS) * 5000, clock);
      const { results } = await clock.run(() => site.provision({ signal, concurrency: 2 }));
      await clock.advance(20_000);
      for (const [at, { status }] of results.entries()) {
        const isApplied = (await site.devices[at].system.hostname.get()) === site.rows[at].setup.hostname;
        const truthful = [isApplied ? 'done' : 'not-tried', ...(at === 1 ? ['unknown'] : [])];
        expect(truthful, `round ${round}, row ${at}`).toContain(status);
        seen.add(status);
      }
      expect(site.adapters[0].pairs.size).toBe(0);
    }
    expect([...seen]).toEqual(expect.arrayContaining(['done', 'not-tried']));
  });
});
