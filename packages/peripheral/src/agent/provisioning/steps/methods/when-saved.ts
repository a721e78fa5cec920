import { hasCode, NuskitError, quoted, type Warning } from '@nuskit/protocol';
import type { Amendment, Backends, Step } from '../step.ts';
import {
  callsOf,
  fits,
  noteStart,
  resultOf,
  RETURN_LESS,
  secretResults,
  stepFailure,
  updateIfPossible,
  type Call,
  type Note,
  type StepResult,
} from './calls.ts';

/** Runs the steps marked `when: saved`, after the commit. Their failures are warnings in the stored result. */
export function savedMethodsStep({ methods, stepInputs }: Backends): Step<Note> {
  async function run(call: Call, given: { input: unknown } | undefined): Promise<Amendment> {
    const { method } = call;
    try {
      if (!given) throw new NuskitError('method-failed', 'its input was lost.', '');
      const result = await methods.run(method, given.input, new AbortController().signal);
      return ended(call, resultOf(methods, call, result));
    } catch (error) {
      if (hasCode(error, 'interrupted')) return interrupted(call);
      return failed(call, error, given?.input);
    }
  }

  return {
    isSettledAfterReply: true,
    prepare({ id: changeId, plan }) {
      const steps = callsOf(plan, 'saved');
      async function apply(): Promise<undefined> {
        for (const { call, input } of steps) await stepInputs.add({ changeId, ...call }, input);
      }
      return Promise.resolve(steps.length > 0 ? { note: { calls: steps.map(({ call }) => call) }, apply } : undefined);
    },

    undo: ({ changeId }) => stepInputs.remove((entry) => entry.changeId === changeId && entry.result === undefined),

    async settle(stored) {
      const { changeId, note } = stored;
      if (note.running) await updateIfPossible(stored, { calls: note.calls }, interrupted(note.running));
      for (const [index, call] of note.calls.entries()) {
        const [given, calls] = [await stepInputs.find(changeId, call.at), note.calls.slice(index + 1)];
        // The agent's next start runs the rest.
        methods.throwIfClosed();
        await noteStart(stored, { calls: [call, ...calls] }, { calls, running: call });
        await stepInputs.remove((entry) => entry.changeId === changeId && entry.at === call.at).catch(() => undefined);
        await updateIfPossible(stored, { calls }, await run(call, given));
      }
      await stepInputs.remove((entry) => entry.changeId === changeId);
    },
  };
}

/** Puts the ending of a pending step into the stored result. */
function ended({ at, method }: Call, step: StepResult, warning?: Warning): Required<Pick<Amendment, 'result'>> {
  return {
    result({ steps = [], warnings = [], ...rest }) {
      const isKept = fits(steps.with(at, step));
      const message = `The step ${quoted(method)} ran, but its result is too large to keep.`;
      const added = isKept ? warning : { code: 'step-result-dropped', message, hint: RETURN_LESS };
      return { ...rest, steps: steps.with(at, isKept ? step : { method }), warnings: warnings.concat(added ?? []) };
    },
  };
}

function failed(call: Call, error: unknown, input: unknown): Amendment {
  const { method } = call;
  const command = `nuskit call DEVICE ${method}${input === undefined || input === null ? '' : ' -, with its input on standard input'}`;
  const hint = `The rest of the change is saved. To run the step again: ${command}`;
  return {
    result(result) {
      const { message } = stepFailure(error, call, [input, secretResults(result.steps ?? [])]);
      return ended(call, { method }, { code: 'step-failed', message, hint }).result(result);
    },
  };
}

function interrupted(call: Call): Amendment {
  const { method } = call;
  const message = `The change is saved. The agent stopped during the step ${quoted(method)}, so that step is possibly done.`;
  const hint = 'That is normal for a step that restarts the device. Otherwise, check whether it took effect.';
  return ended(call, { method }, { code: 'step-interrupted', message, hint });
}
