import type { Observable } from 'rxjs';
import type { NuskitError } from '../primitives/errors.ts';

/** What one end of a channel has counted and measured. The counts are of data packets, since the channel opened. */
export interface ChannelStats {
  /** The smoothed time from sending a packet to its acknowledgement, which includes its wait in the link's queue. */
  readonly roundTripMs: number;
  /** Every copy counts. */
  readonly packetsSent: number;
  /** Those of `packetsSent` that were not the first copy. */
  readonly packetsResent: number;
  /** Every copy counts. */
  readonly packetsReceived: number;
  /** Those of `packetsReceived` that had arrived before. */
  readonly duplicatesReceived: number;
  /** How many packets may be under way at once. */
  readonly window: number;
  /** The packets a second that the sender keeps to. It has no such limit until the link's queue has overflowed. */
  readonly pace: number | undefined;
}

/** Carries whole messages of up to 64 KiB, each once and in order, whatever the link under it loses. */
export interface Channel {
  /** Completes when the channel closes, and never errors. Messages wait for the first subscriber. */
  readonly messages: Observable<Uint8Array>;
  /** Resolves once: with the fault, or with nothing if either end closed the channel in good order. */
  readonly closed: Promise<NuskitError | undefined>;
  readonly isOpen: boolean;
  /** The longest message that `send` takes: 64 KiB or a little more, unless the peer announced a smaller buffer. */
  readonly maxMessageSize: number;
  /** A snapshot, which can also be taken after the channel has closed. */
  readonly stats: ChannelStats;
  /**
   * Queues a message, and resolves when there is room for another or the channel has closed. It does not say that
   * the message arrived: `close` does. A message that is too long is a `RangeError`, one that is not bytes a
   * `TypeError`, and a queue over 16 MiB a fault.
   */
  send(message: Uint8Array): Promise<void>;
  /** @internal Resolves when fewer than `bytes` bytes wait for their first turn on the link, or the channel has closed. */
  whenQueueBelow(bytes: number): Promise<void>;
  /** @internal Resolves when all that is queued now has been given to the link, or the channel has closed. */
  whenSent(): Promise<void>;
  /** @internal As `whenSent`, but later: when little more of that is under way than keeps the link busy. */
  whenRunningLow(): Promise<void>;
  /** @internal The size of the message that fills exactly this many packets. */
  messageSizeFor(packets: number): number;
  /** Delivers what is queued, then says goodbye. Resolves as `closed` does. The link stays open. */
  close(): Promise<NuskitError | undefined>;
  /** Ends the channel at once, with this fault. */
  abort(fault: NuskitError): void;
}
