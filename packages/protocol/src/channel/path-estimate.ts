import { ACK_EVERY, ACK_EVERY_NEAR_HOLE, ACK_WAIT_PACKETS } from './ack-timer.ts';
import { HoleHistory } from './hole-history.ts';

/** Assumed until more is measured: a connection event each way at six packets an event. */
const MIN_PIPE = 12;
/** A whole request, or a quick join's steps and result, in the smallest packets. Less would cost a round trip. */
export const FIRST_FLIGHT = 48;
/** Most links lose nothing. Until this one has, a missing packet or acknowledgement is given this long to turn up. */
const BENEFIT_OF_DOUBT_MS = 300;
const MIN_TIMEOUT_MS = 100;
/** Leaves time to ask again before the peer counts as dead. */
const MAX_TIMEOUT_MS = 12_000;
/** Room for the peer's wait before it acknowledges. */
const ACK_DELAY_ALLOWANCE_MS = 30;

/** What a sender has measured of the way to its peer. The smoothing is that of RFC 6298. */
export class PathEstimate {
  readonly holes = new HoleHistory();
  #smoothed = 0;
  #variation = 0;
  #shortest = Infinity;
  #greetingMs = 0;
  #packetsInPipe = 0;
  /** The most time that the link can need for each packet of a burst. */
  #packetMs = 0;

  get roundTrip(): number {
    return this.#smoothed;
  }

  get shortestRoundTrip(): number {
    return Math.min(this.#shortest, this.#smoothed);
  }

  /** How many packets the link carries in a round trip. */
  get pipe(): number {
    return Math.max(MIN_PIPE, Math.round(this.#packetsInPipe));
  }

  /** How long a packet may be missing before it counts as lost: RFC 8985's reordering window. */
  get reorderingAllowance(): number {
    const { hasLost, isSettled, latenessMs } = this.holes;
    if (hasLost) return latenessMs;
    // Most of a long round trip is the wait in our own queue, which makes no packet overtake another.
    const roundTripMs = Math.min(this.#smoothed, Math.max(this.#greetingMs, BENEFIT_OF_DOUBT_MS));
    return Math.max(2 * latenessMs, roundTripMs, isSettled ? MIN_TIMEOUT_MS : BENEFIT_OF_DOUBT_MS);
  }

  /**
   * Enough packets under way to keep the link busy, and few more. BlueZ queues without bound, and a packet that is sent
   * again would wait behind that queue while the window stood still. Near a hole the peer acknowledges more often.
   */
  flightLimit(hasHoles: boolean): number {
    if (this.#shortest === Infinity) return FIRST_FLIGHT;
    if (hasHoles || this.holes.losesOften) return Math.max(MIN_PIPE + ACK_EVERY_NEAR_HOLE + 1, this.pipe + 2);
    return Math.ceil(1.5 * this.pipe) + ACK_EVERY;
  }

  /**
   * With this few packets under way, more must follow for the link to stay busy, and for `pipe` to be able to grow.
   * A link that loses often needs no such mark, since its flight limit is tight already.
   */
  get lowFlight(): number {
    return this.holes.losesOften ? Infinity : Math.floor(1.25 * this.pipe) + 2;
  }

  /** How long to wait for an acknowledgement of `inFlight` packets, after `misses` waits in vain. */
  timeout(inFlight: number, misses = 0): number {
    const least = this.holes.hasLost ? MIN_TIMEOUT_MS : BENEFIT_OF_DOUBT_MS;
    // On a slow link no acknowledgement is due until the packets have left our own queue, and it has come back.
    const queued = (Math.min(inFlight, ACK_EVERY) + ACK_WAIT_PACKETS + 1) * this.#packetMs * 1.25;
    const first = Math.max(least, this.#smoothed + 4 * this.#variation, queued) + ACK_DELAY_ALLOWANCE_MS;
    // Silence on a radio link means loss far more often than congestion, so the wait stops growing early.
    return Math.min(first * 1.5 ** misses, Math.max(first, 1000), MAX_TIMEOUT_MS);
  }

  /** Until there is a sample, goes by the time from sending a greeting of `pieces` packets to hearing the peer. */
  guess(roundTripMs: number, pieces: number): void {
    this.#greetingMs = roundTripMs;
    if (this.#shortest < Infinity) return;
    this.#smoothed = roundTripMs;
    this.#variation = roundTripMs / 2;
    this.#packetMs = roundTripMs / Math.max(1, pieces - 1);
  }

  /** Takes one measured round trip, and how many packets were acknowledged during it. */
  sample(roundTripMs: number, delivered: number): void {
    if (this.#shortest === Infinity) {
      this.#smoothed = roundTripMs;
      this.#variation = roundTripMs / 2;
    }
    this.#shortest = Math.min(this.#shortest, roundTripMs);
    this.#variation += (Math.abs(this.#smoothed - roundTripMs) - this.#variation) / 4;
    this.#smoothed += (roundTripMs - this.#smoothed) / 8;
    const inPipe = (delivered * (this.#shortest + 1)) / (roundTripMs + 1);
    this.#packetsInPipe = Math.max(inPipe, this.#packetsInPipe * 0.95);
    this.#packetMs = delivered > 1 ? roundTripMs / delivered : Math.min(this.#packetMs, roundTripMs);
  }

  /** The link needed this long for each of the last packets, which shows a sudden slowing before a round trip does. */
  notePace(packetMs: number): void {
    this.#packetMs = Math.max(this.#packetMs, packetMs);
  }
}
