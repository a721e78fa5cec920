// Files and steps as part of a change, in virtual time. folder-staging.test.ts has the real disk.
import { connectOver } from '@nuskit/client/portable';
import { defineMethod } from '@nuskit/peripheral/portable';
import { createMemoryLinks, NuskitError, utf8 } from '@nuskit/protocol';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { Board } from '../../lab/campaign/board.ts';
import { assertEnrolledOrReported, ENROLMENT, filesOf, OLD_FILES } from '../../lab/campaign/enrolment.ts';
import { memoryInbox } from '../support/memory-inbox.ts';
import { VirtualClock } from '../support/virtual-clock.ts';
import { createWorld, failureOf, HOME, OLD, seededBytes } from '../support/world.ts';

const ID = 'ab'.repeat(16);
const FILE = { name: 'app.conf', content: 'größe=1' };

async function worldWith(definitions, parts = {}) {
  const [files, ran] = [memoryInbox(), []];
  const methods = Object.entries(definitions).map(([name, { handler = () => `${name} done`, undo, ...rest }]) => {
    const logged = (word, work) => work && ((...given) => (ran.push(`${word} ${name}`), work(...given)));
    return [name, defineMethod({ ...rest, handler: logged('run', handler), undo: logged('undo', undo) })];
  });
  return Object.assign(await createWorld({ files, methods: new Map(methods), ...parts }), { files, ran });
}

const steps = (...methods) => methods.map((method) => ({ method }));
const refusal = (world, setup) => world.session((device) => failureOf(device.provision(setup)));
const fails = (message) => ({ handler: () => Promise.reject(new Error(message)) });

describe('a setup with files and steps', () => {
  it('joins, places the files, runs the steps, saves, and then runs the steps marked saved', async () => {
    const look = async () => [
      (await world.network.status()).connected,
      filesOf(world)['app.conf'],
      (await world.network.saved()).length,
    ];
    const world = await worldWith({ restart: { handler: look }, claim: { handler: look } });
    const done = await world.session((device) =>
      device.provision({ ...HOME, files: [FILE], steps: [{ method: 'restart', when: 'saved' }, { method: 'claim' }] }),
    );
    expect(done).toMatchObject({ ignored: [], warnings: [] });
    expect(done.steps).toEqual([
      { method: 'restart', result: [true, FILE.content, 1] },
      { method: 'claim', result: [true, FILE.content, 0] },
    ]);
  });

  it('needs no network, and gives the same results again, bytes too, without running a step again', async () => {
    const world = await worldWith({ echo: { handler: (input) => input } });
    const setup = { files: [FILE], steps: [{ method: 'echo', input: { key: utf8('abc') } }] };
    const [first, again, outcome] = await world.session(async (device) => [
      await device.provision(setup, { requestId: ID }),
      await device.provision(setup, { requestId: ID }),
      await device.outcome(ID),
    ]);
    expect(first.steps).toEqual([{ method: 'echo', result: { key: utf8('abc') } }]);
    expect([again, outcome, world.ran, world.files.staged.size]).toEqual([first, first, ['run echo'], 0]);
  });

  it('undoes the steps in reverse while the new network is up, and names those with no undo', async () => {
    const undone = [];
    const undo = async (step) => undone.push({ ...step, on: (await world.network.status()).addresses });
    const world = await worldWith({ a: { undo }, b: {}, c: { undo }, d: { ...fails('no such site'), undo }, e: {} });
    const before = await world.session((device) => device.provision(OLD).then(() => device.status()));
    const all = [{ method: 'a', input: 1 }, ...steps('b', 'c', 'd'), { method: 'e', when: 'saved' }];
    const error = await refusal(world, { ...HOME, hostname: 'pole-7', files: [FILE], steps: all });
    expect(error).toMatchObject({ code: 'method-failed', message: 'The method "d" failed: no such site' });
    expect(error.details).toEqual({ step: 'd', stepNumber: 4, notUndone: ['b'] });
    expect(error.hint).toContain('The change was rolled back.');
    expect(error.hint).toContain('have no undo, so what they did stays: b.');
    expect(world.ran).toEqual(['run a', 'run b', 'run c', 'run d', 'undo c', 'undo a']);
    expect(undone[1]).toEqual({ input: 1, result: 'a done', on: ['192.0.2.10'] });
    expect([await world.session((device) => device.status()), filesOf(world)]).toEqual([before, {}]);
  });

  it('goes on past an undo that fails, and drops that undo once a later change has run the method', async () => {
    const world = await worldWith({ a: { undo() {} }, b: { undo: fails('offline').handler }, c: fails('no') });
    const error = await refusal(world, { steps: steps('a', 'b', 'c') });
    expect([error.details.notRestored, world.ran.slice(3)]).toEqual([['steps'], ['undo b', 'undo a']]);
    expect(error.hint).toContain('The undo of "b" failed: offline');
    const { warnings } = await world.session((device) => device.status());
    expect(warnings).toMatchObject([{ code: 'not-restored', message: expect.stringContaining('its undo fails') }]);
    expect((await world.session((device) => device.provision({ steps: steps('b') }))).warnings).toEqual([]);
    await world.clock.advance(600_000);
    expect(world.ran.at(-1)).toBe('run b');
  });

  it('calls a step that ran out of time possibly done', async () => {
    const world = await worldWith({ slow: { timeoutMs: 1000, handler: () => new Promise(() => {}), undo() {} } });
    const { details } = await refusal(world, { steps: steps('slow') });
    expect([details.possiblyDone, world.ran]).toEqual([['slow'], ['run slow']]);
  });

  it("hides an earlier step's secret result that an error repeats", async () => {
    const world = await worldWith({
      key: { secret: true, handler: () => 'private-key' },
      use: fails('bad private-key'),
    });
    const message = 'The method "use" failed: bad <secret>';
    expect(await refusal(world, { steps: steps('key', 'use') })).toMatchObject({ message });
    const setup = { steps: [{ method: 'key' }, { method: 'use', input: 1, when: 'saved' }] };
    const { warnings } = await world.session((device) => device.provision(setup));
    expect(warnings).toEqual([{ code: 'step-failed', message, hint: expect.stringContaining('with its input') }]);
  });

  it('hides the inputs that an error repeats', async () => {
    const input = { pin: 482913, token: 'a/b "c" d+e', key: 'first-line\nsecond-line', site: 'nort' };
    const words = `482913, x${JSON.stringify(input.token)}, ${encodeURIComponent(input.token)}, second-line, north`;
    const handler = () => Promise.reject(new NuskitError('timeout', words, 'Not nort.', { details: input }));
    const error = await refusal(await worldWith({ claim: { handler } }), { steps: [{ method: 'claim', input }] });
    expect(error.toJSON()).toEqual({
      code: 'method-failed',
      message: 'The method "claim" failed: <pin>, x"<token>", <token>, <key>, north',
      hint: 'Not <site>.',
      details: { step: 'claim', stepNumber: 1 },
    });
  });

  it('fails while it can still be undone if the results would not fit in the reply', async () => {
    const world = await worldWith({ big: { handler: () => 'x'.repeat(30_000), undo() {} } });
    expect((await refusal(world, { steps: steps('big', 'big') })).message).toContain('over 48000 bytes');
    expect(world.ran).toEqual(['run big', 'run big', 'undo big', 'undo big']);
  });
});

