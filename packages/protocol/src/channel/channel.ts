import type { Observable } from 'rxjs';
import type { NuskitError } from '../primitives/errors.ts';

/** Carries whole messages of up to 64 KiB, each once and in order, whatever the link under it loses. */
export interface Channel {
  /** Completes when the channel closes, and never errors. Messages wait for the first subscriber. */
  readonly messages: Observable<Uint8Array>;
  /** Resolves once: with the fault, or with nothing if either end closed the channel in good order. */
  readonly closed: Promise<NuskitError | undefined>;
  readonly isOpen: boolean;
  /** The longest message that `send` takes: 64 KiB or a little more, unless the peer announced a smaller buffer. */
  readonly maxMessageSize: number;
  /**
   * Queues a message, and resolves when there is room for another or the channel has closed. It does not say that
   * the message arrived: `close` does. A message that is too long is a `RangeError`, one that is not bytes a
   * `TypeError`, and a queue over 16 MiB a fault.
   */
  send(message: Uint8Array): Promise<void>;
  /** Delivers what is queued, then says goodbye. Resolves as `closed` does. The link stays open. */
  close(): Promise<NuskitError | undefined>;
  /** Ends the channel at once, with this fault. */
  abort(fault: NuskitError): void;
}
