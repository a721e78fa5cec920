import type { Clock } from '@nuskit/protocol';

const FREE_GUESSES = 5;
const FIRST_DELAY_MS = 2000;
const LONGEST_DELAY_MS = 60_000;
const SHARED_INTERVAL_MS = 1000;
const REMEMBERED_PEERS = 1024;

/** Slows down guessing at a code. It counts in memory alone, so a stranger cannot wear out the disk. */
export class Throttle {
  readonly #clock: Clock;
  readonly #peers = new Map<string, { guesses: number; latestAt: number }>();
  /** When the allowance that all peers share will be whole again. */
  #recoveredAt = -Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** How long this peer must wait for its own wrong guesses. */
  penaltyOf(peer: string): number {
    const record = this.#peers.get(peer);
    if (!record || record.guesses < FREE_GUESSES) return 0;
    const delay = Math.min(FIRST_DELAY_MS * 2 ** (record.guesses - FREE_GUESSES), LONGEST_DELAY_MS);
    return Math.max(0, record.latestAt + delay - this.#clock.now());
  }

  /** How long anyone must wait for everyone's guesses: a second at most. An address is easily changed. */
  sharedWait(): number {
    return Math.max(0, this.#recoveredAt - (FREE_GUESSES - 1) * SHARED_INTERVAL_MS - this.#clock.now());
  }

  /** Counts a guess. Call it before the peer can learn whether it was right. */
  count(peer: string): void {
    const now = this.#clock.now();
    const guesses = (this.#peers.get(peer)?.guesses ?? 0) + 1;
    this.#peers.delete(peer);
    this.#peers.set(peer, { guesses, latestAt: now });
    const [stalest] = this.#peers.keys();
    if (stalest !== undefined && this.#peers.size > REMEMBERED_PEERS) this.#peers.delete(stalest);
    this.#recoveredAt = Math.max(this.#recoveredAt, now) + SHARED_INTERVAL_MS;
  }

  /** The peer's latest guess was right. */
  clear(peer: string): void {
    if (this.#peers.delete(peer)) this.#recoveredAt -= SHARED_INTERVAL_MS;
  }
}
