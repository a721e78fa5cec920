// Which of a changed row's steps its device has done already. A claim token can be spent only once, so a new hostname
// or Wi-Fi password must not run the claim again.
import type { StepResult } from '../../device/results.ts';
import type { Setup } from '../../device/setup.ts';
import type { CheckedRow } from '../check-rows.ts';
import { deviceIdOf, stepFingerprintsOf, type Entry, type StepRecord } from './journal.ts';

/**
 * What to record of a row's steps, given its device's `last` entry. The steps are kept up to the first that is new or
 * changed, since the later ones may depend on that step.
 */
export function stepRecordOf(row: CheckedRow, last: Entry | undefined, salt: string): StepRecord {
  const stepFingerprints = stepFingerprintsOf(row, salt);
  const done = last?.state === 'done' ? doneBy(last) : last?.kept;
  if (!done) return { stepFingerprints };
  const beforeCommit = (all: StepRecord['stepFingerprints']): string[] => all?.filter((one) => one !== null) ?? [];
  const [earlier, wanted] = [beforeCommit(last?.stepFingerprints), beforeCommit(stepFingerprints)];
  const firstChanged = done.steps.findIndex((_, at) => wanted[at] !== earlier[at]);
  const steps = firstChanged < 0 ? done.steps : done.steps.slice(0, firstChanged);
  return { stepFingerprints, kept: steps.length > 0 ? { id: done.id, steps } : undefined };
}

function doneBy(entry: Extract<Entry, { state: 'done' }>): StepRecord['kept'] {
  const steps = withKeptResults(entry, entry.steps ?? []).filter((_, at) => entry.stepFingerprints?.[at]);
  return { id: deviceIdOf(entry), steps };
}

/** The places of the kept steps among the row's steps. */
function keptPlaces({ stepFingerprints = [], kept }: StepRecord): number[] {
  return stepFingerprints.flatMap((fingerprint, at) => (fingerprint ? [at] : [])).slice(0, kept?.steps.length ?? 0);
}

/** `setup` starts with the row's own steps. */
export function withoutKeptSteps(record: StepRecord, setup: Setup): Setup {
  const places = keptPlaces(record);
  if (places.length === 0) return setup;
  const steps = setup.steps?.filter((_, at) => !places.includes(at));
  return { ...setup, steps: steps?.length ? steps : undefined };
}

/** Puts the kept steps' results back in their places, among those that the device has `reported`. */
export function withKeptResults(record: StepRecord, reported: readonly StepResult[]): StepResult[] {
  const [all, places] = [[...reported], keptPlaces(record)];
  for (const [index, step] of (record.kept?.steps ?? []).entries()) all.splice(places[index] ?? all.length, 0, step);
  return all;
}

export function keptNotes({ kept }: StepRecord): string[] {
  const methods = kept?.steps.map(({ method }) => method).join(', ');
  return methods ? [`These steps are left out, since an earlier run did them with the same input: ${methods}.`] : [];
}
