/** Every error code, under the exit status that a command gives it. docs/troubleshooting.md explains each. */
const CODES_BY_EXIT_STATUS = {
  1: ['internal'],
  2: ['invalid-input', 'unsupported-platform', 'state-unusable', 'journal-locked'],
  3: [
    'no-bus',
    'no-bluetoothd',
    'no-adapter',
    'adapter-off',
    'bluetooth-blocked',
    'bluetooth-not-permitted',
    'bluetooth-failed',
    'advertising-failed',
    'missing-dependency',
  ],
  4: ['device-not-found', 'service-not-found', 'link-lost', 'busy', 'timeout', 'protocol-error', 'outcome-unknown'],
  5: ['wrong-code', 'throttled', 'code-required', 'device-is-open', 'wrong-device', 'pairing-failed', 'not-authorised'],
  6: [
    'wrong-password',
    'password-required',
    'network-not-found',
    'security-mismatch',
    'unsupported-security',
    'association-failed',
    'identity-rejected',
    'certificate-rejected',
    'no-address',
    'gateway-unreachable',
    'scan-failed',
    'radio-blocked',
    'backend-missing',
    'backend-failed',
    'not-permitted',
    'storage-failed',
    'interrupted',
    'change-in-progress',
    'request-conflict',
    'invalid-request',
    'unknown-method',
    'unsupported-version',
    'method-failed',
    'file-refused',
    'file-corrupt',
    'gatt-failed',
    'port-closed',
    'hook-failed',
  ],
  130: ['cancelled'],
} as const;

/** The codes of this version. A newer device may send others. */
export type ErrorCode = (typeof CODES_BY_EXIT_STATUS)[keyof typeof CODES_BY_EXIT_STATUS][number];

export const ERROR_CODES: readonly ErrorCode[] = Object.values(CODES_BY_EXIT_STATUS).flat();

/** An error as it travels on the wire and appears in `--json` output. */
export interface Failure {
  readonly code: string;
  readonly message: string;
  readonly hint: string;
  readonly details?: Readonly<Record<string, unknown>>;
}

/** The one error type of nuskit: a stable `code`, a `message` that names the cause, and a `hint` at the next step. */
export class NuskitError extends Error {
  override readonly name = 'NuskitError';
  readonly code: ErrorCode | (string & {});
  readonly hint: string;
  /** Facts for programs, such as `retryAfterMs` or `requestId`. Never a secret. */
  readonly details: Readonly<Record<string, unknown>> | undefined;

  constructor(
    code: ErrorCode,
    message: string,
    hint: string,
    options: { cause?: unknown; details?: Readonly<Record<string, unknown>> } = {},
  ) {
    super(message, options.cause === undefined ? {} : { cause: options.cause });
    this.code = code;
    this.hint = hint;
    this.details = options.details;
  }

  /** Rebuilds an error from its JSON form, whatever its code. */
  static from({ code, message, hint, details }: Failure): NuskitError {
    return new NuskitError(code as ErrorCode, message, hint, { details });
  }

  toJSON(): Failure {
    const { code, message, hint, details } = this;
    return { code, message, hint, ...(details && { details }) };
  }
}

/** A code that we do not know came from a newer device, so it counts as the device's refusal. */
export function exitStatusOf(code: string): number {
  const entry = Object.entries(CODES_BY_EXIT_STATUS).find(([, codes]) => codes.some((known) => known === code));
  return entry ? Number(entry[0]) : 6;
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is NuskitError {
  return error instanceof NuskitError && codes.some((code) => code === error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function errnoOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** For a `catch`: gives nothing for these system errors, and throws any other. */
export function ignoringErrno(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes(errnoOf(error) ?? '')) throw error;
  };
}

/** Whatever is not already ours is a bug. */
export function toNuskitError(error: unknown): NuskitError {
  if (error instanceof NuskitError) return error;
  const hint = 'This is a bug in nuskit. Please report it, with the command that you ran.';
  return new NuskitError('internal', `Unexpected failure: ${messageOf(error)}`, hint, { cause: error });
}

export function invalidInput(message: string, hint: string): NuskitError {
  return new NuskitError('invalid-input', message, hint);
}

export function linkLost(message: string, cause?: unknown): NuskitError {
  return new NuskitError('link-lost', message, 'Check that the device has power, move closer, and try again.', {
    cause,
  });
}

export function protocolError(message: string): NuskitError {
  const hint = 'Try again. If it keeps happening, something nearby is interfering, or the peer is not nuskit.';
  return new NuskitError('protocol-error', message, hint);
}
