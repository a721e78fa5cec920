import type { Readable, Writable } from 'node:stream';
import * as clack from '@clack/prompts';
import { hasCode, NuskitError, printable, throwIfAborted, withAnySignal } from '@nuskit/protocol';

/** A longer list does not fit, and gets a line to filter it by. */
const VISIBLE_CHOICES = 12;

interface Terminal {
  readonly input: Readable;
  readonly output: Writable;
}

/** Without a terminal, nothing prompts. */
export function canPrompt(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY;
}

/** Runs one of clack's prompts, on standard error, which leaves standard output to the result. */
async function prompt<T>(
  message: string,
  signal: AbortSignal,
  start: (common: { message: string } & clack.CommonOptions) => Promise<T | symbol>,
  { input, output }: Terminal = { input: process.stdin, output: process.stderr },
): Promise<T> {
  throwIfAborted(signal);
  // clack never takes its listener off a signal, so each prompt gets its own.
  const answer = await withAnySignal([signal], (own, cancel) => {
    // After Ctrl-D, readline pauses the keyboard, and clack would wait for ever. An answer pauses it too, but settles first.
    let cancelling: NodeJS.Immediate | undefined;
    const onPause = (): void => void (cancelling ??= setImmediate(cancel));
    input.on('pause', onPause);
    return start({ message: printable(message), signal: own, input, output }).finally(() => {
      input.off('pause', onPause);
      clearImmediate(cancelling);
    });
  });
  if (clack.isCancel(answer)) throw new NuskitError('cancelled', 'Cancelled.', 'Run it again when you are ready.');
  return answer as T;
}

export interface Question {
  readonly message: string;
  readonly signal: AbortSignal;
  /** Throws `invalid-input` for an answer that cannot be right, which is then asked for again. */
  readonly check: (answer: string) => unknown;
  readonly hidden?: boolean;
  /** The answer that Enter alone gives. */
  readonly proposed?: string;
  /** Default: standard input and standard error. */
  readonly terminal?: Terminal;
}

export function ask({ message, signal, check, hidden, proposed = '', terminal }: Question): Promise<string> {
  const validate = (answer: string | undefined): string | undefined => {
    try {
      check(answer || proposed);
      return undefined;
    } catch (error) {
      if (hasCode(error, 'invalid-input')) return printable(`${error.message} ${error.hint}`);
      throw error;
    }
  };
  return prompt<string>(
    message,
    signal,
    (common) =>
      hidden
        ? clack.password({ ...common, validate, clearOnError: true })
        : clack.text({ ...common, validate, placeholder: proposed, defaultValue: proposed }),
    terminal,
  );
}

export function confirm(message: string, proposed: boolean, signal: AbortSignal): Promise<boolean> {
  return prompt<boolean>(message, signal, (common) => clack.confirm({ ...common, initialValue: proposed }));
}

export interface Choice<T> {
  readonly value: T;
  readonly label: string;
  /** What a long list is filtered by. A choice with no name always stays in the list. */
  readonly name?: string;
}

export async function choose<T>(message: string, choices: readonly Choice<T>[], signal: AbortSignal): Promise<T> {
  const options = choices.map((choice) => ({ value: choice, label: printable(choice.label) }));
  const list = { options, maxItems: VISIBLE_CHOICES };
  const filter = (typed: string, { value }: { value: Choice<T> }): boolean =>
    value.name?.toLowerCase().includes(typed.toLowerCase()) ?? true;
  const chosen = await prompt<Choice<T>>(message, signal, (common) =>
    choices.length > VISIBLE_CHOICES
      ? clack.autocomplete({ ...common, ...list, filter })
      : clack.select({ ...common, ...list }),
  );
  return chosen.value;
}
