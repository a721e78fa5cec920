// One seeded session of the real client against the real agent, with faults, and the invariants that must survive them.
import assert from 'node:assert/strict';
import { connectOver } from '@nuskit/client/portable';
import { createMemoryLinks, NuskitError, seededRandom, ssidText, utf8 } from '@nuskit/protocol';
import { VirtualClock } from '../../test/support/virtual-clock.ts';
import { HOME, OLD, seededBytes, SSH_KEY } from '../../test/support/world.ts';
import { Board } from './board.ts';
import { assertEnrolledOrReported, ENROLMENT, OLD_FILES } from './enrolment.ts';
import { assertStreamsEnd, echoThroughStreams } from './streams.ts';
import { assertOldOrReported, UNDOS } from './undos.ts';

const CODE = '7K3M9XQD';
const MTUS = [23, 23, 23, 27, 64, 131, 185, 247, 517];
const loginState = (isOn) => ({ hasKey: isOn, sshd: isOn, hasUser: isOn });
const OLD_STATE = { ssid: OLD.ssid, saved: [OLD.ssid], hostname: 'simulated', ...loginState(false) };
const NEW_STATE = { ssid: HOME.ssid, saved: [HOME.ssid, OLD.ssid], hostname: 'pole-7', ...loginState(true) };
const SETUP = { ...HOME, hostname: 'pole-7', sshKeys: [SSH_KEY] };
const LINK_FAILURES = ['device-not-found', 'link-lost', 'busy', 'outcome-unknown'];
/** With these, nothing was sent or the device has said that it rolled back. */
const UNCHANGED = [
  'wrong-password',
  'method-failed',
  'storage-failed',
  'interrupted',
  'device-not-found',
  'link-lost',
  'busy',
  'throttled',
  'protocol-error',
];

