import { Alarm, type Clock } from '../primitives/clock.ts';
import type { PeerTraits } from './greeting.ts';

/** A receiver acknowledges at least once in this many packets. */
export const ACK_EVERY = 10;
/** Where packets go missing so do acknowledgements, and one that is lost should not leave the sender idle. */
export const ACK_EVERY_NEAR_HOLE = 4;
/** How many packets' time a receiver on a slow link waits for one more, before it acknowledges. */
export const ACK_WAIT_PACKETS = 1.5;

const NEAR_HOLE_PACKETS = 60;
/** The wait before acknowledging, when the sender may be waiting too. */
const PROMPT_MS = 5;
/** The wait in the middle of a message, when more packets are surely coming. */
const LAZY_MS = 250;
/** Well within the time after which the peer takes us for dead. */
const LONGEST_MS = 5000;
/** Packets that come further apart than this are on a slow link, and not just in different connection events. */
const SLOW_FROM_MS = 40;
const MAX_ASSUMED_SPACING_MS = 350;

/** What a data packet left the receiver with. */
export type Arrival = 'mid-message' | 'end-of-message' | 'out-of-order' | 'duplicate';

interface AckTimerOptions {
  readonly clock: Clock;
  readonly peer: PeerTraits;
  readonly spacingMs: number | undefined;
}

/** Decides when to acknowledge. On a slow link it waits longer, so that it sends no more acks than on a fast one. */
export class AckTimer {
  readonly #clock: Clock;
  readonly #peer: PeerTraits;
  readonly #acknowledge: () => void;
  readonly #prompt: Alarm;
  readonly #lazy: Alarm;
  #unacknowledged = 0;
  #sinceHole = Infinity;
  #acknowledgedAt = -Infinity;
  #spacing: number;
  #last: { arrival: Arrival; at: number } | undefined;

  constructor({ clock, peer, spacingMs = 0 }: AckTimerOptions, acknowledge: () => void) {
    this.#clock = clock;
    this.#peer = peer;
    this.#spacing = spacingMs;
    this.#acknowledge = acknowledge;
    this.#prompt = new Alarm(clock, acknowledge);
    this.#lazy = new Alarm(clock, acknowledge);
  }

  /** The usual time between two packets that the peer sent together. */
  get spacing(): number {
    return this.#spacing;
  }

  /** No packet can take longer than a round trip. That is all that a greeting in one piece tells of the pace. */
  assumeSpacing(roundTripMs: number): void {
    this.#spacing = Math.min(roundTripMs, MAX_ASSUMED_SPACING_MS);
  }

  get isOwed(): boolean {
    return this.#unacknowledged > 0;
  }

  note(arrival: Arrival): void {
    this.#measure(arrival);
    this.#sinceHole = arrival === 'out-of-order' ? 0 : this.#sinceHole + 1;
    const isNearHole = this.#sinceHole < NEAR_HOLE_PACKETS;
    const every = Math.min(isNearHole ? ACK_EVERY_NEAR_HOLE : ACK_EVERY, this.#peer.window);
    if (++this.#unacknowledged >= every) return this.#acknowledge();

    const slowMs = this.#peer.isPatient && this.#spacing >= SLOW_FROM_MS ? this.#spacing : 0;
    if (slowMs > 0) this.#prompt.clear();
    if (arrival === 'mid-message' && !isNearHole) {
      const forAll = (ACK_EVERY + ACK_WAIT_PACKETS) * slowMs;
      if (!this.#lazy.isSet) this.#lazy.set(Math.min(Math.max(LAZY_MS, forAll), LONGEST_MS));
    } else if (!this.#prompt.isSet) {
      this.#prompt.set(Math.max(PROMPT_MS, arrival === 'end-of-message' ? ACK_WAIT_PACKETS * slowMs : this.#restMs));
    }
  }

  /** An acknowledgement has been sent. */
  clear(): void {
    this.#unacknowledged = 0;
    this.#acknowledgedAt = this.#clock.now();
    this.#prompt.clear();
    this.#lazy.clear();
  }

  stop(): void {
    this.#prompt.stop();
    this.#lazy.stop();
  }

  /** An ack for every packet would fill the link back, and a short queue there would then drop our own data. */
  get #restMs(): number {
    if (!this.#peer.isPatient) return 0;
    return this.#acknowledgedAt + ACK_WAIT_PACKETS * this.#spacing - this.#clock.now();
  }

  #measure(arrival: Arrival): void {
    const now = this.#clock.now();
    const last = this.#last;
    this.#last = { arrival, at: now };
    if (!last) return;
    // One long pause, such as the wait for a lost packet, must not pass for a slow link.
    const gap = Math.min(now - last.at, 3 * Math.max(this.#spacing, SLOW_FROM_MS));
    // Only within a message is the next packet sure to have been ready. Elsewhere a gap can only show speed.
    const wasFlowing = last.arrival === 'mid-message' && (arrival === 'mid-message' || arrival === 'end-of-message');
    if (wasFlowing) this.#spacing += (gap - this.#spacing) / 4;
    else this.#spacing = Math.min(this.#spacing, now - last.at);
  }
}
