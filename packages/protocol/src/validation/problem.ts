import { invalidInput } from '../primitives/errors.ts';
import type { Warning } from '../messages/plan.ts';

/** One thing wrong with a plan. It never repeats a secret. */
export interface Problem {
  /** The path to the value, such as `wifi.password` or `standby.0.ssid`. */
  readonly field: string;
  readonly message: string;
  readonly hint: string;
}

/** Something in a plan that is allowed, but probably not what the user wants. */
export type PlanWarning = Problem & Warning;

/** Throws one `invalid-input` that tells of every problem, if there is any. */
export function refuseProblems(problems: readonly Problem[]): void {
  if (problems.length === 0) return;
  const hints = new Set(problems.map(({ hint }) => hint));
  throw invalidInput(problems.map(({ message }) => message).join(' '), [...hints].join(' '));
}
