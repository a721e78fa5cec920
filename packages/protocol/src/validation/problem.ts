import { invalidInput } from '../primitives/errors.ts';
import type { Warning } from '../messages/plan.ts';
import { quoted } from '../primitives/printable.ts';

/** One thing wrong with a plan. It never repeats a secret. */
export interface Problem {
  /** The path to the value, such as `wifi.password` or `standby.0.ssid`. */
  readonly field: string;
  readonly message: string;
  readonly hint: string;
}

/** Something in a plan that is allowed, but probably not what the user wants. */
export type PlanWarning = Problem & Warning;

/** A problem with one value. `field` is the path inside that value, if the problem is with a part of it. */
export type Finding = Omit<Problem, 'field'> & Partial<Problem>;

/** Puts `parent` at the start of each finding's path. */
export function within<Found extends Finding>(parent: string, findings: Iterable<Found> = []): (Found & Problem)[] {
  return Array.from(findings, (found) => ({ ...found, field: found.field ? `${parent}.${found.field}` : parent }));
}

/** A check of text that is no secret. `what` follows "is not". */
export function matching(pattern: RegExp, what: string, hint: string): (text: string) => Finding[] {
  return (text) => (pattern.test(text) ? [] : [{ message: `${quoted(text)} is not ${what}.`, hint }]);
}

/** Throws one `invalid-input` that tells of every problem, if there is any. */
export function refuseProblems(problems: readonly Problem[]): void {
  if (problems.length === 0) return;
  const hints = new Set(problems.map(({ hint }) => hint));
  throw invalidInput(problems.map(({ message }) => message).join(' '), [...hints].join(' '));
}
