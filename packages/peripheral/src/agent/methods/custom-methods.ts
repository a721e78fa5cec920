import { hasMethods, invalidInput, NuskitError, readOptions, throwIfAborted, type Kind } from '@nuskit/protocol';

const DEFAULT_METHOD_TIMEOUT_MS = 30_000;
/** A client waits five minutes for a reply. */
export const MAX_METHOD_TIMEOUT_MS = 240_000;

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
   * any other error. `signal` aborts on a timeout, or when the client cancels: throw to stop, or return if it is too late.
   */
  readonly handler: (input: Input, context: { signal: AbortSignal }) => unknown;
  /**
   * Takes back what `handler` did as a step of a change that then failed. It is called again until it succeeds, also after
   * a restart, so it must be safe to repeat. It has the same timeout.
   */
  readonly undo?: (step: { input: Input; result: unknown }, context: { signal: AbortSignal }) => unknown;
  /** Keeps the result of a step out of reports, journals, `--json` and the device's record of the change. */
  readonly secret?: boolean;
}

/** A step of an application's own, which clients reach with `nuskit call`. Make one with `defineMethod`. */
export interface CustomMethod {
  readonly timeoutMs: number;
  readonly run: (input: unknown, signal: AbortSignal) => Promise<unknown>;
  /** Throws if `run` would refuse this input. */
  readonly check?: (input: unknown) => Promise<unknown>;
  readonly undo?: (step: { input: unknown; result: unknown }, signal: AbortSignal) => Promise<unknown>;
  readonly secret?: boolean;
}

/** Defines a custom method, with its input checked and typed by a schema. */
export function defineMethod<Input = unknown>(definition: MethodDefinition<Input>): CustomMethod {
  const loose: unknown = definition;
  const given = (typeof loose === 'function' ? { handler: loose } : loose) as Partial<MethodDefinition<Input>>;
  const kinds = {
    input: STANDARD_SCHEMA,
    timeoutMs: 'number',
    handler: 'callback',
    undo: 'callback',
    secret: 'flag',
  } as const;
  const {
    input: schema,
    timeoutMs = DEFAULT_METHOD_TIMEOUT_MS,
    handler,
    undo,
    secret,
  } = readOptions('defineMethod', given, kinds);
  if (!handler) throw invalidInput('This method has no handler.', 'Write defineMethod({ handler(input) { … } }).');
  if (!(timeoutMs > 0 && timeoutMs <= MAX_METHOD_TIMEOUT_MS)) {
    throw invalidInput(`A method cannot have a timeout of ${timeoutMs} ms.`, `Allow up to ${MAX_METHOD_TIMEOUT_MS}.`);
  }
  async function check(input: unknown): Promise<Input> {
    const checked = (await schema?.['~standard'].validate(input)) ?? { value: input as Input };
    if (!checked.issues) return checked.value;
    // Paths only: a schema's own message repeats the value, which may be a token.
    const paths = checked.issues.map(({ path = [] }) =>
      path.map((step) => String(typeof step === 'object' ? step.key : step)).join('.'),
    );
    const where = [...new Set(paths)].slice(0, 10).map((path) => path.slice(0, 100) || 'the whole value');
    const message = `The method's input is missing or wrong at: ${where.join(', ')}.`;
    throw new NuskitError('invalid-request', message, "Check it against the application's manual.");
  }
  return {
    timeoutMs,
    secret,
    check,
    async run(input, signal) {
      const checked = await check(input);
      throwIfAborted(signal);
      return handler(checked, { signal });
    },
    undo: undo && (async ({ input, result }, signal) => undo({ input: await check(input), result }, { signal })),
  };
}
