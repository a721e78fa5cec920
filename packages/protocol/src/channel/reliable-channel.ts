import { Observable, Subject, Subscription } from 'rxjs';
import { bytesOf } from '../primitives/arguments.ts';
import { linkLost, protocolError, toNuskitError, type NuskitError } from '../primitives/errors.ts';
import type { Link } from '../link/link.ts';
import { Alarm, type Clock } from '../primitives/clock.ts';
import { AckTimer, type Arrival } from './ack-timer.ts';
import type { Channel, ChannelStats } from './channel.ts';
import type { PeerTraits } from './greeting.ts';
import { encodeLength, MessageReader } from './message-stream.ts';
import { CONTROL_HEADER_SIZE, decodeControl, decodeData, encodeControl, isData, type Numbering } from './packet.ts';
import { FIRST_FLIGHT, PathEstimate } from './path-estimate.ts';
import { Receiver } from './receiver.ts';
import { Sender } from './sender.ts';
import { Watchdog } from './watchdog.ts';

const ROOMY_QUEUE_BYTES = 64 * 1024;
const MAX_QUEUE_BYTES = 16 * 1024 * 1024;
const MAX_UNREAD_MESSAGES = 64;
const GOODBYES = 5;
const MAX_GOODBYE_WAIT_MS = 1500;

export interface ChannelSetup {
  readonly link: Link;
  readonly clock: Clock;
  readonly nonce: number;
  readonly numbering: Numbering;
  readonly peer: PeerTraits;
  /** How far apart the pieces of the peer's greeting arrived, if it had several. */
  readonly spacingMs: number | undefined;
}

/** One end of an opened channel. Both roles run the same code. */
export class ReliableChannel implements Channel {
  readonly #setup: ChannelSetup;
  readonly #path = new PathEstimate();
  readonly #sender: Sender;
  readonly #receiver: Receiver;
  readonly #reader = new MessageReader();
  readonly #watchdog: Watchdog;
  readonly #ackTimer: AckTimer;
  readonly #goodbyeAlarm: Alarm;
  readonly #subscriptions = new Subscription();
  readonly #incoming = new Subject<Uint8Array>();
  readonly #unread: Uint8Array[] = [];
  /** Each waiter, with the length of the queue that it waits for. */
  readonly #waitingForRoom = new Map<() => void, number>();
  #state: 'open' | 'draining' | 'saying-goodbye' | 'closed' = 'open';
  /** Our greeting, until the peer shows that it has arrived. */
  #greeting: { sentAt: number; pieces: number } | undefined;
  #goodbyes = 0;
  readonly #arrivals = { packetsReceived: 0, duplicatesReceived: 0 };

