import { hasCode, NuskitError, type Warning } from '@nuskit/protocol';

/** Puts warnings and errors into the words of the file that `loadProfile` has read. */
export class Rewording {
  /** Set if the file is another program's. */
  reword: ((text: string) => string) | undefined;

  warning(warning: Warning): Warning {
    return this.reword ? { ...warning, hint: this.reword(warning.hint) } : warning;
  }

  error(error: unknown): unknown {
    if (!this.reword || !hasCode(error, 'invalid-input')) return error;
    return NuskitError.from({ ...error.toJSON(), message: this.reword(error.message), hint: this.reword(error.hint) });
  }
}
