// Files, steps and hooks in a fleet's run, in virtual time.
import { defineMethod } from '@nuskit/peripheral/portable';
import { NuskitError, sleep, utf8 } from '@nuskit/protocol';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { describePlan } from '../../../packages/client/src/cli/terminal/fleet-plan.ts';
import { resultLines } from '../../../packages/client/src/cli/terminal/fleet-results.ts';
import { checkedRow } from '../../../packages/client/src/fleet/check-rows.ts';
import { withFileDigests } from '../../../packages/client/src/fleet/journal/file-digests.ts';
import { createSite } from '../../support/fleet/site.ts';
import { memoryInbox } from '../../support/memory-inbox.ts';
import { VirtualClock } from '../../support/virtual-clock.ts';
import { OLD } from '../../support/world.ts';

/** Each device notes the steps that it `ran`, and its claim takes `claimMs`, or fails if it `isRefused`. */
async function siteOf(count) {
  const clock = new VirtualClock();
  function partsOf(device) {
    Object.assign(device, { ran: [], claimMs: 1000 });
    async function handler({ token }, { signal }) {
      device.ran.push(token);
      await sleep(device.claimMs, { clock, signal });
      if (device.isRefused) throw new Error(`${token} is unknown`);
      return { asset: device.name, mark: utf8('abc') };
    }
    const methods = {
      claim: defineMethod({ handler, timeoutMs: 5000, undo() {} }),
      key: defineMethod({ handler: () => 'private-key', secret: true }),
    };
    return { files: memoryInbox(), methods: new Map(Object.entries(methods)) };
  }
  const site = await createSite({ clock, count, joinMs: 1000, link: { delayMs: 40 }, partsOf });
  for (const [at, row] of site.rows.entries()) {
    row.cells = { 'Claim token': `token-${at}` };
    row.setup.files = [{ name: 'app.conf', content: `content-${at}` }];
    row.setup.steps = [{ method: 'claim', input: { token: `token-${at}` } }];
  }
  return Object.assign(site, { run: (options) => clock.run(() => site.provision(options)) });
}

const statuses = ({ results }) => results.map(({ status }) => status);
const runs = ({ devices }) => devices.map(({ ran }) => ran.length);

async function dryRun(site) {
  const { lines } = describePlan(await withFileDigests(site.rows.map(checkedRow)), await site.openJournal(), {});
  return lines.join('\n');
}

/** A run whose process dies after `atMs`: it records nothing more, and says no goodbye. */
async function runAndDie(site, atMs, options) {
  const [stopping, { openJournal }] = [new AbortController(), site];
  site.openJournal = async () => {
    const journal = await openJournal();
    return { ...journal, append: async (entry) => stopping.signal.aborted || journal.append(entry) };
  };
  const cancel = site.clock.after(atMs, () => {
    for (const pair of site.adapters[0].pairs) pair.cut();
    stopping.abort();
  });
  await site.run({ ...options, signal: stopping.signal });
  cancel();
  site.openJournal = openJournal;
}

test('results and ids are kept for a later run, and no secret is', async () => {
  const site = await siteOf(1);
  site.rows[0].setup.steps.push({ method: 'key' });
  const [first, again] = [await site.run(), await site.run()];
  for (const { results } of [first, again]) {
    expect(results[0].id).toBe(site.devices[0].agent.identity.id);
    expect(results[0].steps).toEqual([
      { method: 'claim', result: { asset: 'node-0', mark: 'YWJj' } },
      { method: 'key', result: null, secret: true },
    ]);
  }
  expect(again.results[0].skipped).toBe(true);
  expect(JSON.stringify([first, [...site.entries]])).not.toMatch(/token-|content-|private-key/);
});

test('a refusal is not retried or held against the network, and the next run has a new request id', async () => {
  const site = await siteOf(8);
  for (const device of site.devices.slice(0, 7)) device.isRefused = true;
  const first = await site.run({ concurrency: 1 });
  expect(statuses(first)).toEqual([...Array(7).fill('failed'), 'done']);
  expect(first.results[0]).toMatchObject({ id: expect.any(String), error: { code: 'method-failed' } });
  expect([runs(site), JSON.stringify(first).includes('token-')]).toEqual([Array(8).fill(1), false]);
  const { requestId } = site.entries.get('node-0');
  for (const device of site.devices) device.isRefused = false;
  expect([(await site.run()).ok, runs(site)]).toEqual([true, [...Array(7).fill(2), 1]]);
  expect(site.entries.get('node-0').requestId).not.toBe(requestId);
});

test.each([
  ['content', ({ files }) => (files[0].content = 'content-X'), false],
  ['name', ({ files }) => (files[0].name = 'other.conf'), false],
  ['input', ({ steps }) => (steps[0].input.token = 'token-X'), false],
  ['input, by a false', ({ steps }) => (steps[0].input.ssid = false), false],
  ['form of the same content', ({ files }) => (files[0].content = utf8('content-0')), true],
])('a row with another %s', async (_, change, skipped) => {
  const site = await siteOf(1);
  await site.run();
  change(site.rows[0].setup);
  expect((await site.run()).results[0]).toMatchObject({ status: 'done', skipped });
});

