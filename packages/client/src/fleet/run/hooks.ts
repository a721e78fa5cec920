// Runs a program's `before` and `after`, so that neither can hold up the run or be taken for a fault of the device.
import {
  abortable,
  exitStatusOf,
  messageOf,
  NuskitError,
  quoted,
  throwIfAborted,
  warnProgrammer,
  withDeadline,
  type Clock,
} from '@nuskit/protocol';
import type { Device } from '../../device/device.ts';
import type { Provisioned } from '../../device/results.ts';
import { readSetup } from '../../device/setup-keys.ts';
import { checkSetup, type Setup } from '../../device/setup.ts';
import { completeProfile, overlay } from '../../input/profile.ts';
import type { FleetOptions, FleetRow, HookContext } from '../types.ts';

/** Shorter cells are too like ordinary words and numbers to be hidden in an error. */
const SHORTEST_SECRET = 6;

export interface HookOptions extends Pick<FleetOptions, 'before' | 'after'> {
  readonly hookMs: number;
  readonly signal: AbortSignal;
  readonly clock: Clock;
}

/** The row's setup, with what `before` adds to it. */
export async function setupFor(device: Device, row: FleetRow, options: HookOptions): Promise<Setup> {
  const { before } = options;
  if (!before) return row.setup;
  return guarded('before', row, options, async (context) => {
    const { setup: more, unknown } = readSetup((await before(device, row, context)) ?? {});
    for (const key of unknown) warnProgrammer(`\`before\` gave the key ${quoted(key)}, which nuskit leaves out.`);
    const { setup: own } = readSetup(row.setup);
    const joined = <T>(first?: T[], second?: T[]): T[] | undefined =>
      first && second ? [...first, ...second] : (first ?? second);
    const setup = completeProfile(overlay(own, more));
    Object.assign(setup, { files: joined(own.files, more.files), steps: joined(own.steps, more.steps) });
    checkSetup(setup);
    return setup;
  });
}

export async function callAfter(
  device: Device,
  row: FleetRow,
  result: Provisioned,
  options: HookOptions,
): Promise<void> {
  await guarded('after', row, options, (context) => Promise.resolve(options.after?.(device, row, result, context)));
}

async function guarded<T>(
  hook: 'before' | 'after',
  row: FleetRow,
  { hookMs: ms, signal, clock }: HookOptions,
  work: (context: HookContext) => Promise<T>,
): Promise<T> {
  const onTimeout = (): NuskitError => hookFailed(hook, `it did not end within ${ms / 1000} s (hookMs).`);
  throwIfAborted(signal);
  try {
    return await withDeadline({ ms, onTimeout, signal, clock }, (own) => abortable(work({ signal: own }), own));
  } catch (error) {
    throwIfAborted(signal);
    // A lost link is the scheduler's to retry. A call whose outcome is unknown must not be made again unasked.
    const isOurs = error instanceof NuskitError;
    if (
      isOurs &&
      (error.code === 'hook-failed' || (exitStatusOf(error.code) === 4 && error.code !== 'outcome-unknown'))
    )
      throw error;
    throw hookFailed(hook, withoutCells(messageOf(error), row));
  }
}

function hookFailed(hook: 'before' | 'after', reason: string): NuskitError {
  const hint = 'No setup was sent. Correct the cause, and run the fleet again.';
  return new NuskitError('hook-failed', `\`${hook}\` failed: ${reason}`, hint, { details: { hook } });
}

/** The error of a row whose device is set up, while `after` has not succeeded. */
export function afterUnfinished(why: NuskitError | undefined): NuskitError {
  return new NuskitError(
    'hook-failed',
    `The device is set up, but the row is not finished. ${why?.message ?? 'This run has no `after` to call.'}`,
    'Run the program again, with its `after`. Only `after` is called, and the setup is not sent again.',
    { details: { hook: 'after' } },
  );
}

/** The error goes in the report, and a service may quote the token that it refused. */
function withoutCells(message: string, { cells = {}, device }: FleetRow): string {
  return Object.entries(cells)
    .filter(([, text]) => typeof text === 'string' && text.length >= SHORTEST_SECRET && text !== device)
    .sort(([, a], [, b]) => b.length - a.length)
    .reduce((rest, [heading, text]) => rest.split(text).join(`<${heading}>`), message);
}
