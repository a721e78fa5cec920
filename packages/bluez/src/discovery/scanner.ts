import { isDBusError, variant } from '@nuskit/dbus';
import { sleep, TaskQueue, throwIfAborted } from '@nuskit/protocol';
import { explain, ignore } from '../adapter/faults.ts';
import { perSession, type Session } from '../adapter/session.ts';
import type { DiscoveryFilter } from './sighting.ts';

interface Demand {
  transport: NonNullable<DiscoveryFilter['transport']>;
  onError(error: unknown): void;
}

/** BlueZ gives each bus connection one discovery. This runs it for as long as anyone needs it. */
class Scanner {
  readonly #session: Session;
  readonly #demands = new Set<Demand>();
  readonly #queue = new TaskQueue();
  #running: string | undefined;
  #wantsRestart = false;
  #pauses = 0;

  constructor(session: Session) {
    this.#session = session;
  }

  /** Returns a function that withdraws the demand. */
  demand(demand: Demand): () => void {
    this.#demands.add(demand);
    this.restart();
    return () => {
      this.#demands.delete(demand);
      void this.#settle();
    };
  }

  /** A device is reported again only when something about it changes, or in a new scan. */
  restart(): void {
    this.#wantsRestart = true;
    void this.#settle();
  }

  /** The kernel connects on hearing an advertisement, which a running scan may have filtered out as a repeat. */
  async pausedFor<T>(work: () => Promise<T>): Promise<T> {
    this.#pauses++;
    try {
      await this.#settle();
      return await work();
    } finally {
      this.#pauses--;
      void this.#settle();
    }
  }

  get #wanted(): string | undefined {
    const [transport, ...others] = new Set([...this.#demands].map((demand) => demand.transport));
    if (transport === undefined || this.#pauses > 0 || this.#session.signal.aborted) return undefined;
    return { le: 'le', classic: 'bredr', both: 'auto' }[others.length > 0 ? 'both' : transport];
  }

  #settle(): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#running !== undefined && (this.#wantsRestart || this.#running !== this.#wanted)) {
        this.#running = undefined;
        await this.#session.adapter.call('StopDiscovery').catch(ignore);
      }
      this.#wantsRestart = false;
      const wanted = this.#wanted;
      if (this.#running !== undefined || wanted === undefined) return;
      try {
        await this.#start(wanted);
        this.#running = wanted;
      } catch (error) {
        for (const demand of [...this.#demands]) demand.onError(explain(error, 'start scanning'));
      }
    });
  }

  async #start(transport: string): Promise<void> {
    const { signal, adapter } = this.#session;
    // Setting any filter also makes BlueZ report every change of signal strength, and devices that are not discoverable.
    const filter = { Transport: variant('s', transport), DuplicateData: variant('b', true) };
    for (let attempt = 1; ; attempt++) {
      throwIfAborted(signal);
      try {
        await adapter.call('SetDiscoveryFilter', 'a{sv}', [filter]);
        await adapter.call('StartDiscovery');
        return;
      } catch (error) {
        // The controller is still ending the last scan, or is busy with a connection.
        if (attempt === 10 || !isDBusError(error, 'InProgress', 'Busy')) throw error;
        await sleep(100 * attempt, { signal });
      }
    }
  }
}

export const scannerOf = perSession((session) => new Scanner(session));
