import type { Output } from '@nuskit/command';
import { NuskitError, printable } from '@nuskit/protocol';
import type { DeviceProgress } from '../../device/device.ts';
import { isRolledBack } from '../../device/enrolment.ts';

export const spinner = (frame: number): string => '◒◐◓◑'.charAt(frame % 4);
export const progressBar = (share: number): string => '█'.repeat(Math.floor(share * 20)).padEnd(20, '░');

function byteSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

/** ssh puts the terminal in raw mode, where a line feed does not return to the margin. */
export function noteBesideSsh(output: Output, message: string): void {
  output.note(message);
  if (process.stderr.isTTY) process.stderr.write('\r');
}

/**
 * Shows steps on standard error: live in a terminal, and a line each elsewhere. It leaves the keyboard alone, unlike
 * clack's spinner, which ends the process on Ctrl-C before the device is disconnected.
 */
export class Steps {
  readonly #output: Output;
  readonly #isLive: boolean;
  #current: { step: string; message: string; detail: string; tenths: number } | undefined;
  #spinning: NodeJS.Timeout | undefined;
  #frame = 0;
  #hasLeft = false;

  constructor(output: Output) {
    this.#output = output;
    this.#isLive = process.stderr.isTTY && process.env.TERM !== 'dumb' && !output.verbose;
  }

  readonly show = ({ step, message, bytes }: DeviceProgress): void => {
    if (this.#hasLeft) return noteBesideSsh(this.#output, message);
    if (this.#current?.message !== message) this.end(!['rolling-back', 'reconnecting'].includes(step));
    const share = bytes ? bytes.done / Math.max(bytes.total, 1) : 0;
    const amount = bytes && `${byteSize(bytes.done)} of ${byteSize(bytes.total)}`;
    const isNews = this.#current?.tenths !== Math.floor(share * 10);
    this.#current = {
      step,
      message,
      detail: amount ? `  ${progressBar(share)} ${amount}` : '',
      tenths: Math.floor(share * 10),
    };
    if (!this.#isLive) return isNews ? this.#output.note(amount ? `${message}: ${amount}` : message) : undefined;
    this.#draw();
    this.#spinning ??= setInterval(() => this.#draw(), 120).unref();
  };

  /** Closes the step that is showing. */
  end(succeeded = true): void {
    if (this.#isLive && this.#current) this.#write(succeeded ? '✓' : '✗', '\n');
    this.#stop();
  }

  /** Closes the step that is showing. Each later step is a plain line, which disturbs no other program in the terminal. */
  leaveTerminal(): void {
    this.end();
    this.#hasLeft = true;
  }

  /** Closes the step that `error` ended. A rollback ends in the error that caused it, though the rollback worked. */
  fail(error: unknown): void {
    const isRestored = error instanceof NuskitError && isRolledBack(error);
    this.end(this.#current?.step === 'rolling-back' && isRestored);
  }

  /** Takes away the step that is showing, since it will be tried again. */
  drop(): void {
    if (this.#isLive && this.#current) process.stderr.write('\r\x1b[K');
    this.#stop();
  }

  #stop(): void {
    clearInterval(this.#spinning);
    this.#current = this.#spinning = undefined;
  }

  #draw(): void {
    this.#write(spinner(this.#frame++), '');
  }

  #write(mark: string, ending: string): void {
    const line = printable(`${mark}  ${this.#current?.message ?? ''}${this.#current?.detail ?? ''}`);
    // A line that wrapped could not be written over.
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}${ending}`);
  }
}
