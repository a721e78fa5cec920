import { Subject, type Observable } from 'rxjs';
import { bytesOf, hasMethods, kindOf } from '../primitives/arguments.ts';
import type { NuskitError } from '../primitives/errors.ts';

/**
 * Carries packets between two peers. It may lose, repeat, delay and reorder them, but never splits, joins or alters one.
 * Every link passes the suite in test/support/link-contract.ts.
 */
export interface Link {
  /** Names the other end, such as a Bluetooth address. Guesses at the setup code are counted under this name. */
  readonly peer: string;
  /** The longest packet that `send` takes now: 18 bytes or more. It may change while the link is open. */
  readonly maxPacketSize: number;
  /** The longest packet that the peer may send, where this end knows. */
  readonly maxReceiveSize?: number;
  /**
   * Packets from the peer, each the subscriber's to keep. Completes when the link closes, and never errors.
   * Packets that arrive while nobody is subscribed are lost, and none arrives during a call to `send`.
   */
  readonly packets: Observable<Uint8Array>;
  /** Resolves once, when the link has closed: with the fault, or with nothing if either end closed it in good order. */
  readonly closed: Promise<NuskitError | undefined>;
  /** Hands over one packet and returns at once. Throws `RangeError` if it is too long. Does nothing once closed. */
  send(packet: Uint8Array): void;
  /** For a link that cannot see the true limit: takes the size that the peer says it can receive. */
  adoptPacketSize?(size: number): void;
  /** Resolves when everything is released. Never rejects, and may be called again. */
  close(): Promise<void>;
}

/** The shortest limit that a link may have: a notification at Bluetooth's lowest MTU. */
export const MIN_PACKET_SIZE = 18;
/** The longest packet that nuskit sends or takes: the longest attribute value. */
export const MAX_PACKET_SIZE = 512;

/** Refuses what plain JavaScript may pass for a link, such as a socket or a promise, before anything is sent. */
export function checkLink(link: Link, caller: string): void {
  if (!hasMethods(link, 'send') || !hasMethods(link.packets, 'subscribe')) {
    throw new TypeError(`${caller} takes a link, and got ${kindOf(link)}. linkFromStream makes a link of a socket.`);
  }
  // Less than the contract asks still works, as long as a control packet has room for one byte.
  if (!(link.maxPacketSize >= 8)) {
    throw new RangeError(`${caller}: the link's maxPacketSize must be ${MIN_PACKET_SIZE} or more.`);
  }
}

/** The part of the contract that is the same for every link. A subclass only moves packets. */
export abstract class BaseLink implements Link {
  abstract readonly peer: string;
  abstract readonly maxPacketSize: number;

  readonly #packets = new Subject<Uint8Array>();
  readonly packets: Observable<Uint8Array> = this.#packets.asObservable();

  #reportClosed: (fault: NuskitError | undefined) => void = () => undefined;
  readonly closed = new Promise<NuskitError | undefined>((resolve) => (this.#reportClosed = resolve));
  #isOpen = true;
  #released: Promise<void> = Promise.resolve();

  protected abstract transmit(packet: Uint8Array): void;
  /** Frees whatever the link holds. Called exactly once. */
  protected abstract release(): Promise<void> | void;

  get isOpen(): boolean {
    return this.#isOpen;
  }

  send(given: Uint8Array): void {
    const packet = bytesOf(given, 'A packet');
    if (!this.#isOpen) return;
    if (packet.length > this.maxPacketSize) {
      throw new RangeError(`A packet of ${packet.length} bytes exceeds this link's limit of ${this.maxPacketSize}.`);
    }
    this.transmit(packet);
  }

  close(): Promise<void> {
    this.end();
    return this.#released;
  }

  protected deliver(packet: Uint8Array): void {
    this.#packets.next(packet);
  }

  /** Closes the link from the transport's side. Only the first call counts. */
  protected end(fault?: NuskitError): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    // A link that is going away has nobody left to tell that letting go failed.
    this.#released = (async () => this.release())().catch(() => undefined);
    this.#reportClosed(fault);
    this.#packets.complete();
  }
}
