import { Alarm, type Clock } from '../primitives/clock.ts';
import { invalidInput, NuskitError, protocolError } from '../primitives/errors.ts';
import { TaskQueue } from '../primitives/task-queue.ts';
import type { Frame } from './frames.ts';
import { STREAM_IDLE_MS, STREAM_WINDOW_BYTES } from './limits.ts';
import { Ring } from './ring.ts';
import type { SessionStream } from './session-stream.ts';

/** Credit is given in steps, which costs little and still leaves the writer most of the window. */
const CREDIT_STEP_BYTES = STREAM_WINDOW_BYTES / 4;

/** What takes a stream's frames to the other end, for as long as one session lasts. */
export interface Carrier {
  /** Sends a credit or a reset, which waits for no turn. */
  send(frame: Frame): void;
  /** `takeFrame` has more to give, or the stream has closed. */
  wake(): void;
}

type State =
  | { readonly is: 'open' | 'finished' }
  | { readonly is: 'failed'; readonly error: NuskitError; readonly by: 'this end' | 'the peer' };

/**
 * One end of a stream, which outlives sessions. Both roles run the same code. A position counts the bytes of one
 * direction, and its end counts as one more, so that the end is resumed and confirmed as a byte is.
 */
export class StreamEnd implements SessionStream {
  /** Keeps each byte until the peer has read it, in case it must be sent again. */
  readonly #outgoing = new Ring(STREAM_WINDOW_BYTES);
  readonly #incoming = new Ring(STREAM_WINDOW_BYTES);
  readonly #writes = new TaskQueue();
  readonly #waiting: (() => void)[] = [];
  readonly #clock: Clock;
  readonly #idleness: Alarm;
  /** When new data last left or arrived. Data that is sent again in each session must not keep a stream alive. */
  #trafficAt: number;
  #state: State = { is: 'open' };
  #carrier: Carrier | undefined;
  #hasEnded = false;
  #hasPeerEnded = false;
  /** Outgoing positions: the next to send, the furthest ever sent, and how far the peer has read. */
  #sent = 0;
  #furthestSent = 0;
  #readByPeer = 0;
  /** Incoming positions: how far this end has read, and how much of that the peer has been told. */
  #read = 0;
  #credited = 0;

  #reportClosed: (error: NuskitError | undefined) => void = () => undefined;
  readonly closed = new Promise<NuskitError | undefined>((resolve) => (this.#reportClosed = resolve));

  /** The stream aborts when it has carried nothing for `idleMs`. */
  constructor(clock: Clock, idleMs = STREAM_IDLE_MS) {
    this.#clock = clock;
    this.#trafficAt = clock.now();
    this.#idleness = new Alarm(clock, () => {
      const remainingMs = this.#trafficAt + idleMs - clock.now();
      if (remainingMs >= 1) this.#idleness.set(remainingMs);
      else this.abort(idle());
    });
    this.#idleness.set(idleMs);
  }

  get isOpen(): boolean {
    return this.#state.is === 'open';
  }

  /** The position from which the peer must go on in a new session. */
  get received(): number {
    return this.#incoming.end + Number(this.#hasPeerEnded);
  }

  /** How much `takeFrame` has to give now. */
  get unsent(): number {
    return this.#carrier && this.isOpen ? this.#written - this.#sent : 0;
  }

  async read(): Promise<Uint8Array | undefined> {
    while (this.isOpen && this.#read === this.received && !this.#hasPeerEnded) await this.#change();
    const state = this.#state;
    if (state.is === 'failed' && state.by === 'this end') throw state.error;
    const bytes = this.#read < this.#incoming.end ? this.#incoming.copy(this.#read) : undefined;
    if (!bytes && !this.#hasPeerEnded) this.#throwIfFailed();
    // The end is confirmed only by the read after the last bytes, when the reader has dealt with those.
    this.#markRead(bytes ? this.#incoming.end : this.received);
    return bytes;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let bytes; (bytes = await this.read());) yield bytes;
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#writes.run(async () => {
      for (let rest = bytes; ; await this.#change()) {
        this.#throwIfFailed();
        if (this.#hasEnded) throw invalidInput('The stream was written to after its end.', 'Open a new stream.');
        const room = STREAM_WINDOW_BYTES - (this.#outgoing.end - this.#readByPeer);
        this.#outgoing.append(rest.subarray(0, room));
        rest = rest.subarray(room);
        this.#carrier?.wake();
        if (rest.length === 0) return;
        this.#throwIfFailed();
      }
    });
  }

  async end(): Promise<void> {
    await this.#writes.run(() => {
      this.#hasEnded = true;
      this.#carrier?.wake();
      return Promise.resolve();
    });
    while (this.isOpen && this.#readByPeer < this.#written) await this.#change();
  }