describe('a step marked saved', () => {
  const SETUP = { ...HOME, steps: [{ method: 'restart', when: 'saved' }] };

  it('fails as a warning', async () => {
    const world = await worldWith({ restart: fails('no such unit') });
    expect(await world.session((device) => device.provision(SETUP))).toMatchObject({
      wifi: { ssid: HOME.ssid },
      steps: [{ method: 'restart', result: null }],
      warnings: [{ code: 'step-failed', message: expect.stringContaining('no such unit') }],
    });
  });

  it('may take the link away, and the client still has the result', async () => {
    const world = await worldWith({ restart: { handler: () => (world.pairs.at(-1).cut(), 'up') } });
    const done = await world.session((device) => device.provision(SETUP, { requestId: ID }));
    expect(done).toMatchObject({ wifi: { ssid: HOME.ssid }, warnings: [{ code: 'step-unconfirmed' }] });
    expect(await world.session((device) => device.outcome(ID))).toMatchObject({
      steps: [{ result: 'up' }],
      warnings: [],
    });
  });
});

describe('before anything is sent or changed', () => {
  const claim = { input: v.object({ token: v.string() }), timeoutMs: 240_000 };
  const good = { method: 'claim', input: { token: 't' } };

  it.each([
    ['a method that the device lacks', { steps: steps('clam') }, 'unknown-method', 'no method "clam"'],
    ['steps that may take too long', { steps: [good, good, good] }, 'invalid-input', '720 s'],
    ['too many steps', { steps: Array(17).fill(good) }, 'invalid-input', 'over 16 steps'],
    ['too many files', { files: Array(17).fill(FILE) }, 'invalid-input', 'over 16 files'],
    ['a file twice', { files: [FILE, FILE] }, 'invalid-input', 'listed twice'],
    ['a name that climbs', { files: [{ ...FILE, name: '../x' }] }, 'invalid-input', "cannot be a file's name"],
    ['a file with no content', { files: [{ name: 'x' }] }, 'invalid-input', 'content'],
    ['a key that a step cannot have', { steps: [{ ...good, args: 1 }] }, 'invalid-input', 'steps.0.args'],
    ['an unknown time for a step', { steps: [{ ...good, when: 'later' }] }, 'invalid-input', 'steps.0.when'],
    ['files that are forbidden', { forbidden: ['files'] }, 'not-permitted', 'allow: files'],
    ['steps that are forbidden', { forbidden: ['steps'], steps: [good] }, 'not-permitted', 'allow: steps'],
  ])('refuses %s', async (_, { forbidden, ...setup }, code, words) => {
    const world = await worldWith({ claim }, { forbidden });
    const sent = [];
    const trace = (line) => sent.push(...(/^request (?!status).*/.exec(line) ?? []));
    const error = await world.session((device) => failureOf(device.provision({ ...HOME, files: [FILE], ...setup })), {
      trace,
    });
    expect([error.code, error.message, sent]).toEqual([code, expect.stringContaining(words), []]);
  });

  it("refuses an input that does not fit the method's schema, before the first step runs", async () => {
    const world = await worldWith({ first: {}, claim });
    const error = await refusal(world, { ...HOME, steps: steps('first', 'claim') });
    expect([error.details.step, world.ran, (await world.network.saved()).length]).toEqual(['claim', [], 0]);
  });
});

