import { hasCode, NuskitError, requireMethods, throwIfAborted, toNuskitError, type Failure } from '@nuskit/protocol';
import { withLeftovers } from '../../leftovers.ts';
import type { Backends, Step } from '../step.ts';
import {
  callsOf,
  fits,
  MAX_RESULTS_BYTES,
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
import { withoutInputs } from './hide-inputs.ts';

/** Checks all of a plan's steps, and runs those that are not marked `when: saved`. */
export function methodsStep({ methods, stepInputs, network }: Backends): Step<Note> {
  return {
    notRestored: {
      message: 'A step of a failed change is not undone yet, because its undo fails',
      hint: "The agent keeps trying the undo. Remove the cause that the change's error gave, or send the setup again.",
    },

    async prepare({ id: changeId, plan }) {
      const { steps = [] } = plan;
      if (steps.length === 0) return undefined;
      requireMethods(steps, methods.timeouts);
      const inputs = steps.map(({ input }) => input);
      for (const [at, { method, input }] of steps.entries()) {
        await methods
          .definitionOf(method)
          ?.check?.(input)
          .catch((error: unknown) => {
            throw stepFailure(error, { at, method }, inputs);
          });
      }
      return {
        note: { calls: [] },
        async apply(context) {
          const results = steps.map(({ method }): StepResult => ({ method, pending: true }));
          let calls: Call[] = [];
          for (const { call, input } of callsOf(plan, undefined)) {
            const { at, method } = call;
            throwIfAborted(context.signal);
            context.report({ step: 'running-step', message: `Running the step ${method}` });
            await noteStart(context, { calls }, { calls, running: call });
            const result = await methods.run(method, input, context.signal).catch(async (error: unknown) => {
              // Only a method that has itself reported a failure is known not to be done.
              const isUnfinished =
                hasCode(error, 'cancelled', 'interrupted') || toNuskitError(error).details?.unfinished;
              if (!isUnfinished) await updateIfPossible(context, { calls });
              const secrets = [inputs, secretResults(results)];
              throw stepFailure(error, call, secrets, (await network.status().catch(() => undefined))?.connectivity);
            });
            calls = [...calls, call];
            try {
              if (methods.definitionOf(method)?.undo) await stepInputs.add({ changeId, ...call }, input, result);
            } finally {
              await context.update({ calls });
            }
            results[at] = resultOf(methods, call, result);
            if (!fits(results))
              throw stepFailure(
                new NuskitError(
                  'method-failed',
                  `the results of the steps are over ${MAX_RESULTS_BYTES} bytes.`,
                  RETURN_LESS,
                ),
                call,
                [],
              );
          }
          return { steps: results };
        },
        // An undo that ran now would take back what this change's own call has done.
        supersede(earlier) {
          const calls = earlier.calls.filter(({ method }) => !steps.some((step) => step.method === method));
          return calls.length > 0 ? { calls } : undefined;
        },
      };
    },

    async undo(stored) {
      const { changeId, note } = stored;
      const undos = new Map<Call, { input: unknown; result: unknown }>();
      for (const call of note.calls) {
        const ran = methods.definitionOf(call.method)?.undo && (await stepInputs.find(changeId, call.at));
        if (ran) undos.set(call, ran);
      }
      const notUndone = note.calls.filter((call) => !undos.has(call)).map(({ method }) => method);
      const { running } = note;
      const error = (failure: Failure): Failure =>
        withLeftovers(
          running
            ? { ...failure, details: { ...failure.details, step: running.method, stepNumber: running.at + 1 } }
            : failure,
          { notUndone, possiblyDone: running && [running.method] },
        );
      await updateIfPossible(stored, { calls: [...undos.keys()] }, { error });
      const errors: NuskitError[] = [];
      for (const [call, ran] of [...undos].reverse()) {
        try {
          await methods.undo(call.method, ran);
          undos.delete(call);
          await updateIfPossible(stored, { calls: [...undos.keys()] });
        } catch (thrown) {
          errors.push(withoutInputs(thrown, methods.definitionOf(call.method)?.secret ? ran : ran.input));
        }
      }
      await stepInputs.remove(
        (entry) => entry.changeId === changeId && ![...undos.keys()].some(({ at }) => at === entry.at),
      );
      if (errors[0]) throw errors[0];
    },

    // This also removes the inputs of the undos that the change has superseded.
    settle: ({ note }) =>
      stepInputs.remove(
        ({ method, result }) => result !== undefined && note.calls.some((call) => call.method === method),
      ),
  };
}
