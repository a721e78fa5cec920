import { Alarm, type Clock } from '../primitives/clock.ts';

/** A peer that has not been heard for this long is gone. */
export const DEAD_PEER_MS = 15_000;
const QUIET_MS = 3000;
const PROBE_EVERY_MS = 500;
/** A peer that answers probes, yet lets no data move for this long, is as good as gone. */
const STALLED_MS = 2 * DEAD_PEER_MS;

export interface WatchdogOptions {
  readonly clock: Clock;
  /** For each direction, how many packets have got through, or nothing while none is awaited. */
  readonly progress: () => (number | undefined)[];
  /** How long an answer may take. On a slow link, asking sooner would only lengthen the queue. */
  readonly patience: () => number;
  readonly onQuiet: () => void;
  readonly onDead: (reason: string) => void;
}

/** Notices in bounded time that a peer has gone or stopped. */
export class Watchdog {
  readonly #options: WatchdogOptions;
  readonly #alarm: Alarm;
  #heardAt: number;
  #directions: { count: number | undefined; since: number }[] = [];

  constructor(options: WatchdogOptions) {
    this.#options = options;
    this.#heardAt = options.clock.now();
    this.#alarm = new Alarm(options.clock, () => this.#check());
    this.#alarm.set(QUIET_MS);
  }

  heard(): void {
    this.#heardAt = this.#options.clock.now();
  }

  stop(): void {
    this.#alarm.stop();
  }

  #check(): void {
    const { clock, progress, patience, onQuiet, onDead } = this.#options;
    const now = clock.now();
    const silence = now - this.#heardAt;
    this.#directions = progress().map((count, at) => {
      const before = this.#directions[at];
      return count !== undefined && count === before?.count ? before : { count, since: now };
    });

    if (silence >= DEAD_PEER_MS) return onDead(`Nothing was heard from the peer for ${DEAD_PEER_MS / 1000} s.`);
    if (this.#directions.some(({ since }) => now - since >= STALLED_MS)) {
      return onDead(`The peer answers, but no data has got through for ${STALLED_MS / 1000} s.`);
    }
    const quietMs = Math.max(QUIET_MS, patience());
    if (silence >= quietMs) onQuiet();
    const wait = silence >= quietMs ? patience() : quietMs - silence;
    this.#alarm.set(Math.max(Math.min(wait, DEAD_PEER_MS - silence), PROBE_EVERY_MS));
  }
}
