import { Observable, Subject, Subscription } from 'rxjs';
import { linkLost, protocolError, toNuskitError, type NuskitError } from '../errors.ts';
import type { Link } from '../link/link.ts';
import { Alarm, type Clock } from '../time/clock.ts';
import type { Channel } from './channel.ts';
import { encodeLength, MAX_CHANNEL_MESSAGE_SIZE, MessageReader } from './message-stream.ts';
import { CONTROL_HEADER_SIZE, decodeControl, decodeData, encodeControl, isData, type Numbering } from './packet.ts';
import { ACK_EVERY, PathEstimate } from './path-estimate.ts';
import { Receiver } from './receiver.ts';
import { Sender } from './sender.ts';
import { Watchdog } from './watchdog.ts';

/** The wait before acknowledging, when the sender may be waiting too. */
const PROMPT_ACK_MS = 5;
/** The wait in the middle of a message, when more packets are surely coming. */
const LAZY_ACK_MS = 250;
const ROOMY_QUEUE_BYTES = 64 * 1024;
const MAX_QUEUE_BYTES = 16 * 1024 * 1024;
const MAX_UNREAD_MESSAGES = 64;
const GOODBYES = 5;

export interface ChannelSetup {
  readonly link: Link;
  readonly clock: Clock;
  readonly nonce: number;
  readonly numbering: Numbering;
  readonly roundTripGuessMs: number;
}

/** One end of an opened channel. Both roles run the same code. */
export class ReliableChannel implements Channel {
  readonly #setup: ChannelSetup;
  readonly #path: PathEstimate;
  readonly #sender: Sender;
  readonly #receiver: Receiver;
  readonly #reader = new MessageReader();
  readonly #watchdog: Watchdog;
  readonly #promptAck: Alarm;
  readonly #lazyAck: Alarm;
  readonly #goodbyeAlarm: Alarm;
  readonly #subscriptions = new Subscription();
  readonly #incoming = new Subject<Uint8Array>();
  readonly #unread: Uint8Array[] = [];
  readonly #waitingForRoom: (() => void)[] = [];
  #state: 'open' | 'draining' | 'saying-goodbye' | 'closed' = 'open';
  #packetsSinceAck = 0;
  #goodbyes = 0;

