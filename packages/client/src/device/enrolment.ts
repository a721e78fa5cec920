// The parts of `provision` that a setup's files and steps add.
import {
  NuskitError,
  quoted,
  requireMethods,
  utf8,
  type FileToPlace,
  type Plan,
  type ResultOf,
} from '@nuskit/protocol';
import { sourceOf, type FileSource } from './push.ts';
import type { Provisioned } from './results.ts';

/** A file that is part of a setup. */
export interface SetupFile {
  /** Where it goes in the device's folders for files, as for `push`. */
  name: string;
  /** Text is sent as UTF-8. The content is treated as a secret. */
  content: string | Uint8Array | FileSource;
}

export function sourceOfFile({ content }: SetupFile): FileSource {
  return sourceOf(typeof content === 'string' ? utf8(content) : content);
}

/** Refuses what the device would refuse, before any file or input has been sent. */
export function checkAgainst(status: ResultOf<'status'>, { files = [], steps = [] }: Plan): void {
  const forbidden = Object.entries({ files, steps }).find(
    ([name, list]) => list.length > 0 && !status.allows.includes(name),
  );
  if (forbidden) {
    const message = `This device's configuration does not allow: ${forbidden[0]}. Nothing was changed.`;
    throw new NuskitError('not-permitted', message, 'Leave that out, or change `allow` in the configuration.');
  }
  requireMethods(steps, new Map(status.methods.map((name, at) => [name, status.methodTimeoutsMs?.[at] ?? 0])));
}

/** Sends the files' content ahead of the change. */
export type Stage = (name: string, source: FileSource, signal: AbortSignal | undefined) => Promise<FileToPlace>;

export function stepResults({ steps = [] }: ResultOf<'provision'>): Pick<Provisioned, 'steps' | 'warnings'> {
  const pending = steps.filter((step) => step.pending).map(({ method }) => quoted(method));
  const warning = {
    code: 'step-unconfirmed',
    message: `The change is saved, but the link ended before the device had reported on: ${pending.join(', ')}.`,
    hint: 'That is normal for a step that restarts the device. Otherwise, `nuskit outcome` shows how the step ended.',
  };
  return {
    steps: steps.map(({ method, result = null, secret }) => ({ method, result, ...(secret && { secret }) })),
    warnings: pending.length > 0 ? [warning] : [],
  };
}

/** The result as it may be printed or stored. */
export function withoutSecretResults<Result extends Pick<Provisioned, 'steps'>>(result: Result): Result {
  return { ...result, steps: result.steps.map((step) => (step.secret ? { ...step, result: null } : step)) };
}

/** Whether a failed `provision` is known to have left the device exactly as it was. */
export function isRolledBack({ code, details = {} }: Pick<NuskitError, 'code' | 'details'>): boolean {
  return code !== 'outcome-unknown' && !(details.notRestored ?? details.notUndone ?? details.possiblyDone);
}
