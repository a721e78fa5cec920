import { isCancel, password, select, text } from '@clack/prompts';
import { hasCode, NuskitError, printable, throwIfAborted } from '@nuskit/protocol';

/** Without a terminal, nothing prompts. */
export function canPrompt(): boolean {
  return process.stdin.isTTY && process.stderr.isTTY;
}

async function answered<T>(asking: Promise<T | symbol>): Promise<T> {
  const answer = await asking;
  if (isCancel(answer)) throw new NuskitError('cancelled', 'Cancelled.', 'Run it again when you are ready.');
  return answer as T;
}

export interface Question {
  readonly message: string;
  readonly signal: AbortSignal;
  /** Throws `invalid-input` for an answer that cannot be right, which is then asked for again. */
  readonly check: (answer: string) => unknown;
  readonly hidden?: boolean;
}

export function ask({ message, signal, check, hidden }: Question): Promise<string> {
  throwIfAborted(signal);
  const validate = (answer: string | undefined): string | undefined => {
    try {
      check(answer ?? '');
      return undefined;
    } catch (error) {
      if (hasCode(error, 'invalid-input')) return error.message;
      throw error;
    }
  };
  // Prompts go to standard error, which leaves standard output to the result.
  const options = { message: printable(message), validate, signal, output: process.stderr };
  return answered<string>(hidden ? password({ ...options, clearOnError: true }) : text(options));
}

export async function choose<T>(
  message: string,
  choices: readonly { value: T; label: string }[],
  signal: AbortSignal,
): Promise<T> {
  throwIfAborted(signal);
  const options = choices.map((choice) => ({ value: choice, label: printable(choice.label) }));
  return (await answered<{ value: T }>(select({ message, options, signal, maxItems: 12, output: process.stderr })))
    .value;
}