  #reportClosed: (fault: NuskitError | undefined) => void = () => undefined;
  readonly closed = new Promise<NuskitError | undefined>((resolve) => (this.#reportClosed = resolve));

  readonly messages = new Observable<Uint8Array>((subscriber) => {
    for (let message; !subscriber.closed && (message = this.#unread.shift());) subscriber.next(message);
    return this.#incoming.subscribe(subscriber);
  });

  constructor(setup: ChannelSetup) {
    const { link, clock, numbering } = (this.#setup = setup);
    const probe = (): void => this.#acknowledge('probe');
    this.#path = new PathEstimate(setup.roundTripGuessMs);
    this.#sender = new Sender({ link, clock, numbering, path: this.#path, onSilence: probe });
    this.#receiver = new Receiver(numbering);
    this.#promptAck = new Alarm(clock, () => this.#acknowledge('ack'));
    this.#lazyAck = new Alarm(clock, () => this.#acknowledge('ack'));
    this.#goodbyeAlarm = new Alarm(clock, () => this.#sayGoodbye());
    this.#watchdog = new Watchdog({
      clock,
      progress: () => [
        this.#sender.isIdle ? undefined : this.#sender.packetsDelivered,
        this.#receiver.hasHoles || this.#reader.isMidMessage ? this.#receiver.count : undefined,
      ],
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

  send(message: Uint8Array): Promise<void> {
    if (message.length > MAX_CHANNEL_MESSAGE_SIZE) {
      throw new RangeError(`A message of ${message.length} bytes exceeds the limit of 64 KiB.`);
    }
    if (this.#sender.unsentBytes > MAX_QUEUE_BYTES) this.abort(protocolError('Over 16 MiB waits to be sent.'));
    if (!this.isOpen) return Promise.resolve();
    this.#sender.write(encodeLength(message.length), new Uint8Array(message));
    if (this.#sender.unsentBytes < ROOMY_QUEUE_BYTES) return Promise.resolve();
    return new Promise((resolve) => this.#waitingForRoom.push(resolve));
  }

  close(): Promise<NuskitError | undefined> {
    if (this.#state === 'open') this.#state = 'draining';
    this.#afterSending();
    return this.closed;
  }

  abort(fault: NuskitError): void {
    if (this.#state === 'closed') return;
    this.#sendSignal('reset');
    this.#finish(fault);
  }

  #receive(packet: Uint8Array): void {
    if (isData(packet)) {
      const data = decodeData(this.#setup.numbering, packet);
      // Not taking a packet holds the sender back, which bounds what waits for a subscriber.
      if (!data || this.#unread.length >= MAX_UNREAD_MESSAGES) return;
      return this.#afterData(this.#receiver.takeData(data.sequence, data.payload));
    }
    const control = decodeControl(packet);
    if (control?.kind === 'fragment') {
      if (this.#unread.length >= MAX_UNREAD_MESSAGES) return;
      return this.#afterData(this.#receiver.takeFragment(control.sequence, control.piece));
    }
    if (control?.nonce !== this.#setup.nonce) return;

    this.#watchdog.heard();
    if (control.kind === 'ack' || control.kind === 'probe') {
      this.#sender.acknowledge(control.next, control.held);
      if (control.kind === 'probe') this.#acknowledge('ack');
      this.#afterSending();
    } else if (control.kind === 'close') {
      this.#sendSignal('reset');
      this.#finish(undefined);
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

  #afterData(wasNew: boolean): void {
    if (this.#state === 'closed') return;
    if (wasNew) this.#watchdog.heard();
    if (++this.#packetsSinceAck >= ACK_EVERY) return this.#acknowledge('ack');
    const isFlowing = wasNew && this.#reader.isMidMessage && !this.#receiver.hasHoles;
    if (isFlowing && !this.#lazyAck.isSet) this.#lazyAck.set(LAZY_ACK_MS);
    if (!isFlowing && !this.#promptAck.isSet) this.#promptAck.set(PROMPT_ACK_MS);
  }

  #acknowledge(kind: 'ack' | 'probe'): void {
    const { link, nonce } = this.#setup;
    this.#packetsSinceAck = 0;
    this.#promptAck.clear();
    this.#lazyAck.clear();
    const state = this.#receiver.acknowledgement(link.maxPacketSize - CONTROL_HEADER_SIZE);
    link.send(encodeControl({ kind, nonce, ...state }));
  }

  #afterSending(): void {
    if (this.#sender.unsentBytes < ROOMY_QUEUE_BYTES) this.#announceRoom();
    if (this.#state !== 'draining' || !this.#sender.isIdle) return;
    this.#state = 'saying-goodbye';
    this.#sayGoodbye();
  }

  #sayGoodbye(): void {
    if (this.#goodbyes++ === GOODBYES) return this.#finish(undefined);
    // The peer may be closing too, and must hear that its last message arrived.
    if (this.#packetsSinceAck > 0) this.#acknowledge('ack');
    this.#sendSignal('close');
    this.#goodbyeAlarm.set(Math.min(this.#path.timeout(0), 500));
  }

  #sendSignal(kind: 'close' | 'reset'): void {
    this.#setup.link.send(encodeControl({ kind, nonce: this.#setup.nonce }));
  }

  /** Once everything was delivered and we said goodbye, the peer's leaving is no fault. */
  #lose(reason: string): void {
    this.#finish(this.#state === 'saying-goodbye' ? undefined : linkLost(reason));
  }

  #announceRoom(): void {
    for (const resolve of this.#waitingForRoom.splice(0)) resolve();
  }

  #finish(fault: NuskitError | undefined): void {
    if (this.#state === 'closed') return;
    const cutShort = this.#state === 'draining' ? linkLost('The peer left before everything was sent.') : undefined;
    this.#state = 'closed';
    this.#subscriptions.unsubscribe();
    this.#sender.stop();
    this.#watchdog.stop();
    for (const alarm of [this.#promptAck, this.#lazyAck, this.#goodbyeAlarm]) alarm.clear();
    this.#announceRoom();
    this.#reportClosed(fault ?? cutShort);
    this.#incoming.complete();
  }
}
