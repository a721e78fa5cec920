import {
  abortable,
  encodeCbor,
  hasMethods,
  invalidInput,
  messageOf,
  NuskitError,
  quoted,
  readOptions,
  withDeadline,
  type Clock,
  type Kind,
} from '@nuskit/protocol';
import type { Log } from '../../host/log.ts';

const DEFAULT_METHOD_TIMEOUT_MS = 30_000;
/** A client waits five minutes for a reply. */
export const MAX_METHOD_TIMEOUT_MS = 240_000;
const REMEMBERED_CALLS = 16;

type Checked<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly { readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] }[] };

/** A schema from any library that follows Standard Schema, such as valibot, zod or ArkType. */
export interface InputSchema<Output> {
  readonly '~standard': { readonly validate: (value: unknown) => Checked<Output> | Promise<Checked<Output>> };
}

const STANDARD_SCHEMA: Kind = [
  'a Standard Schema, such as one from valibot or zod',
  (value) => (hasMethods((value as Partial<InputSchema<unknown>>)['~standard'], 'validate') ? value : undefined),
];

/** What `defineMethod` takes. */
export interface MethodDefinition<Input> {
  /** Checks what the client sent, and gives `handler` its type. */
  readonly input?: InputSchema<Input>;
  /** Default: 30 s. At most 240 s. */
  readonly timeoutMs?: number;
  /**
   * Returns plain data for the client. The client sees the words of a `NuskitError` that it throws, and the message of
   * any other error. `signal` aborts on a timeout, or when the client cancels.
   */
  readonly handler: (input: Input, context: { signal: AbortSignal }) => unknown;
}

/** A step of an application's own, which clients reach with `nuskit call`. Make one with `defineMethod`. */
export interface CustomMethod {
  readonly timeoutMs: number;
  readonly run: (input: unknown, signal: AbortSignal) => Promise<unknown>;
}

/** Defines a custom method, with its input checked and typed by a schema. */
export function defineMethod<Input = unknown>(definition: MethodDefinition<Input>): CustomMethod {
  const loose: unknown = definition;
  const given = (typeof loose === 'function' ? { handler: loose } : loose) as Partial<MethodDefinition<Input>>;
  const kinds = { input: STANDARD_SCHEMA, timeoutMs: 'number', handler: 'callback' } as const;
  const { input: schema, timeoutMs = DEFAULT_METHOD_TIMEOUT_MS, handler } = readOptions('defineMethod', given, kinds);
  if (!handler) throw invalidInput('This method has no handler.', 'Write defineMethod({ handler(input) { … } }).');
  if (!(timeoutMs > 0 && timeoutMs <= MAX_METHOD_TIMEOUT_MS)) {
    throw invalidInput(`A method cannot have a timeout of ${timeoutMs} ms.`, `Allow up to ${MAX_METHOD_TIMEOUT_MS}.`);
  }
  return {
    timeoutMs,
    async run(input, signal) {
      const checked = (await schema?.['~standard'].validate(input)) ?? { value: input as Input };
      if (!checked.issues) return handler(checked.value, { signal });
      // Paths only: a schema's own message repeats the value, which may be a token.
      const paths = checked.issues.map(({ path = [] }) =>
        path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.'),
      );
      const where = [...new Set(paths)].slice(0, 10).map((path) => path.slice(0, 100) || 'the whole value');
      const message = `The method's input is missing or wrong at: ${where.join(', ')}.`;
      throw new NuskitError('invalid-request', message, "Check it against the application's manual.");
    },
  };
}

/** Runs custom methods, at most once for each request id. Results may be secret, so they are kept in memory only. */
export class MethodRunner {
  readonly #methods: ReadonlyMap<string, CustomMethod>;
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #calls = new Map<string, Promise<unknown>>();
  readonly #closing = new AbortController();

  constructor(methods: ReadonlyMap<string, CustomMethod>, clock: Clock, log: Log) {
    this.#methods = methods;
    this.#clock = clock;
    this.#log = log;
  }

  get names(): string[] {
    return [...this.#methods.keys()];
  }

  call(requestId: string, name: string, input: unknown, signal: AbortSignal): Promise<unknown> {
    if (this.#calls.has(requestId)) {
      throw new NuskitError('request-conflict', 'The device has already had this request id.', 'Ask for its outcome.');
    }
    const call = this.#run(name, input, signal);
    this.#calls.set(requestId, call);
    const [oldest = ''] = this.#calls.keys();
    if (this.#calls.size > REMEMBERED_CALLS) this.#calls.delete(oldest);
    return call;
  }

  outcomeOf(requestId: string): Promise<unknown> {
    const call = this.#calls.get(requestId);
    if (call) return call;
    const message = 'The link was lost during the call, and the device has no record of it.';
    throw new NuskitError('outcome-unknown', message, 'Check whether it took effect before you call it again.');
  }

  close(): void {
    this.#closing.abort(new NuskitError('interrupted', "The device's agent is stopping.", 'Try again soon.'));
  }

  async #run(name: string, input: unknown, cancelled: AbortSignal): Promise<unknown> {
    const shown = quoted(name.slice(0, 64));
    const method = this.#methods.get(name);
    if (!method) {
      const hint = this.#methods.size > 0 ? `It has: ${this.names.join(', ')}.` : 'It has no custom methods.';
      throw new NuskitError('unknown-method', `The device has no method ${shown}.`, hint);
    }
    const failed = (why: string): NuskitError =>
      new NuskitError('method-failed', `The method ${shown} failed: ${why}`, 'Check its input, and try again.');

    const { timeoutMs: ms, run } = method;
    const onTimeout = (): NuskitError => failed(`it took longer than ${ms / 1000} s.`);
    const deadline = { ms, onTimeout, signal: [cancelled, this.#closing.signal], clock: this.#clock };
    try {
      const result = await withDeadline(deadline, (signal) => abortable(run(input, signal), signal));
      try {
        encodeCbor({ id: Number.MAX_SAFE_INTEGER, result: { result } });
      } catch (error) {
        throw failed(`its result cannot be sent. ${messageOf(error)}`);
      }
      this.#log('info', `method ${shown} ran`);
      return result;
    } catch (error) {
      this.#log('warning', `method ${shown} failed`);
      throw error instanceof NuskitError ? error : failed(messageOf(error).slice(0, 1000));
    }
  }
}
