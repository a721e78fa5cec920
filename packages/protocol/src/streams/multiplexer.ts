import type { Channel } from '../channel/channel.ts';
import { toNuskitError, type NuskitError } from '../primitives/errors.ts';
import { isStreamFrame } from '../rpc/envelope.ts';
import { decodeFrame, encodeFrame, FRAME_HEADER_SIZE, type Frame } from './frames.ts';
import type { StreamEnd } from './stream-end.ts';

/** A stream with no more than this to send, such as a keystroke or its echo, does not wait for a turn. */
const SPARSE_BYTES = 256;
/** A keystroke may wait behind one frame, and each frame costs 20 bytes. These keep both costs low at any MTU. */
const BULK_FRAME = { leastBytes: 350, leastPackets: 12 };

/** A stream's place in one session. */
export interface Attachment {
  /** Lets the stream send, from the position that the peer has `received`. Until then it only receives. */
  start(received: number): void;
  detach(): void;
  /** Resolves, as the channel's `closed` does, if the session ends while the stream has this place. */
  readonly lost: Promise<NuskitError | undefined>;
}

interface Slot {
  readonly number: number;
  readonly stream: StreamEnd;
  readonly onSessionEnd: (fault: NuskitError | undefined) => void;
  /** Whether a frame of this stream waits in the channel's queue. */
  isQueued: boolean;
}

/**
 * Carries the streams of one session. The channel's queue is first in, first out, so bulk data waits in its stream, and
 * its next frame is queued only when the link is about to run dry. Whatever else is sent then waits for little more
 * than that one frame.
 */
export class Multiplexer {
  static readonly #byChannel = new WeakMap<Channel, Multiplexer>();
  readonly #channel: Channel;
  /** By number, in the order of their turns. */
  readonly #slots = new Map<number, Slot>();
  #isBulkUnderWay = false;

  private constructor(channel: Channel) {
    this.#channel = channel;
    channel.messages.subscribe((message) => {
      if (isStreamFrame(message)) this.#receive(message);
    });
    void channel.closed.then((fault) => {
      for (const slot of [...this.#slots.values()]) {
        this.#detach(slot);
        slot.onSessionEnd(fault);
      }
    });
  }

  static of(channel: Channel): Multiplexer {
    const multiplexer = this.#byChannel.get(channel) ?? new Multiplexer(channel);
    this.#byChannel.set(channel, multiplexer);
    return multiplexer;
  }

  /** Whether this number or this stream has a place in the session already. */
  has(number: number, stream: StreamEnd | undefined): boolean {
    return [...this.#slots.values()].some((slot) => slot.number === number || slot.stream === stream);
  }

  /** A started stream leaves by itself when it closes. */
  attach(number: number, stream: StreamEnd): Attachment {
    let onSessionEnd: Slot['onSessionEnd'] = () => undefined;
    const lost = new Promise<NuskitError | undefined>((resolve) => (onSessionEnd = resolve));
    const slot = { number, stream, onSessionEnd, isQueued: false };
    this.#slots.set(number, slot);
    return {
      start: (received) => {
        if (this.#slots.get(number) !== slot) return;
        stream.resume({ send: (frame) => this.#send(slot, frame), wake: () => this.#wake(slot) }, received);
      },
      detach: () => this.#detach(slot),
      lost,
    };
  }

  #receive(message: Uint8Array): void {
    // Frames may cross a reset, so an unknown number is no error.
    const stream = this.#slots.get(message[1] ?? -1)?.stream;
    try {
      stream?.receive(decodeFrame(message));
    } catch (error) {
      stream?.abort(toNuskitError(error));
    }
  }

  #wake(slot: Slot): void {
    if (slot.stream.isOpen) this.#sendWhatMayGo();
    else this.#detach(slot);
  }

  #detach(slot: Slot): void {
    if (this.#slots.get(slot.number) !== slot) return;
    this.#slots.delete(slot.number);
    slot.stream.pause();
  }

  #sendWhatMayGo(): void {
    if (!this.#channel.isOpen) return;
    const next = (isWanted: (unsent: number) => boolean): Slot | undefined =>
      [...this.#slots.values()].find(({ stream, isQueued }) => !isQueued && isWanted(stream.unsent));
    for (let slot; (slot = next((unsent) => unsent > 0 && unsent <= SPARSE_BYTES));) this.#queueFrame(slot, false);
    const bulk = this.#isBulkUnderWay ? undefined : next((unsent) => unsent > 0);
    if (bulk) this.#queueFrame(bulk, true);
  }

  #queueFrame(slot: Slot, isBulk: boolean): void {
    slot.isQueued = true;
    this.#isBulkUnderWay ||= isBulk;
    this.#slots.delete(slot.number);
    this.#slots.set(slot.number, slot);
    this.#send(slot, slot.stream.takeFrame(this.#frameSize() - FRAME_HEADER_SIZE));
    void this.#channel.whenSent().then(() => {
      slot.isQueued = false;
      this.#sendWhatMayGo();
    });
    if (!isBulk) return;
    void this.#channel.whenRunningLow().then(() => {
      this.#isBulkUnderWay = false;
      this.#sendWhatMayGo();
    });
  }

  /** The queue is empty after each frame, so a frame that did not fill its last packet would waste the rest of it. */
  #frameSize(): number {
    let packets = BULK_FRAME.leastPackets;
    while (this.#channel.messageSizeFor(packets) < BULK_FRAME.leastBytes) packets++;
    return Math.min(this.#channel.messageSizeFor(packets), this.#channel.maxMessageSize);
  }

  #send({ number }: Slot, frame: Frame): void {
    void this.#channel.send(encodeFrame(number, frame, this.#channel.maxMessageSize));
  }
}
