// What the two steps that call the maker's methods share.
import { encodeCbor, NuskitError, quoted, type Plan, type ResultOf } from '@nuskit/protocol';
import { CALL_HINT, type MethodRunner } from '../../../methods/method-runner.ts';
import type { Amendment, NoteUpdater } from '../step.ts';
import { withoutInputs } from './hide-inputs.ts';

/** The results of all steps must fit in one reply, beside the rest of it. */
export const MAX_RESULTS_BYTES = 48_000;
export const RETURN_LESS = 'Let the methods return less.';

export type StepResult = NonNullable<ResultOf<'provision'>['steps']>[number];

/** `at` is the step's place in the plan. */
export interface Call {
  readonly at: number;
  readonly method: string;
}

/** `calls` have run, or with `when: saved` are still to run. */
export interface Note {
  readonly calls: readonly Call[];
  readonly running?: Call;
}

export function callsOf({ steps = [] }: Plan, when: 'saved' | undefined): { call: Call; input: unknown }[] {
  return steps.flatMap(({ method, input, when: given }, at) => (given === when ? { call: { at, method }, input } : []));
}

export function fits(results: readonly StepResult[]): boolean {
  return results.reduce((sum, { result }) => sum + encodeCbor(result).length, 0) <= MAX_RESULTS_BYTES;
}

export function resultOf(methods: MethodRunner, { method }: Call, result: unknown): StepResult {
  return { method, result, ...(methods.definitionOf(method)?.secret && { secret: true }) };
}

/** A later step may quote one of these in its error. */
export function secretResults(results: readonly StepResult[]): unknown[] {
  return results.flatMap(({ result, secret }) => (secret ? [{ secret: result }] : []));
}

/** For a note that the ledger's next write can store just as well. */
export function updateIfPossible(notes: NoteUpdater<Note>, note: Note, amendment?: Amendment): Promise<void> {
  return notes.update(note, amendment).catch(() => undefined);
}

/** A method starts only once the disk says that it is running, so it never runs twice. */
export async function noteStart(notes: NoteUpdater<Note>, before: Note, during: Note): Promise<void> {
  await notes.update(during).catch(async (error: unknown) => {
    await updateIfPossible(notes, before);
    throw error;
  });
}

/** A network with no internet is named in the details, since the rollback leaves no other sign of that cause. */
export function stepFailure(
  thrown: unknown,
  { at, method }: Call,
  secrets: unknown,
  connectivity?: string,
): NuskitError {
  const { code, message, hint } = withoutInputs(thrown, secrets);
  const isOffline = connectivity === 'portal' || connectivity === 'limited';
  const details = { step: method, stepNumber: at + 1, ...(isOffline && { connectivity }) };
  if (code === 'cancelled' || code === 'interrupted')
    return NuskitError.from({ code, message, hint: 'Send the setup again.', details });
  const named = message.startsWith('The method ') ? message : `The method ${quoted(method)} failed: ${message}`;
  const next = hint === CALL_HINT ? 'The change was rolled back. Correct the cause, and send the setup again.' : hint;
  return new NuskitError('method-failed', named, next, { details });
}
