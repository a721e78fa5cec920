import { NuskitError } from '@nuskit/protocol';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { VirtualClock } from '../../support/virtual-clock.ts';
import { BAD_LINK, CODE, failureOf, HOME, OLD } from '../../support/world.ts';
import { createSite } from '../../support/fleet/site.ts';

async function siteOf(count, options) {
  const clock = new VirtualClock();
  const site = await createSite({ clock, count, joinMs: 2000, ...options });
  return Object.assign(site, { run: (runOptions) => clock.run(() => site.provision(runOptions)) });
}

const statuses = ({ results }) => results.map(({ status }) => status);
const changes = ({ devices }) => devices.map((device) => device.changes);

test('the report of 200 devices over bad links matches the state of each', async () => {
  const site = await siteOf(200, { link: BAD_LINK, capacities: [7, 3] });
  const fates = site.devices.map((device, at) => {
    if (at % 7 === 0) device.onLink = (pair) => device.connections === 1 && site.clock.after(1500, pair.cut);
    if (at % 5 === 0) site.rows[at].device = device.address;
    if (at % 23 === 1) return ((site.rows[at].code = CODE), 'wrong-code');
    if (at % 19 === 2) return ((site.rows[at].setup.password = 'incorrect horse'), 'wrong-password');
    if (at % 29 === 3) return ((device.isOn = false), 'device-not-found');
    return undefined;
  });
  const ended = [];
  const { ok, results } = await site.run({ onEvent: ({ kind, index }) => kind === 'result' && ended.push(index) });

  expect(ok).toBe(false);
  expect(results.map(({ error }) => error?.code)).toEqual(fates);
  expect(ended.toSorted((a, b) => a - b)).toEqual(fates.map((_, at) => at));
  for (const [at, device] of site.devices.entries()) {
    const [wifi, hostname, fate] = [await device.network.status(), await device.system.hostname.get(), fates[at]];
    expect(results[at].status).toBe(fate === 'device-not-found' ? 'not-found' : fate ? 'failed' : 'done');
    expect(results[at].addresses).toEqual(wifi.addresses);
    expect([wifi.connected, hostname]).toEqual(fate ? [false, 'simulated'] : [true, results[at].hostname]);
    expect(device.changes).toEqual(fate === 'wrong-password' ? ['failed: wrong-password'] : fate ? [] : ['applied']);
  }
  for (const adapter of site.adapters) {
    expect(adapter).toMatchObject({ discoveries: 1, mostConnecting: 1 });
    expect(adapter.connections).toBeGreaterThan(50);
    expect(adapter.mostLinks).toBeLessThanOrEqual(4);
    expect(adapter.pairs.size).toBe(0);
  }
  expect(JSON.stringify([results, [...site.entries]])).not.toMatch(new RegExp(`horse|${site.devices[0].code}`));
});

describe('resuming', () => {
  test('a run that dies or is interrupted at any moment is finished by the next, and nothing is applied twice', () =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 0, max: 5000 }), fc.boolean(), async (atMs, dies) => {
        const site = await siteOf(4, { link: { delayMs: 40 } });
        const stopping = new AbortController();
        const { openJournal } = site;
        // A dead process records nothing more, and says no goodbye.
        site.openJournal = async () => {
          const journal = await openJournal();
          return { ...journal, append: async (entry) => (dies && stopping.signal.aborted) || journal.append(entry) };
        };
        site.clock.after(atMs, () => {
          if (dies) for (const pair of site.adapters[0].pairs) pair.cut();
          stopping.abort();
        });
        await site.run({ concurrency: 2, signal: stopping.signal });
        site.openJournal = openJournal;
        expect((await site.run()).ok).toBe(true);
        for (const made of changes(site)) expect(made.filter((change) => change === 'applied')).toHaveLength(1);
      }),
      { numRuns: 25 },
    ));

  test('only failed and changed rows are tried again', async () => {
    const site = await siteOf(3);
    site.rows[1].setup.password = 'incorrect horse';
    const first = await site.run();
    site.rows[2].setup = { ...OLD };
    const second = await site.run();
    expect(second.results[0]).toEqual({ ...first.results[0], skipped: true, attempts: 0 });
    expect(changes(site)).toEqual([['applied'], Array(2).fill('failed: wrong-password'), ['applied', 'applied']]);
  });

  test('a device that falls silent after the send is unknown until its outcome is collected', async () => {
    const site = await siteOf(1);
    const [device] = site.devices;
    device.onLink = (pair) => site.clock.after(1000, () => ((device.isOn = false), pair.cut()));
    expect(statuses(await site.run())).toEqual(['unknown']);
    expect(statuses(await site.run())).toEqual(['unknown']);
    Object.assign(device, { isOn: true, onLink: undefined });
    expect(statuses(await site.run())).toEqual(['done']);
    expect(device.changes).toEqual(['applied']);
  });

  test('nothing is sent that the journal could not record', async () => {
    const site = await siteOf(3);
    const append = () => Promise.reject(new NuskitError('state-unusable', 'The disk is full.', ''));
    site.openJournal = async () => ({ salt: '', entries: new Map(), append, close: async () => {} });
    expect(await failureOf(site.run())).toMatchObject({ code: 'state-unusable' });
    expect(changes(site)).toEqual([[], [], []]);
  });
});

