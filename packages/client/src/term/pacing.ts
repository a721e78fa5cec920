import { firstOf, NuskitError, sleep, withDeadline } from '@nuskit/protocol';
import { BehaviorSubject, filter } from 'rxjs';

const XON = 0x11;
const XOFF = 0x13;
/** What every board takes in one write. */
const SMALL_WRITE = 20;
/** A write without a response returns at once, so all the input would be queued before an XOFF could arrive. */
const FLOW_DELAY_MS = 20;

export interface PacingOptions {
  /** In bytes. */
  readonly writeSize?: number;
  /** In milliseconds. */
  readonly writeDelay?: number;
  readonly xonXoff?: boolean;
}

/** Holds writes to the size and the pace that a small board can take. */
export class Pacer {
  readonly #size: number;
  readonly #delayMs: number;
  readonly #obeysXoff: boolean;
  readonly #isStopped = new BehaviorSubject(false);
  #hasWritten = false;

  constructor({ writeSize, writeDelay, xonXoff = false }: PacingOptions) {
    this.#delayMs = writeDelay ?? (xonXoff ? FLOW_DELAY_MS : 0);
    this.#size = writeSize ?? (xonXoff || this.#delayMs > 0 ? SMALL_WRITE : Infinity);
    this.#obeysXoff = xonXoff;
  }

  *split(chunk: Buffer): Generator<Buffer> {
    for (let at = 0; at < chunk.length; at += this.#size) yield chunk.subarray(at, at + this.#size);
  }

  /** Resolves when the next write may go. Fails with `timeout` if the device stays stopped for `patienceMs`. */
  async turn(patienceMs: number | undefined, signal: AbortSignal): Promise<void> {
    if (this.#hasWritten && this.#delayMs > 0) await sleep(this.#delayMs, { signal });
    this.#hasWritten = true;
    // One notification after another may let us go on and stop us again before we have woken.
    while (this.#isStopped.value) {
      const resumed = (signal: AbortSignal): Promise<unknown> =>
        firstOf(this.#isStopped.pipe(filter((isStopped) => !isStopped)), signal);
      if (patienceMs === undefined) await resumed(signal);
      else await withDeadline({ ms: patienceMs, onTimeout: () => neverResumed(patienceMs), signal }, resumed);
    }
  }

  /** Obeys the last XON or XOFF in what the device sent, and gives the other bytes. */
  hear(bytes: Uint8Array): Uint8Array {
    const isControl = (byte: number): boolean => byte === XON || byte === XOFF;
    const last = this.#obeysXoff ? bytes.findLast(isControl) : undefined;
    if (last === undefined) return bytes;
    this.#isStopped.next(last === XOFF);
    return bytes.filter((byte) => !isControl(byte));
  }

  /** An XOFF ends with its connection, since a board that has restarted sends no XON. */
  reset(): void {
    this.#isStopped.next(false);
  }
}

function neverResumed(ms: number): NuskitError {
  return new NuskitError(
    'timeout',
    `The device asked for a pause with XOFF, and sent no XON within ${ms / 1000} s. The rest of the input was not sent.`,
    'Check that it is running. If it sends binary data, leave out --xon-xoff.',
  );
}
