// The page's join, with the real client and agent in virtual time. The screens and the form's controls are stand-ins.
import { describe, expect, it } from 'vitest';
import { defineMethod, memoryStore } from '@nuskit/peripheral/portable';
import { NuskitError, sleep } from '@nuskit/protocol';
import { Bookmark } from '../../packages/client/src/web/page/bookmark.ts';
import { Joining } from '../../packages/client/src/web/page/joining.ts';
import { adviceFor } from '../../packages/client/src/web/page/wording.ts';
import { ssidOf } from '../support/web/held-wifi.ts';
import { createWorld, HOME, OLD } from '../support/world.ts';

const HOTEL = { ssid: 'Hotel' };
const [GOOD, SECRET] = ['T-42', 'key-of-the-device'];

/** A device on OLD, whose method `claim` needs the internet and takes a second. `during` runs as the method starts. */
async function scene({ method, ...parts } = {}) {
  async function handler({ token }, { signal }) {
    made.tokens.push(token);
    made.during?.();
    await sleep(1000, { clock: world.clock, signal });
    if ((await world.network.status()).connectivity === 'portal') throw new Error('The server sent a web page.');
    if (token !== GOOD) throw new Error('No account has that token.');
    return SECRET;
  }
  const methods = new Map([['claim', defineMethod({ handler, secret: true, ...method })]]);
  const world = await createWorld({ networks: [HOME, OLD, { ...HOTEL, portal: true }], methods, ...parts });
  await world.session((device) => device.provision(OLD));
  const made = { world, tokens: [], written: [], token: GOOD, ssid: () => ssidOf(world.agent) };
  const storage = { getItem: () => made.item, setItem: (_, text) => made.written.push((made.item = text)) };
  storage.removeItem = () => (made.item = undefined);

  /** Loads the page, connects, and gives what the page shows after `act`. */
  made.visit = (act, status = {}) =>
    world.session(async (device) => {
      const page = { ending: new AbortController(), bookmark: new Bookmark(() => storage) };
      const show = (screen, said = '') => void (page.shown = `${screen}: ${said}`.trim());
      const said = ({ message, hint }) => `${message} ${hint}`;
      const joining = new Joining({
        device,
        status: { ...(await device.status()), ...status },
        bookmark: page.bookmark,
        signal: page.ending.signal,
        work: (button, label, task) => task(),
        fields: {
          method: 'claim',
          read: () => ({ answers: { token: made.token } }),
          withoutPasswords: () => ({}),
          remember() {},
        },
        view: {
          isSendingAnswers: () => false,
          showSteps: () => show('joining'),
          showCancelling() {},
          showAnswering() {},
          showFields: (stage) => show(`form ${stage}`),
          showProblem: (advice) => (page.shown += ` ${said(advice)}`),
          showBlocked: (aftermath) => show('blocked', aftermath),
          showDoubt: () => show('unknown'),
        },
        onJoined: (result, omission) => show('joined', omission),
        onRefused: (error) => show('network', said(adviceFor(error))),
      });
      page.join = (network) => joining.submitFields().then(() => joining.start(network, network.ssid));
      page.reload = () => (page.ending.abort(), void device.close());
      await act(joining, page);
      return page.shown;
    });
  made.resume = (act) =>
    made.visit(async (joining, page) => {
      await joining.resume(page.bookmark.place.join);
      await act?.(joining, page);
    });
  return made;
}

