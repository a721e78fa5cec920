import { toNuskitError, type ErrorCode } from '@nuskit/protocol';

/** The result of one check. A `problem` stops nuskit from working, and a `warning` may. */
export interface Finding {
  /** Stable, such as `adapter`. */
  readonly check: string;
  readonly status: 'ok' | 'warning' | 'problem';
  readonly message: string;
  /** The remedy. Only `ok` has none. */
  readonly hint?: string;
  /** For a problem: the error that it would cause. */
  readonly code?: ErrorCode | (string & {});
}

/** Makes findings. */
export const found = {
  ok: (check: string, message: string): Finding => ({ check, status: 'ok', message }),
  warning: (check: string, message: string, hint: string): Finding => ({ check, status: 'warning', message, hint }),
  problem(check: string, error: unknown): Finding {
    const { code, message, hint } = toNuskitError(error);
    return { check, status: 'problem', code, message, hint };
  },
};