  abort(error: NuskitError): void {
    if (!this.isOpen) return;
    this.#incoming.free();
    this.#close({ is: 'failed', error, by: 'this end' });
  }

  /** As when the peer aborts: the bytes that have arrived can still be read, and nothing is sent. */
  fail(error: NuskitError): void {
    if (this.isOpen) this.#close({ is: 'failed', error, by: 'the peer' });
  }

  /** As `abort`, once all that was written has been sent. */
  async abortWhenSent(error: NuskitError): Promise<void> {
    while (this.isOpen && (!this.#carrier || this.unsent > 0)) await this.#change();
    this.abort(error);
  }

  /** Starts sending through `carrier`, from the position that the peer has `received`. */
  resume(carrier: Carrier, received: number): void {
    if (received < this.#readByPeer || received > this.#furthestSent) {
      this.abort(protocolError('The peer asked to resume a stream from a position that it cannot be at.'));
    }
    this.#carrier = carrier;
    this.#sent = received;
    // The last credit, or the reset, may have been lost with the link.
    if (this.#read > 0) this.#sendCredit();
    this.#sendReset();
    this.#announceChange();
    carrier.wake();
  }

  pause(): void {
    this.#carrier = undefined;
  }

  /** The next frame, with up to `maxBytes` of data. Call it only while `unsent` is above 0. */
  takeFrame(maxBytes: number): Frame {
    const bytes = this.#sent < this.#outgoing.end ? this.#outgoing.copy(this.#sent, maxBytes) : undefined;
    this.#sent += bytes?.length ?? 1;
    if (this.#sent > this.#furthestSent) {
      this.#furthestSent = this.#sent;
      this.#trafficAt = this.#clock.now();
    }
    if (this.unsent === 0) this.#announceChange();
    return bytes ? { type: 'data', bytes } : { type: 'end' };
  }

  /** Throws `protocol-error` for a frame that breaks the rules. */
  receive(frame: Frame): void {
    if (!this.isOpen) return;
    if (frame.type === 'reset') return this.fail(frame.error);
    if (frame.type === 'credit') {
      if (frame.position > this.#furthestSent)
        throw protocolError('The peer gave credit for bytes that were not sent.');
      this.#readByPeer = Math.max(this.#readByPeer, frame.position);
      this.#sent = Math.max(this.#sent, this.#readByPeer);
    } else if (this.#hasPeerEnded) {
      throw protocolError('The peer went on after the end of its stream.');
    } else if (frame.type === 'end') {
      this.#hasPeerEnded = true;
      // The idle direction of a one-way stream needs no reader.
      if (this.#incoming.end === 0) this.#markRead(this.received);
    } else if (this.#incoming.end + frame.bytes.length > this.#read + STREAM_WINDOW_BYTES) {
      throw protocolError('The peer sent more of a stream than it had credit for.');
    } else if (frame.bytes.length > 0) {
      this.#incoming.append(frame.bytes);
      this.#trafficAt = this.#clock.now();
    }
    this.#finishIfDone();
    this.#announceChange();
  }

  get #written(): number {
    return this.#outgoing.end + Number(this.#hasEnded);
  }

  get #hasReadAll(): boolean {
    return this.#hasPeerEnded && this.#read === this.received;
  }

  #markRead(position: number): void {
    if (position === this.#read) return;
    this.#read = position;
    if (this.#hasReadAll || this.#read - this.#credited >= CREDIT_STEP_BYTES) this.#sendCredit();
    this.#finishIfDone();
  }

  #sendCredit(): void {
    if (this.#state.is === 'failed') return;
    this.#credited = this.#read;
    this.#carrier?.send({ type: 'credit', position: this.#read });
  }

  #sendReset(): void {
    const state = this.#state;
    if (state.is === 'failed' && state.by === 'this end') this.#carrier?.send({ type: 'reset', error: state.error });
  }

  #finishIfDone(): void {
    if (!this.isOpen || !this.#hasReadAll || !this.#hasEnded || this.#readByPeer < this.#written) return;
    this.#incoming.free();
    this.#close({ is: 'finished' });
  }

  #close(state: State): void {
    this.#state = state;
    this.#idleness.stop();
    this.#outgoing.free();
    this.#sendReset();
    this.#reportClosed(state.is === 'failed' ? state.error : undefined);
    this.#announceChange();
    this.#carrier?.wake();
  }

  #throwIfFailed(): void {
    if (this.#state.is === 'failed') throw this.#state.error;
  }

  #change(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #announceChange(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}

function idle(): NuskitError {
  const message = `The stream was ended, because it carried nothing for ${STREAM_IDLE_MS / 60_000} minutes.`;
  return new NuskitError('timeout', message, 'Start it again. An idle stream would keep other clients out.');
}