describe('staged files', () => {
  const BIG = { name: 'model.bin', content: seededBytes(1)(60_000) };

  it('resume after a lost link, and are not in place until the change', async () => {
    const world = await worldWith({}, { link: { mtu: 247, packetsPerSecond: 100 } });
    world.onPacket = () => {
      if (world.packets.length !== 280) return;
      world.placedEarly = world.files.files.size;
      world.pairs[0].cut();
    };
    await world.session((device) => device.provision({ files: [BIG] }));
    expect([world.placedEarly, world.pairs.length, world.files.files.get(BIG.name)]).toEqual([0, 2, BIG.content]);
    expect(world.packets.filter(({ from }) => from === 'client').length).toBeLessThan(400);
  });

  it('go when their change never comes', async () => {
    // On a fast link, the whole file has left before its first progress is reported.
    const world = await worldWith({}, { link: { mtu: 247, packetsPerSecond: 100 } });
    const stop = new AbortController();
    const onProgress = ({ message }) => message === 'Sending model.bin' && stop.abort();
    const setup = { files: [FILE, BIG] };
    await world.session((device) => failureOf(device.provision(setup, { signal: stop.signal })), { onProgress });
    expect(world.files.staged.size).toBe(1);
    await world.clock.advance(600_000);
    expect([world.files.staged.size, filesOf(world)]).toEqual([0, {}]);
  });
});

describe('a power cut at every moment of a change', () => {
  async function enrol({ refusing, cutAfterMs }) {
    const [clock, random, code] = [new VirtualClock(), seededBytes(1), '7K3M9XQD'];
    const board = new Board({ clock, random, code, networks: [OLD, HOME] });
    await board.boot();
    const quietly = { signal: new AbortController().signal, report() {} };
    await clock.run(board.agent.device.provision('0'.repeat(32), { hostname: 'first' }, quietly));
    for (const [name, text] of Object.entries(OLD_FILES)) board.files.files.set(name, utf8(text));
    board.refusing = refusing;
    const startedAt = clock.now();
    if (cutAfterMs !== undefined)
      clock.after(cutAfterMs, () => (board.cutPower(), clock.after(1000, () => board.boot())));
    async function dial() {
      const { client, device } = createMemoryLinks({ clock });
      board.accept(device);
      return client;
    }
    const reported = await clock.run(async () => {
      const device = await connectOver(dial, { code, clock, random });
      const ending = device.provision({ ...HOME, ...ENROLMENT }).then(
        (result) => ({ result }),
        (error) => ({ error }),
      );
      return ending.finally(device.close);
    });
    const tookMs = clock.now() - startedAt;
    await clock.advance(900_000);
    await assertEnrolledOrReported(board, reported);
    return { ...reported, tookMs, saved: (await board.network.saved()).length };
  }

  it.each([undefined, 'register'])(
    'runs no step twice, and leaves nothing untold, when %s refuses',
    async (refusing) => {
      const { tookMs } = await enrol({ refusing });
      const possiblyDone = new Set();
      // Each write and each half of a step takes 3 ms.
      for (let cutAfterMs = 1; cutAfterMs < tookMs; cutAfterMs += 3) {
        const { error, saved } = await enrol({ refusing, cutAfterMs });
        expect(saved).toBe(error ? 0 : 1);
        possiblyDone.add(error?.details?.possiblyDone?.[0]);
      }
      expect([...possiblyDone].sort()).toEqual(['make-key', 'note-site', 'register', undefined]);
    },
  );
});