describe("the page's join, with the maker's form as a step", () => {
  const REFUSED = /^form refused: No account has that token. The device went back to how it was. Check your answers/;

  it('rolls back on a refusal, and joins again with corrected answers and the same password', async () => {
    const made = Object.assign(await scene(), { token: 'T-24' });
    const shown = await made.visit(async (joining, page) => {
      await page.join(HOME);
      expect([page.shown, await made.ssid()]).toEqual([expect.stringMatching(REFUSED), OLD.ssid]);
      made.token = GOOD;
      expect(await joining.submitFields()).toBe(false);
    });
    expect([shown, await made.ssid(), made.tokens]).toEqual(['joined:', HOME.ssid, ['T-24', GOOD]]);
    expect(made.written.join()).toContain('"form":"step"');
    for (const secret of [SECRET, HOME.password]) expect(made.written.join()).not.toContain(secret);
  });

  it('joins without the answers, and still says so after a reload', async () => {
    const made = Object.assign(await scene(), { token: 'T-24' });
    await made.visit(async (joining, page) => {
      await page.join(HOME);
      const join = made.world.network.join.bind(made.world.network);
      made.world.network.join = (...args) => (page.reload(), join(...args));
      await joining.skipFields();
    });
    expect(await made.resume()).toBe('joined: The device joined without your answers.');
    expect([await made.ssid(), made.tokens]).toEqual([HOME.ssid, ['T-24']]);
  });

  it('blames a sign-in page, can join it without the answers, and sends them on the next network', async () => {
    const made = await scene();
    const shown = await made.visit(async (joining, page) => {
      await page.join(HOTEL);
      expect([page.shown, await made.ssid()]).toEqual(['blocked: The device went back to how it was.', OLD.ssid]);
      await joining.skipFields();
      expect([page.shown, await made.ssid()]).toEqual([expect.stringMatching(/^joined: .*next network/), 'Hotel']);
      await joining.start(HOME, HOME.ssid);
    });
    expect([shown, made.tokens]).toEqual(['joined:', [GOOD, GOOD]]);
  });

  it.each([
    [GOOD, HOME, /^joined:$/, HOME],
    ['T-24', HOME, REFUSED, OLD],
    [GOOD, HOTEL, /^blocked/, OLD],
  ])('collects the one outcome of %s on %j after a lost link, or a reload', async (token, network, outcome, end) => {
    for (const isReload of [false, true]) {
      const made = Object.assign(await scene(), { token });
      const shown = await made.visit((joining, page) => {
        made.during = isReload ? page.reload : () => made.world.pairs.at(-1).cut();
        return page.join(network);
      });
      expect(isReload ? await made.resume() : shown).toMatch(outcome);
      expect([await made.ssid(), made.tokens]).toEqual([end.ssid, [token]]);
    }
  });

  it('asks for the network again when a reload has taken its password', async () => {
    const made = Object.assign(await scene(), { token: 'T-24' });
    await made.visit((joining, page) => ((made.during = page.reload), page.join(HOME)));
    await made.resume(async (joining) => expect(await joining.submitFields()).toBe(true));
    expect(made.tokens).toEqual(['T-24']);
  });

  it.each([
    ['a timeout', { timeoutMs: 500 }, () => {}, /longer than.*old Wi-Fi settings. It may have taken your answers/],
    ['Cancel', {}, (joining) => joining.cancel(), /Cancelled.*old Wi-Fi settings. It may have taken your answers/],
    [
      'a full disk',
      {},
      (joining, { network }) => (network.save = () => Promise.reject(new NuskitError('storage-failed', 'Full.', ''))),
      /Full.*already taken your answers, and cannot undo/,
    ],
  ])('says what stays of the step after %s', async (_, method, act, words) => {
    const made = await scene({ method });
    const shown = await made.visit(
      (joining, page) => ((made.during = () => act(joining, made.world)), page.join(HOME)),
    );
    expect([shown, await made.ssid()]).toEqual([expect.stringMatching(words), OLD.ssid]);
    expect(shown).toMatch(/^form refused: .*Send them again, or join without them.$/);
  });

  it('says that the step is possibly done after a power cut', async () => {
    const [ledger, atCut] = [memoryStore(), memoryStore()];
    const before = await scene({ ledger });
    await before.visit((joining, page) => {
      before.during = () => (page.reload(), void ledger.read().then(atCut.write));
      return page.join(HOME);
    });
    const after = Object.assign(await scene({ ledger: atCut, seed: 2 }), { item: before.item });
    expect(await after.resume()).toMatch(/^form refused: The device restarted.*may have taken your answers/);
    expect([before.tokens, after.tokens]).toEqual([[GOOD], []]);
  });

  it('leaves a wrong password to the form of the network', async () => {
    const made = await scene();
    const shown = await made.visit((joining, page) => page.join({ ...HOME, password: 'incorrect horse' }));
    expect([shown, made.tokens]).toEqual([expect.stringMatching(/^network: .*that password/), []]);
  });

  it.each([
    ['is too old for steps', {}, { features: [] }],
    ['forbids steps', { forbidden: ['steps'] }],
  ])('calls the method after the join if the agent %s', async (_, parts, status) => {
    const made = Object.assign(await scene(parts), { token: 'T-24' });
    const shown = await made.visit(async (joining, page) => {
      await page.join(HOME);
      expect([page.shown, await made.ssid()]).toEqual([expect.stringMatching(/^form after: No account/), HOME.ssid]);
      made.token = GOOD;
      await joining.submitFields();
    }, status);
    expect([shown, made.tokens]).toEqual(['joined:', ['T-24', GOOD]]);
  });

  it('does not call a device unchanged when its rollback failed', () => {
    const error = new NuskitError('wrong-password', 'No.', '', { details: { notRestored: ['hostname'] } });
    expect(adviceFor(error)).toMatchObject({ field: 'password', hint: expect.stringMatching(/^The device could not/) });
  });
});