/** Gives `{ task, ending, faults }`, or throws where an invariant broke. */
export async function runSession(seed) {
  const chance = seededRandom(seed);
  const upTo = (most) => Math.floor(chance() * (most + 1));
  const pick = (choices) => choices[upTo(choices.length - 1)];
  const random = seededBytes(seed);
  const clock = new VirtualClock();
  const board = new Board({ clock, random, code: CODE, networks: [OLD, { ...HOME, joinMs: pick([0, 40, 2000]) }] });
  await board.boot();
  const quietly = { signal: new AbortController().signal, report() {} };
  await clock.run(board.agent.device.provision('0'.repeat(32), { wifi: { ...OLD, ssid: utf8(OLD.ssid) } }, quietly));
  board.joins.length = 0;

  const task = pick([
    'provision',
    'provision',
    'provision',
    'provision',
    'wrong password',
    'wrong password',
    'full disk',
    'call',
    'push',
    'streams',
    'enrol',
    'enrol',
    'enrol refused',
  ]);
  const enrols = task.startsWith('enrol');
  const provisions = task === 'provision' || task === 'enrol';
  for (const [name, text] of Object.entries(OLD_FILES)) board.files.files.set(name, utf8(text));
  if (enrols) board.refusing = pick(task === 'enrol' ? [undefined, 'restart-app'] : ['make-key', 'register']);
  board.isDiskFull = task === 'full disk';
  if (chance() < 0.5)
    board.brokenUndos = [...Object.keys(UNDOS), 'settle', 'files', 'steps'].filter(() => chance() < 0.5);
  const mendsAfterMs = pick([Infinity, Infinity, 3000, 30_000]);
  if (mendsAfterMs < Infinity) clock.after(mendsAfterMs, () => (board.brokenUndos = []));
  const conditions = {
    mtu: pick(MTUS),
    loss: upTo(30) / 100,
    duplication: upTo(20) / 100,
    delayMs: upTo(40),
    jitterMs: upTo(60),
  };
  // Besides links that do everything wrong at once, those that only reorder, are only slow, or have a short queue.
  const clean = { loss: 0, duplication: 0 };
  const kind = pick(['lossy', 'lossy', 'lossy', 'lossy', 'reordering', 'slow', 'short queue']);
  if (kind === 'reordering') Object.assign(conditions, clean, { jitterMs: 20 + upTo(120) });
  if (kind === 'slow') Object.assign(conditions, clean, { jitterMs: 0, packetsPerSecond: pick([3, 10, 30]) });
  if (kind === 'short queue') {
    Object.assign(conditions, clean, { jitterMs: 0, packetsPerSecond: pick([10, 20, 200]), queueLimit: 3 + upTo(9) });
  }
  const content = random(task === 'push' ? pick([upTo(300), 6000]) : 0);
  // Only wide packets carry more than a window in a session that stays quick.
  const streamSizes = [0, upTo(300), 3000, conditions.mtu > 200 && kind !== 'slow' ? 70_000 : 1000];
  const echoes = task === 'streams' ? Array.from({ length: 1 + upTo(2) }, () => random(pick(streamSizes))) : [];
  const payloadBytes = echoes.reduce((sum, { length }) => sum + 2 * length, content.length);
  const usualPackets = 12 + ((enrols ? 3000 : 800) + payloadBytes * 1.5) / (conditions.mtu - 4);
  const faults = [];
  let pair;
  let sent = 0;
  let booting;

  const FAULTS = {
    cut: () => pair.cut(),
    mtu: () => pair.change({ mtu: pick(MTUS) }),
    slowdown(struck = pair) {
      struck.change({ packetsPerSecond: pick([3, 10]) });
      clock.after(pick([500, 5000, 30_000]), () => struck.change({ packetsPerSecond: conditions.packetsPerSecond }));
    },
    burst(struck = pair) {
      struck.change({ loss: 1 });
      clock.after(pick([100, 500, 3000, 20_000]), () => struck.change({ loss: conditions.loss }));
    },
    restart() {
      if (!board.agent) return;
      board.cutPower();
      booting = new Promise((resolve) => clock.after(upTo(5000), () => resolve(board.boot())));
    },
  };
  const due = Array.from({ length: upTo(3) }, () => ({
    kind: pick(Object.keys(FAULTS)),
    at: upTo(usualPackets),
    lag: upTo(30),
  }));
  const staleAfter = chance() < 0.5 ? 200 + upTo(60) : Infinity;

  async function dial() {
    const data = [];
    const current = (pair = createMemoryLinks({
      ...conditions,
      clock,
      seed: upTo(1e9),
      onPacket(packet, from) {
        for (const { kind, lag } of due.filter(({ at }) => at === sent))
          clock.after(lag, () => (faults.push(kind), FAULTS[kind]()));
        sent++;
        // A copy that has been under way so long that its sequence number is in the window again.
        if (from !== 'client' || packet[0] >= 0xf0 || data.push(packet) !== staleAfter + 30) return;
        clock.after(0, () => (faults.push('stale'), current.device.deliver(data[upTo(29)].slice())));
      },
    }));
    board.accept(current.device);
    return current.client;
  }

  const token = random(40);
  const work = {
    provision: (device) => device.provision(SETUP),
    'wrong password': (device) => device.provision({ ...SETUP, password: 'not the one' }),
    'full disk': (device) => device.provision(SETUP),
    enrol: (device) => device.provision({ ...SETUP, ...ENROLMENT }),
    'enrol refused': (device) => device.provision({ ...SETUP, ...ENROLMENT }),
    call: (device) => device.call('claim', { token }),
    push: (device) => device.push('file', content),
    streams: (device) => echoThroughStreams(device, echoes, upTo),
  }[task];
  // `clock.run` throws if this hangs.
  const { result, error } = await clock.run(async () => {
    let device;
    try {
      device = await connectOver(dial, { code: CODE, clock, random });
      return { result: await work(device) };
    } catch (error) {
      return { error };
    } finally {
      await device?.close();
    }
  }, 1_800_000);
  await clock.advance(60_000);
  await clock.run(booting);

  if (error && !(error instanceof NuskitError && [...UNCHANGED, 'outcome-unknown'].includes(error.code))) throw error;
  assert.deepEqual(board.bugs, []);
  const mustGetThrough = kind !== 'lossy' && faults.every((fault) => fault === 'slowdown' || fault === 'mtu');
  assert.ok(!mustGetThrough || !LINK_FAILURES.includes(error?.code), `a ${kind} link was taken for a broken one`);
  assert.ok(board.joins.length <= 1 && board.claims.length <= 1, 'a request was applied twice');
  const state = await stateOf(board);
  const { warnings } = await board.agent.device.status();
  const mayBeNew = provisions && (!error || error.code === 'outcome-unknown');
  const isNew = mayBeNew && (await board.disks.ledger.read()).requests.slice(1).some(({ outcome }) => outcome.result);
  assert.ok(isNew || error || !provisions, 'a success was not committed');
  if (isNew) assert.deepEqual(state, NEW_STATE);
  else assertOldOrReported(state, OLD_STATE, { warnings: board.failedUndos > 0 ? warnings : [], error });
  assert.ok(
    !['wrong password', 'full disk', 'enrol refused'].includes(task) || error,
    'a failure was reported as a success',
  );
  if (!error && provisions) assert.deepEqual([result.wifi.ssid, result.hostname], [HOME.ssid, 'pole-7']);
  if (!error && task === 'push') assert.deepEqual(board.files.files.get('file'), content);
  if (!error && task === 'call') assert.deepEqual([result, ...board.claims], [{ token }, { token }]);
  if (board.failedUndos > 0) {
    faults.push('undo');
    await assertTakesNextRequest(board, { clock, random, isNew, isSame: chance() < 0.5 });
  }
  if (enrols) {
    await clock.advance(600_000);
    await assertEnrolledOrReported(board, { result, error });
  }
  if (task === 'streams') await assertStreamsEnd(board, { opened: echoes.length, error, faults });
  assert.equal(clock.pendingTimers, 0, 'a timer outlived the session');
  return { task, ending: error?.code ?? 'done', faults };
}