describe('a done row that has changed', () => {
  const claim = (token, when) => ({ method: 'claim', input: { token }, when });

  /** Gives the steps that ran for the changed row. */
  async function afterChange(site, change, options) {
    site.devices[0].ran.length = 0;
    change(site.rows[0].setup);
    const [result] = (await site.run(options)).results;
    return { ...result, ran: site.devices[0].ran.join(' ') };
  }
  async function doneSite(...steps) {
    const site = await siteOf(1);
    site.rows[0].setup.steps = steps;
    return Object.assign(site, { first: (await site.run()).results[0] });
  }

  test.each([
    ['a hostname', (setup) => (setup.hostname = 'other'), 'saved'],
    ['a file', ({ files }) => (files[0].content = 'other'), 'saved'],
    ['the first input', ({ steps }) => (steps[1] = claim('A')), 'A b saved'],
    ['the last input', ({ steps }) => (steps[3] = claim('B')), 'B saved'],
    ['one more step', ({ steps }) => steps.push(claim('c')), 'c saved'],
    ['one step less', ({ steps }) => steps.pop(), 'saved'],
  ])('by %s runs only the steps that it must, and shows all results', async (_, change, ran) => {
    const site = await doneSite(claim('saved', 'saved'), claim('a'), { method: 'key' }, claim('b'));
    let told;
    const result = await afterChange(site, change, { after: (_, __, { steps }) => (told = steps) });
    expect(result).toMatchObject({ status: 'done', ran });
    const methods = site.rows[0].setup.steps.map(({ method }) => ({ method }));
    expect([result.steps, told]).toMatchObject([methods, methods]);
    expect((await site.run()).results[0]).toMatchObject({ skipped: true, steps: result.steps });
    expect((await afterChange(site, (setup) => (setup.hostname = 'third'))).ran).toBe('saved');
  });

  test('says which steps it leaves out, in a dry run too', async () => {
    const site = await doneSite(claim('a'), { method: 'key', when: 'saved' });
    site.rows[0].setup.hostname = 'other';
    expect(await dryRun(site)).toMatch(/has changed.*\n.*left out.*: claim\.\n.*would run: key\./);
    expect((await site.run()).results[0].notes).toEqual([expect.stringMatching(/left out.*: claim\./)]);
  });

  test('remembers its steps through a change that fails', async () => {
    const site = await doneSite(claim('a'));
    const { password } = site.rows[0].setup;
    expect((await afterChange(site, (setup) => (setup.password = 'wrong password'))).status).toBe('failed');
    const result = await afterChange(site, (setup) => (setup.password = password));
    expect(result).toMatchObject({ status: 'done', ran: '', steps: site.first.steps });
  });

  test('is done when nothing is left to send', async () => {
    const site = await doneSite(claim('a'), claim('b'));
    site.rows[0].setup = { steps: [claim('a')] };
    expect(await afterChange(site, () => {})).toMatchObject({ status: 'done', ran: '', steps: [{ method: 'claim' }] });
  });

  test('runs every step on a device with another id', async () => {
    const site = await doneSite(claim('a'));
    site.entries.get('node-0').identity = '0123456789abcdef node-0';
    expect(await afterChange(site, (setup) => (setup.hostname = 'other'))).toMatchObject({ ran: 'a', notes: [] });
  });

  test('does not repeat a step of a run that died before the outcome came', async () => {
    const site = await siteOf(1);
    site.devices[0].claimMs = 4000;
    await runAndDie(site, 4000);
    expect([site.entries.get('node-0').state, runs(site)]).toEqual(['sending', [1]]);
    expect(await dryRun(site)).toContain('collected first');
    const result = await afterChange(site, (setup) => (setup.hostname = 'other'));
    expect(result).toMatchObject({ status: 'done', hostname: 'other', ran: '', steps: [{ method: 'claim' }] });
  });
});

describe('a step that is possibly done', () => {
  async function expectHeld(site) {
    site.devices[0].claimMs = 0;
    site.rows[0].setup.hostname = 'changed';
    const [held] = (await site.run()).results;
    expect(held).toMatchObject({ status: 'failed', attempts: 0, error: { details: { possiblyDone: ['claim'] } } });
    expect(resultLines([held]).at(-1)).toMatch(/1 failed\. A row .* waits for --repeat-steps\.$/);
    expect(await dryRun(site)).toMatch(/held.*possibly done: claim.*--repeat-steps/s);
    expect([held.error.hint, runs(site)]).toEqual([expect.stringContaining('--repeat-steps'), [1]]);
    expect([(await site.run({ repeatSteps: true })).ok, runs(site)]).toEqual([true, [2]]);
  }
  const TOLD = { status: 'failed', error: { details: { possiblyDone: ['claim'] } } };

  test('after its timeout is run again only on request', async () => {
    const site = await siteOf(1);
    site.devices[0].claimMs = 60_000;
    expect((await site.run()).results[0]).toMatchObject(TOLD);
    await expectHeld(site);
  });

  test('after Ctrl-C is not reported as not tried', async () => {
    const [site, stopping] = [await siteOf(1), new AbortController()];
    const onEvent = ({ step }) => step === 'running-step' && stopping.abort();
    expect((await site.run({ signal: stopping.signal, onEvent })).results[0]).toMatchObject(TOLD);
    await expectHeld(site);
  });

  test('is found by collecting, even though the row has changed since', async () => {
    const site = await siteOf(1);
    site.devices[0].claimMs = 60_000;
    await runAndDie(site, 4000);
    expect([site.entries.get('node-0').state, runs(site)]).toEqual(['sending', [1]]);
    site.rows[0].setup.files[0].content = 'other';
    expect((await site.run()).results[0]).toMatchObject(TOLD);
    await expectHeld(site);
  });
});