describe('adapters', () => {
  test('one that holds a single connection is seldom asked for more, and costs no row an attempt', async () => {
    const site = await siteOf(20, { capacities: [1] });
    expect((await site.run()).ok).toBe(true);
    expect(site.adapters[0].refusals).toBeGreaterThan(0);
    expect(site.adapters[0].refusals).toBeLessThanOrEqual(3);
  });

  test('the others take over from one that is unplugged, and with none left the rows say so', async () => {
    const site = await siteOf(12, { capacities: [4, 4] });
    site.clock.after(1000, () => site.adapters[0].unplug());
    expect((await site.run()).ok).toBe(true);
    expect(changes(site)).toEqual(Array(12).fill(['applied']));

    const lone = await siteOf(3);
    lone.clock.after(3000, () => lone.adapters[0].unplug());
    const { results } = await lone.run({ concurrency: 1 });
    expect(results.map(({ error }) => error?.code)).toEqual([undefined, 'outcome-unknown', 'no-adapter']);
  });
});

describe('a network that keeps failing', () => {
  async function troubledSite() {
    const site = await siteOf(12);
    site.rows.forEach((row, at) => (row.setup = at < 10 ? { ...HOME, password: 'incorrect horse' } : { ...OLD }));
    return site;
  }

  test('holds its other rows back, and no row of another network', async () => {
    const last = await (await troubledSite()).run({ concurrency: 1 });
    expect(statuses(last)).toEqual([...Array(5).fill('failed'), ...Array(5).fill('not-tried'), 'done', 'done']);
  });

  test('is asked about once', async () => {
    const asked = [];
    const last = await (await troubledSite()).run({ concurrency: 1, keepGoing: (trouble) => asked.push(trouble) > 0 });
    expect(asked).toMatchObject([{ ssid: HOME.ssid, failures: 5, remaining: 5, error: { code: 'wrong-password' } }]);
    expect(statuses(last)).toEqual([...Array(10).fill('failed'), 'done', 'done']);
  });

  test('is cleared by a device that was still at work', async () => {
    const site = await siteOf(14);
    for (const row of site.rows.slice(0, 5)) row.setup.password = 'incorrect horse';
    expect(statuses(await site.run({ perAdapter: 8 })).slice(5)).toEqual(Array(9).fill('done'));
  });
});

test('without a limit to the search, a device that is switched on an hour later is taken', async () => {
  const site = await siteOf(2);
  site.devices[1].isOn = false;
  site.clock.after(3_500_000, () => (site.devices[1].isOn = true));
  expect((await site.run({ searchMs: Infinity })).ok).toBe(true);
});

test('a passing fault is retried, and a lasting one is given up', async () => {
  const site = await siteOf(2);
  site.devices[0].onLink = (pair) => site.devices[0].connections <= 3 && pair.cut();
  site.devices[1].onLink = (pair) => pair.cut();
  expect((await site.run()).results).toMatchObject([
    { status: 'done', attempts: 2 },
    { status: 'failed', attempts: 3, error: { code: 'link-lost' } },
  ]);
});

test('a device listed by name and by address is set up once, and a misspelt name is pointed out', async () => {
  const site = await siteOf(2);
  site.rows[1].device = 'Node-1';
  site.rows.push({ device: site.devices[0].address, code: site.devices[0].code, setup: { ...OLD } });
  const { results } = await site.run();
  expect(changes(site)).toEqual([['applied'], []]);
  expect(results.filter(({ error }) => error?.code === 'wrong-device')).toHaveLength(1);
  expect(results[1].error.hint).toContain('"node-1" is in range');
});

test('invalid rows are refused before any radio is opened', async () => {
  const site = await siteOf(2);
  site.rows[1].setup.hostname = 'under_score';
  expect(await failureOf(site.run())).toMatchObject({ code: 'invalid-input', details: { problems: [{ row: 2 }] } });
  expect(site.adapters[0].discoveries).toBe(0);
});

test('a key that no version knows is not blamed on the agent', async () => {
  const site = await siteOf(1);
  site.rows[0].setup.wallpaper = 'blue';
  const { results } = await site.run();
  expect(results[0].notes).toEqual([expect.stringMatching(/^nuskit does not know .*"wallpaper"/)]);
});
