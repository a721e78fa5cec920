// A maker's files and steps, and what must hold for them whatever fails.
import assert from 'node:assert/strict';
import { defineMethod } from '@nuskit/peripheral/portable';
import { toHex, utf8 } from '@nuskit/protocol';

const TOKEN = 'claim-token-4f2a9c';
const SECRET_RESULT = 'api-key-77b1e0';
export const OLD_FILES = { 'app.conf': 'old' };
const NEW_FILES = { 'app.conf': `token=${TOKEN}`, 'certs/device.pem': 'x'.repeat(700) };
const STEPS = ['make-key', 'note-site', 'register', 'restart-app'];

export const ENROLMENT = {
  files: Object.entries(NEW_FILES).map(([name, content]) => ({ name, content })),
  steps: STEPS.map((method) => ({
    method,
    input: { token: TOKEN },
    ...(method === 'restart-app' && { when: 'saved' }),
  })),
};

/**
 * `note-site` has no undo. Each method takes effect halfway through, in `board.effects`, and `board.refusing` names the
 * method that fails. `pause` never ends once the power is cut.
 */
export function makersMethods(board, pause) {
  const method = (name) =>
    defineMethod({
      secret: name === 'register',
      async handler({ token }) {
        board.stepRuns.push(name);
        assert.deepEqual(filesOf(board), NEW_FILES, 'a step ran before the files were in place');
        await pause();
        if (board.refusing === name) throw new Error(`the service refused ${token}`);
        board.effects.add(name);
        await pause();
        return name === 'register' ? SECRET_RESULT : name;
      },
      undo:
        name === 'note-site'
          ? undefined
          : async ({ input }) => {
              await pause();
              if (board.refusesUndo('steps')) throw new Error(`no way back for ${input.token}`);
              if (input.token === TOKEN) board.effects.delete(name);
              await pause();
            },
    });
  return STEPS.map((name) => [name, method(name)]);
}

export function filesOf({ files }) {
  return Object.fromEntries([...files.files].map(([name, bytes]) => [name, new TextDecoder().decode(bytes)]));
}

/** Call it once the undos work again, and the agent has had time to clear up. `reported` is what the client got. */
export async function assertEnrolledOrReported(board, reported) {
  const { stepRuns, effects, disks, files } = board;
  assert.equal(new Set(stepRuns).size, stepRuns.length, 'a step ran twice');
  const ledger = await disks.ledger.read();
  // The first request set the board up, and a last one may have checked that it still takes requests.
  const { outcome = {} } = ledger.requests[1] ?? {};
  if (outcome.result) {
    assert.deepEqual([filesOf(board), stepRuns], [NEW_FILES, STEPS.slice(0, Math.max(3, stepRuns.length))]);
    assert.ok(
      STEPS.slice(0, 3).every((name) => effects.has(name)),
      'a step of a saved change was undone',
    );
    assert.ok(
      outcome.result.steps.every(({ pending }) => !pending),
      'a step is still waiting',
    );
    assert.ok(effects.has('restart-app') || outcome.result.warnings?.length, 'the last step is not done, with no word');
  } else {
    assert.deepEqual(filesOf(board), OLD_FILES);
    const { notUndone = [], possiblyDone = [] } = outcome.error?.details ?? {};
    for (const name of effects)
      assert.ok([...notUndone, ...possiblyDone].includes(name), `${name} stays, with no word`);
    if (reported.error?.code === 'method-failed') assert.equal(reported.error.details.step, board.refusing);
    if (['method-failed', 'interrupted'].includes(reported.error?.code) && outcome.error) {
      const { details } = reported.error;
      assert.deepEqual([details?.notUndone ?? [], details?.possiblyDone ?? []], [notUndone, possiblyDone]);
    }
  }
  assert.deepEqual(
    [files.staged.size, files.backups.size, ledger.open],
    [0, 0, undefined],
    'something was left behind',
  );
  assert.deepEqual((await disks.stepInputs.read())?.entries ?? [], [], 'an input was left on the disk');
  const written = JSON.stringify([board.ledgerWrites, board.logged, reported.error, reported.result?.warnings]);
  for (const secret of [TOKEN, SECRET_RESULT].flatMap((text) => [text, toHex(utf8(text))])) {
    assert.ok(!written.includes(secret), 'a secret was written down');
  }
}