test('whenever a run dies, each step runs once, though `before` never gives the same settings twice', () =>
  fc.assert(
    fc.asyncProperty(fc.integer({ min: 0, max: 4500 }), async (atMs) => {
      const [site, told] = [await siteOf(2), new Set()];
      let calls = 0;
      const before = () => ({ files: [{ name: 'nonce', content: String(++calls) }] });
      async function after(_, { device }, { steps }) {
        await sleep(500, { clock: site.clock });
        told.add(`${device} ${steps[0].result.asset}`);
      }
      await runAndDie(site, atMs, { before, after });
      expect((await site.run({ before, after })).ok).toBe(true);
      expect([runs(site), [...told].sort()]).toEqual([
        [1, 1],
        ['node-0 node-0', 'node-1 node-1'],
      ]);
      expect(site.devices.map(({ changes }) => changes)).toEqual([['applied'], ['applied']]);
    }),
    { numRuns: 25 },
  ));

describe('before', () => {
  test("replaces the row's settings, adds to its steps, and can give a whole setup", async () => {
    const site = await siteOf(2);
    site.rows[1].setup = {};
    const before = async (device, { cells }) => ({
      ...OLD,
      steps: [{ method: 'claim', input: { token: `${cells['Claim token']} ${(await device.status()).hostname}` } }],
    });
    for (const { results } of [await site.run({ before }), await site.run({ before })])
      expect(results.map(({ ssid }) => ssid)).toEqual([OLD.ssid, OLD.ssid]);
    expect(site.devices.map(({ ran }) => ran)).toEqual([['token-0', 'token-0 simulated'], ['token-1 simulated']]);
  });

  test.each([
    ['throws', () => Promise.reject(new Error('no token-0 here')), /no <Claim token> here/],
    ['hangs', () => new Promise(() => {}), /within 120 s/],
    ['gives a bad setup', () => ({ hostname: 'a b' }), /hostname/],
    ['lost a call', () => Promise.reject(new NuskitError('outcome-unknown', 'Lost.', '')), /Lost/],
  ])('that %s fails its row alone, once, and nothing is sent', async (_, fault, message) => {
    const site = await siteOf(2);
    const { results } = await site.run({ before: (_, { device }) => (device === 'node-0' ? fault() : undefined) });
    expect(results[0]).toMatchObject({ status: 'failed', attempts: 1, error: { code: 'hook-failed' } });
    expect(results[0].error.message).toMatch(message);
    expect(site.devices.map(({ changes }) => changes)).toEqual([[], ['applied']]);
  });

  test('that hangs does not hold up Ctrl-C', async () => {
    const [site, stopping] = [await siteOf(1), new AbortController()];
    const before = () => new Promise(() => stopping.abort());
    expect(statuses(await site.run({ before, signal: stopping.signal }))).toEqual(['not-tried']);
  });
});

test('a row whose `after` failed is not done, and later runs call only `after`', async () => {
  const site = await siteOf(1);
  site.rows[0].setup.steps.push({ method: 'key' });
  const calls = [];
  const before = () => void calls.push('before');
  const unfinished = { status: 'failed', skipped: false, steps: [{}, {}], error: { details: { hook: 'after' } } };
  const after = (_, __, { steps }) => calls.push(steps[1].result);
  expect((await site.run({ before, after: () => Promise.reject(new Error('down')) })).results).toMatchObject([
    unfinished,
  ]);
  expect((await site.run()).results).toMatchObject([unfinished]);
  expect((await site.run({ before, after })).results).toMatchObject([{ status: 'done', skipped: false }]);
  expect((await site.run({ before, after })).results).toMatchObject([{ status: 'done', skipped: true }]);
  expect([calls, runs(site)]).toEqual([['before', 'private-key'], [1]]);
});

test('`after` gets the stored results from a device that has forgotten the request', async () => {
  const [site, seen] = [await siteOf(1), []];
  async function makeItForget(device) {
    for (let change = 0; change < 16; change++) await device.provision({ hostname: `other-${change}` });
    throw new Error('down');
  }
  await site.run({ after: makeItForget });
  expect((await site.run({ after: (_, __, { steps }) => seen.push(steps[0].result.asset) })).ok).toBe(true);
  expect([seen, runs(site)]).toEqual([['node-0'], [1]]);
});