/**
 * The undos that are broken stay so while the next request runs. It is the same setup again, or only the old network.
 * Once the undos work, nothing of a failed change is left, and nothing of the next request is lost.
 */
async function assertTakesNextRequest(board, { clock, random, isNew, isSame }) {
  board.isDiskFull = false;
  const { client, device: deviceEnd } = createMemoryLinks({ clock });
  board.accept(deviceEnd);
  await clock.run(async () => {
    const device = await connectOver(async () => client, { code: CODE, clock, random });
    await device.provision(isSame ? SETUP : OLD);
    await device.close();
  });
  const wanted = isSame ? NEW_STATE : isNew ? { ...NEW_STATE, ssid: OLD.ssid } : OLD_STATE;
  const { warnings = [] } = await board.agent.device.status();
  const { hasKey } = await stateOf(board);
  assert.ok(
    hasKey === wanted.hasKey || warnings.some(({ message }) => message.includes('sshKeys')),
    'a key was left with no word',
  );
  board.brokenUndos = [];
  await clock.advance(300_000);
  assert.deepEqual(await stateOf(board), wanted);
  assert.equal((await board.agent.device.status()).warnings, undefined);
}

async function stateOf({ network, system, disks }) {
  const { sshd = false, user } = (await disks.system.read()) ?? {};
  const { ssid } = await network.status();
  return {
    ssid: ssid && ssidText(ssid),
    saved: (await network.saved()).map((profile) => ssidText(profile.ssid)).sort(),
    hostname: await system.hostname.get(),
    hasKey: (await system.sshKeys.missing([SSH_KEY])).length === 0,
    sshd,
    hasUser: user !== undefined,
  };
}

/** Runs `count` seeds from `first`, and counts how they ended and which faults struck. */
export async function runCampaign(first, count) {
  const tally = { endings: {}, faults: {}, failures: [] };
  const note = (table, key) => (table[key] = (table[key] ?? 0) + 1);
  for (let seed = first; seed < first + count; seed++) {
    try {
      const { task, ending, faults } = await runSession(seed);
      note(tally.endings, `${task}: ${ending}`);
      for (const fault of faults) note(tally.faults, fault);
    } catch (error) {
      tally.failures.push(`seed ${seed}: ${error.message}`);
    }
  }
  return tally;
}
