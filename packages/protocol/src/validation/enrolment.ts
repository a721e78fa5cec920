import type { FileToPlace, SetupStep } from '../messages/enrolment.ts';
import { invalidInput, NuskitError } from '../primitives/errors.ts';
import { quoted } from '../primitives/printable.ts';
import type { Finding } from './problem.ts';

export const MAX_FILES = 16;
export const MAX_STEPS = 16;
const MAX_STEPS_MS = 600_000;

export function* fileProblems(files: readonly FileToPlace[]): Generator<Finding> {
  if (files.length > MAX_FILES) {
    yield { message: `There are over ${MAX_FILES} files.`, hint: 'Send an archive, and unpack it in a step.' };
    return;
  }
  for (const [at, { name }] of files.entries()) {
    const [field, shown] = [`${at}.name`, quoted(name.slice(0, 200))];
    if (/^\.?$|\/$|(^|\/)\.\.(\/|$)|[\p{Cc}\\]/u.test(name)) {
      yield {
        field,
        message: `${shown} cannot be a file's name.`,
        hint: 'Use a plain name, such as app/settings.json.',
      };
    } else if (files.findIndex((other) => other.name === name) < at) {
      yield { field, message: `The file ${shown} is listed twice.`, hint: 'Keep one of them.' };
    }
  }
}

export function* stepProblems(steps: readonly SetupStep[]): Generator<Finding> {
  if (steps.length > MAX_STEPS) {
    yield { message: `There are over ${MAX_STEPS} steps.`, hint: 'Let one method do the work of several.' };
    return;
  }
  for (const [at, { method }] of steps.entries()) {
    if (method.trim() !== '') continue;
    const hint = '`nuskit status` lists the methods of a device.';
    yield { field: `${at}.method`, message: `Step ${at + 1} names no method.`, hint };
  }
}

/** Throws unless a device whose methods have these timeouts, in milliseconds, can run the steps. Both ends check. */
export function requireMethods(steps: readonly SetupStep[], timeouts: ReadonlyMap<string, number>): void {
  const missing = steps.find(({ method }) => !timeouts.has(method))?.method.slice(0, 64);
  if (missing !== undefined) {
    const hint = timeouts.size > 0 ? `It has: ${[...timeouts.keys()].join(', ')}.` : 'It has no custom methods.';
    const message = `The device has no method ${quoted(missing)}. Nothing was changed.`;
    throw new NuskitError('unknown-method', message, hint, { details: { step: missing } });
  }
  const ms = steps.reduce((sum, { method }) => sum + (timeouts.get(method) ?? 0), 0);
  if (ms <= MAX_STEPS_MS) return;
  throw invalidInput(
    `The timeouts of the steps add up to ${ms / 1000} s, and one change may take ${MAX_STEPS_MS / 1000} s for its steps. Nothing was changed.`,
    "Send fewer steps at once, or shorten the methods' timeouts in the agent's configuration.",
  );
}
