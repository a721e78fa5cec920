/** A receiver acknowledges at least once in this many packets. */
export const ACK_EVERY = 10;

/** Behind a hole the receiver acknowledges at once, so fewer packets wait for an acknowledgement. */
const PROMPT_SLACK = 4;
/** Assumed until more is measured: a connection event each way at six packets an event, and a little. */
const MIN_PIPE = 14;
/** A whole request, or a quick join's steps and result, in the smallest packets. Less would cost a round trip. */
const FIRST_FLIGHT = 48;
const MIN_TIMEOUT_MS = 100;
const MAX_TIMEOUT_MS = 3000;
/** Room for the peer's wait before it acknowledges. */
const ACK_DELAY_ALLOWANCE_MS = 30;

/** What a sender has measured of the way to its peer. The smoothing is that of RFC 6298. */
export class PathEstimate {
  #smoothed: number;
  #variation: number;
  #shortest = Infinity;
  #packetsInPipe = 0;
  #reorderingSteps = 1;

  constructor(firstGuessMs: number) {
    this.#smoothed = firstGuessMs;
    this.#variation = firstGuessMs / 2;
  }

  get usualRoundTrip(): number {
    return this.#smoothed;
  }

  get shortestRoundTrip(): number {
    return Math.min(this.#shortest, this.#smoothed);
  }

  /** How much longer than a later packet one may take before it counts as lost. */
  get reorderingAllowance(): number {
    return (this.shortestRoundTrip * Math.min(this.#reorderingSteps, 3)) / 4 + 1;
  }

  /**
   * Enough unacknowledged packets to keep the link busy, and few more. BlueZ queues without bound, and a packet that
   * is sent again would wait behind that queue while the window stood still.
   */
  flightLimit(hasHoles: boolean): number {
    if (this.#shortest === Infinity) return FIRST_FLIGHT;
    const slack = hasHoles ? PROMPT_SLACK : ACK_EVERY;
    return Math.max(MIN_PIPE, Math.ceil(1.5 * this.#packetsInPipe)) + slack;
  }

  /** How long to wait for an acknowledgement, after `misses` waits in vain. */
  timeout(misses: number): number {
    const first = Math.max(MIN_TIMEOUT_MS, this.#smoothed + 4 * this.#variation + ACK_DELAY_ALLOWANCE_MS);
    // Silence on a radio link means loss far more often than congestion, so the wait stops growing early.
    return Math.min(first * 1.5 ** misses, Math.max(first, 1000), MAX_TIMEOUT_MS);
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
  }

  /** A packet that was sent again had only been late. */
  noteNeedlessResend(): void {
    this.#reorderingSteps++;
  }
}