  #reportClosed: (fault: NuskitError | undefined) => void = () => undefined;
  readonly closed = new Promise<NuskitError | undefined>((resolve) => (this.#reportClosed = resolve));

  readonly messages = new Observable<Uint8Array>((subscriber) => {
    for (let message; !subscriber.closed && (message = this.#unread.shift());) subscriber.next(message);
    return this.#incoming.subscribe(subscriber);
  });

  constructor(setup: ChannelSetup) {
    const { link, clock, numbering } = (this.#setup = setup);
    const probe = (): void => this.#acknowledge('probe');
    const window = Math.min(numbering.window, setup.peer.window);
    this.#sender = new Sender({ link, clock, numbering, window, path: this.#path, onSilence: probe });
    this.#receiver = new Receiver(numbering);
    this.#ackTimer = new AckTimer(setup, () => this.#acknowledge('ack'));
    this.#goodbyeAlarm = new Alarm(clock, () => this.#sayGoodbye());
    this.#watchdog = new Watchdog({
      clock,
      progress: () => [
        this.#sender.isIdle ? undefined : this.#sender.packetsDelivered,
        this.#receiver.hasHoles || this.#reader.isMidMessage ? this.#receiver.count : undefined,
      ],
      patience: () => Math.max(this.#sender.isIdle ? 0 : this.#sender.timeout, 3 * this.#ackTimer.spacing),
      onQuiet: probe,
      onDead: (reason) => this.abort(linkLost(reason)),
    });
    this.#subscriptions.add(this.#receiver.payloads.subscribe((payload) => this.#read(payload)));
    this.#subscriptions.add(
      link.packets.subscribe({
        next: (packet) => this.#receive(packet),
        complete: () => this.#lose('The link closed.'),
      }),
    );
  }

  get isOpen(): boolean {
    return this.#state === 'open';
  }

  get maxMessageSize(): number {
    return this.#setup.peer.messageSize;
  }

  get stats(): ChannelStats {
    return { ...this.#sender.stats, ...this.#arrivals };
  }

  /** Whether the peer has yet to show that it has our greeting. */
  get isGreeting(): boolean {
    return this.#greeting !== undefined;
  }

  /** Our greeting left at `sentAt`. The time until the peer is heard is the first guess at the link's pace. */
  noteGreetingSent(sentAt: number, pieces: number): void {
    this.#greeting = { sentAt, pieces };
  }

  noteGreetingHeard(heardAt: number): void {
    if (!this.#greeting) return;
    const roundTripMs = heardAt - this.#greeting.sentAt;
    this.#path.guess(roundTripMs, this.#greeting.pieces);
    if (this.#setup.spacingMs === undefined) this.#ackTimer.assumeSpacing(roundTripMs);
    this.#greeting = undefined;
  }

  send(given: Uint8Array): Promise<void> {
    const message = bytesOf(given, 'A message');
    if (message.length > this.maxMessageSize) {
      throw new RangeError(`A message of ${message.length} bytes exceeds the limit of ${this.maxMessageSize} bytes.`);
    }
    if (this.#sender.unsentBytes > MAX_QUEUE_BYTES) this.abort(protocolError('Over 16 MiB waits to be sent.'));
    if (!this.isOpen) return Promise.resolve();
    this.#sender.write(encodeLength(message.length), new Uint8Array(message));
    return this.whenQueueBelow(ROOMY_QUEUE_BYTES);
  }

  whenQueueBelow(bytes: number): Promise<void> {
    // The link may have closed inside its `send`, and then no room would ever be announced.
    if (this.#state === 'closed' || this.#sender.unsentBytes < bytes) return Promise.resolve();
    return new Promise((resolve) => this.#waitingForRoom.set(resolve, bytes));
  }

  whenSent(): Promise<void> {
    return this.#sender.whenSent();
  }

  whenRunningLow(): Promise<void> {
    return this.#sender.whenRunningLow();
  }

  messageSizeFor(packets: number): number {
    const bytes = packets * (this.#setup.link.maxPacketSize - this.#setup.numbering.headerSize);
    return bytes - encodeLength(bytes).length;
  }

  close(): Promise<NuskitError | undefined> {
    if (this.#state === 'open') this.#state = 'draining';
    this.#afterSending();
    return this.closed;
  }

  abort(fault: NuskitError): void {
    if (this.#state === 'closed') return;
    // Plain JavaScript may give no fault, and `closed` must not then say that all went well.
    const cause: unknown = fault;
    this.#reset(cause instanceof Error ? fault : linkLost('The channel was aborted.', cause));
  }

  #receive(packet: Uint8Array): void {
    const hadHoles = this.#receiver.hasHoles;
    if (isData(packet)) {
      const data = decodeData(this.#setup.numbering, packet);
      if (data && this.#greeting) this.noteGreetingHeard(this.#setup.clock.now());
      // Not taking a packet holds the sender back, which bounds what waits for a subscriber.
      if (!data || this.#unread.length >= MAX_UNREAD_MESSAGES) return;
      return this.#afterData(this.#receiver.takeData(data.sequence, data.payload), hadHoles);
    }
    const control = decodeControl(packet);
    if (control?.kind === 'fragment') {
      if (this.#unread.length >= MAX_UNREAD_MESSAGES) return;
      return this.#afterData(this.#receiver.takeFragment(control.sequence, control.piece), hadHoles);
    }
    if (control?.nonce !== this.#setup.nonce) return;

    this.#watchdog.heard();
    if (control.kind === 'ack' || control.kind === 'probe') {
      this.#sender.acknowledge(control.next, control.held);
      if (control.kind === 'probe') this.#acknowledge('ack');
      this.#afterSending();
    } else if (control.kind === 'close') {
      this.#reset(undefined);
    } else if (control.kind === 'reset') {
      this.#lose('The peer dropped the session.');
    }
  }

  #read(payload: Uint8Array): void {
    try {
      for (const message of this.#reader.read(payload)) {
        if (this.#incoming.observed) this.#incoming.next(message);
        else if (this.#state !== 'closed') this.#unread.push(message);
      }
    } catch (error) {
      this.abort(toNuskitError(error));
    }
  }

  #afterData(wasNew: boolean, hadHoles: boolean): void {
    if (this.#state === 'closed') return;
    this.#arrivals.packetsReceived++;
    if (!wasNew) this.#arrivals.duplicatesReceived++;
    this.#ackTimer.note(wasNew ? this.#arrival(hadHoles) : 'duplicate');
    if (!wasNew) return;
    this.#watchdog.heard();
    // The peer's acknowledgement waits in the same queue as its data, of which there is at most one flight.
    this.#sender.excuseSilence(FIRST_FLIGHT * this.#ackTimer.spacing);
  }

  #arrival(hadHoles: boolean): Arrival {
    if (hadHoles || this.#receiver.hasHoles) return 'out-of-order';
    return this.#reader.isMidMessage ? 'mid-message' : 'end-of-message';
  }

  #acknowledge(kind: 'ack' | 'probe'): void {
    const { link, nonce } = this.#setup;
    this.#ackTimer.clear();
    const state = this.#receiver.acknowledgement(link.maxPacketSize - CONTROL_HEADER_SIZE);
    link.send(encodeControl({ kind, nonce, ...state }));
  }

  #afterSending(): void {
    this.#announceRoom();
    if (this.#state !== 'draining' || !this.#sender.isIdle) return;
    this.#state = 'saying-goodbye';
    this.#sayGoodbye();
  }

  #sayGoodbye(): void {
    if (this.#goodbyes++ === GOODBYES) return this.#finish(undefined);
    // The peer may be closing too, and must hear that its last message arrived.
    if (this.#ackTimer.isOwed) this.#acknowledge('ack');
    this.#sendSignal('close');
    this.#goodbyeAlarm.set(Math.min(this.#path.timeout(1), MAX_GOODBYE_WAIT_MS));
  }

  #sendSignal(kind: 'close' | 'reset'): void {
    this.#setup.link.send(encodeControl({ kind, nonce: this.#setup.nonce }));
  }

  #reset(fault: NuskitError | undefined): void {
    // Stop listening first, so that a link that closes inside its `send` cannot replace the reason.
    this.#subscriptions.unsubscribe();
    this.#sendSignal('reset');
    this.#finish(fault);
  }

  /** Once everything was delivered and we said goodbye, the peer's leaving is no fault. */
  #lose(reason: string): void {
    this.#finish(this.#state === 'saying-goodbye' ? undefined : linkLost(reason));
  }

  #announceRoom(): void {
    for (const [resolve, bytes] of this.#waitingForRoom) {
      if (this.#state !== 'closed' && this.#sender.unsentBytes >= bytes) continue;
      this.#waitingForRoom.delete(resolve);
      resolve();
    }
  }

  #finish(fault: NuskitError | undefined): void {
    if (this.#state === 'closed') return;
    const cutShort = this.#state === 'draining' ? linkLost('The peer left before everything was sent.') : undefined;
    this.#state = 'closed';
    this.#subscriptions.unsubscribe();
    this.#sender.stop();
    this.#watchdog.stop();
    this.#ackTimer.stop();
    this.#goodbyeAlarm.stop();
    this.#announceRoom();
    this.#reportClosed(fault ?? cutShort);
    this.#incoming.complete();
  }
}
