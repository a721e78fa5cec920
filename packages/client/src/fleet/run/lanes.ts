import { exitStatusOf, NuskitError, sleep, TaskQueue, toNuskitError } from '@nuskit/protocol';
import type { Clock, Link } from '@nuskit/protocol';
import type { Dial } from '../../device/connection.ts';
import type { Central } from '../../transports/central.ts';
import { openRoute } from '../../transports/open-route.ts';
import type { Job } from './job.ts';

/** A device that has gone since it was heard holds up the next connection no longer than this. */
const LONGEST_TURN_MS = 15_000;
const PAUSE_AFTER_FAILURE_MS = 1000;
const SUCCESSES_TO_WIDEN = 8;

/** One way to reach devices, with room for so many at once. */
export interface Lane {
  limit: number;
  running: number;
  /** The rows that could start here now, the longest waiting first. */
  readonly ready: Set<Job>;
  attempt(job: Job): Promise<void>;
}

/** For targets that need no discovery: UDP and Classic. */
export function directLane(limit: number, options: { adapter?: string; signal: AbortSignal }): Lane {
  return {
    limit,
    running: 0,
    ready: new Set(),
    async attempt(job) {
      const route = await openRoute(job.row.target, options);
      await job.attempt(route.dial).finally(route.close);
    },
  };
}

/** The adapter had no room, which is no fault of the device's. */
export class AdapterFull extends NuskitError {
  constructor() {
    super('busy', 'The Bluetooth adapter takes no more connections.', 'Run it again with a lower --per-adapter.');
  }
}

/** One Bluetooth LE adapter. No controller tells how many connections it can hold, so that is learnt from refusals. */
export class AdapterLane implements Lane {
  limit: number;
  running = 0;
  readonly ready = new Set<Job>();
  /** The address at which this adapter last heard each row's device. */
  readonly heard = new Map<Job, string>();

  readonly #central: Central;
  readonly #clock: Clock;
  readonly #ceiling: number;
  #links = 0;
  #successes = 0;
  #quietUntil = 0;
  readonly #connecting = new TaskQueue();

  constructor(central: Central, limit: number, clock: Clock) {
    this.#central = central;
    this.#clock = clock;
    this.limit = this.#ceiling = limit;
  }

  attempt(job: Job): Promise<void> {
    const dial: Dial = (signal) => this.#inTurn(() => this.#connect(this.heard.get(job) ?? '', signal), signal);
    return job.attempt(dial);
  }

  /** Controllers set up one connection at a time. One that takes too long goes on, but stops holding up the rest. */
  #inTurn(work: () => Promise<Link>, signal: AbortSignal): Promise<Link> {
    return new Promise((resolve, reject) => {
      const turn = (): Promise<void> =>
        new Promise((endTurn) => {
          const cancelTimer = this.#clock.after(LONGEST_TURN_MS, endTurn);
          void work().then(resolve, reject).finally(cancelTimer).finally(endTurn);
        });
      this.#connecting.run(turn, signal).catch(reject);
    });
  }

  async #connect(address: string, signal: AbortSignal): Promise<Link> {
    const pauseMs = this.#quietUntil - this.#clock.now();
    if (pauseMs > 0) await sleep(pauseMs, { signal, clock: this.#clock });
    const others = this.#links;
    if (others >= this.limit) throw new AdapterFull();
    try {
      const link = await this.#central.connect(address, signal);
      this.#links++;
      void link.closed.then(() => this.#links--);
      if (++this.#successes % SUCCESSES_TO_WIDEN === 0) this.limit = Math.min(this.limit + 1, this.#ceiling);
      return link;
    } catch (thrown) {
      const error = toNuskitError(thrown);
      const mayBeRefusal = exitStatusOf(error.code) === 4 || error.code === 'bluetooth-failed';
      if (signal.aborted || !mayBeRefusal || error.code.endsWith('-not-found')) throw error;
      this.#quietUntil = this.#clock.now() + PAUSE_AFTER_FAILURE_MS;
      if (others === 0 || others >= this.limit) throw error;
      this.limit = others;
      this.#successes = 0;
      throw new AdapterFull();
    }
  }
}
