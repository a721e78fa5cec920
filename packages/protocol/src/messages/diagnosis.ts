/** One line of a diagnosis. */
export interface DiagnosisCheck {
  /**
   * What was looked at: `ethernet`, `radio`, `networks`, `join`, `signal`, `address`, `gateway`, `dns`, `portal`,
   * `clock`, `checks` or `change`. The last two can come more than once, and a newer device may add others.
   */
  readonly check: string;
  /** At most one is a `problem`. What depends on it, or cannot be told, is `skipped`. */
  readonly status: 'ok' | 'warning' | 'problem' | 'skipped' | (string & {});
  readonly message: string;
  /** For a problem or a warning: what to do. */
  readonly hint?: string;
  /** For a problem or a warning: the cause, for programs, such as `wrong-password`. */
  readonly code?: string;
}
