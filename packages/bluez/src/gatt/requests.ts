import { setMaxListeners } from 'node:events';
import { DBusError, isDBusError } from '@nuskit/dbus';
import { abortError, linkLost, NuskitError, printable, sleep, TaskQueue, withAnySignal } from '@nuskit/protocol';
import { machineFault } from '../adapter/faults.ts';
import type { Session } from '../adapter/session.ts';

const BUSY_ATTEMPTS = 20;
const BUSY_RETRY_MS = 50;

export function isNotConnected(error: unknown): boolean {
  return isDBusError(error, 'NotConnected') || (error instanceof DBusError && error.message === 'Not connected');
}

/** The queue of one connection's GATT operations. BlueZ refuses some overlaps, and 5.66 reorders the others. */
export class GattQueue {
  readonly session: Session;
  readonly address: string;
  mtu: number | undefined;
  /** Why the connection ended, unless we closed it. */
  fault: NuskitError | undefined;
  /** Whether an operation found the link gone, which can come before BlueZ's news of the drop. */
  isWithdrawn = false;

  readonly #ending = new AbortController();
  readonly ended = this.#ending.signal;
  readonly #queue = new TaskQueue();

  constructor(session: Session, address: string) {
    this.session = session;
    this.address = address;
    setMaxListeners(0, this.ended);
  }

  /** `doing` completes "Could not …". */
  send<T>(doing: string, signal: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return withAnySignal([this.ended, signal], async (joined) => {
      try {
        return await this.#queue.run(() => this.#retry(work, joined), joined);
      } catch (error) {
        throw joined.aborted ? abortError(joined) : this.#explain(error, doing);
      }
    });
  }

  /** Queues tidying up, which runs even after the end. */
  sendLast(work: () => Promise<unknown>): void {
    void this.#queue.run(work);
  }

  /** Resolves when all that was queued is done. */
  drain(): Promise<void> {
    return this.#queue.idle();
  }

  end(fault: NuskitError | undefined): void {
    this.fault = fault;
    const message = `The connection to ${this.address} is closed.`;
    this.#ending.abort(
      fault ?? new NuskitError('link-lost', message, 'Connect again, and look the attribute up again.'),
    );
  }

  withdrawn(): NuskitError {
    this.isWithdrawn = true;
    return linkLost(`${this.address} disconnected, or withdrew the service.`);
  }

  async #retry<T>(work: (signal: AbortSignal) => Promise<T>, signal: AbortSignal): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work(signal);
      } catch (error) {
        // Another program on this machine is using the same attribute.
        if (attempt === BUSY_ATTEMPTS || !isDBusError(error, 'InProgress')) throw error;
        await sleep(BUSY_RETRY_MS, { signal });
      }
    }
  }

  #explain(error: unknown, doing: string): unknown {
    if (!(error instanceof DBusError) || machineFault(error)) return machineFault(error) ?? error;
    if (isNotConnected(error) || isDBusError(error, 'UnknownObject', 'UnknownMethod')) return this.withdrawn();
    if (isDBusError(error, 'NoReply')) return linkLost(`Could not ${doing}: ${this.address} did not answer.`, error);
    const message = `Could not ${doing} on ${this.address}: ${printable(error.message)}.`;
    if (error.message === 'Not paired' || isDBusError(error, 'NotAuthorized')) {
      return new NuskitError('not-authorised', message, 'Pair with the device, then try again.', { cause: error });
    }
    const code = /ATT error: (0x[\da-f]+)/.exec(error.message)?.[1];
    const details = code === undefined ? undefined : { attError: Number(code) };
    return new NuskitError('gatt-failed', message, "Check the device's documentation for what it takes.", {
      cause: error,
      details,
    });
  }
}
