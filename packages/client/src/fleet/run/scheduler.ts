import {
  Alarm,
  exitStatusOf,
  hasCode,
  NuskitError,
  onAbort,
  quoted,
  toNuskitError,
  type Clock,
} from '@nuskit/protocol';
import { Subscription } from 'rxjs';
import type { Central, Nearby } from '../../transports/central.ts';
import type { FleetOptions, NetworkTrouble } from '../types.ts';
import type { Job } from './job.ts';
import { AdapterLane, directLane, type Lane } from './lanes.ts';
import { watchNetworks, type NetworkWatch } from './networks.ts';
import { rehearsalLane } from './rehearsal.ts';
import { pauseAfter } from './retry.ts';
import { needsDiscovery, Roster } from './roster.ts';

export interface SchedulerOptions
  extends
    Required<Pick<FleetOptions, 'concurrency' | 'perAdapter' | 'searchMs' | 'keepGoing' | 'signal'>>,
    Pick<FleetOptions, 'adapter' | 'rehearse'> {
  readonly clock: Clock;
  readonly onRetry: (job: Job, error: NuskitError) => void;
  readonly onEnd: (job: Job, error?: NuskitError) => void;
  /** There is a bug. It must abort `signal`. */
  readonly onFatal: (error: unknown) => void;
}

/** A row that has not ended is `unheard`, then `ready`, then `running`, and from there `pausing` until it is tried again. */
type Phase = 'unheard' | 'ready' | 'held' | 'running' | 'pausing';

/** Decides which row is tried when, and over which adapter. */
export class Scheduler {
  readonly #options: SchedulerOptions;
  readonly #phases = new Map<Job, Phase>();
  readonly #unheard = new Set<Job>();
  readonly #pauses = new Map<Job, () => void>();
  readonly #adapters = new Set<AdapterLane>();
  readonly #direct: Record<'udp' | 'spp', Lane>;
  readonly #networks: Map<Job, NetworkWatch>;
  readonly #roster: Roster;
  readonly #search: Alarm;
  #isSearching = false;
  #bluetoothFault: NuskitError | undefined;
  #running = 0;
  #finish = (): void => undefined;

  constructor(jobs: readonly Job[], options: SchedulerOptions) {
    this.#options = options;
    const pending = jobs.filter((job) => job.isPending);
    for (const job of pending) this.#phases.set(job, 'unheard');
    this.#networks = watchNetworks(pending);
    this.#roster = new Roster(jobs);
    const udp = options.rehearse ? rehearsalLane(options.rehearse) : directLane(Infinity, options);
    // BlueZ lets one program at a time register the serial profile.
    this.#direct = { udp, spp: directLane(1, options) };
    this.#search = new Alarm(options.clock, () => {
      this.#endAll(this.#unheard, (job) => job.lastError ?? this.#roster.notHeard(job));
    });
  }

  /** Resolves when every row has ended. `centrals` is an error if Bluetooth could not be had. */
  async run(centrals: readonly Central[] | NuskitError): Promise<void> {
    const finished = new Promise<void>((resolve) => (this.#finish = resolve));
    const listening = new Subscription();
    if (centrals instanceof NuskitError) this.#bluetoothFault = centrals;
    for (const job of this.#phases.keys()) this.#offer(job);
    const lanes = (centrals instanceof NuskitError ? [] : centrals).map((central) => {
      const lane = new AdapterLane(central, this.#options.perAdapter, this.#options.clock);
      this.#adapters.add(lane);
      return { central, lane };
    });
    listening.add(onAbort(this.#options.signal, () => this.#endAll(this.#phases.keys(), notTried)));
    for (const { central, lane } of lanes) {
      const next = (seen: Nearby): void => this.#hear(lane, seen);
      listening.add(central.discover().subscribe({ next, error: (error) => this.#lose(lane, toNuskitError(error)) }));
    }
    this.#advance();
    await finished;
    listening.unsubscribe();
  }

  #hear(lane: AdapterLane, seen: Nearby): void {
    if (!this.#adapters.has(lane)) return;
    for (const job of this.#roster.match(seen)) {
      const phase = this.#phases.get(job);
      // While it runs, its address stays: a namesake must not take its place when it reconnects.
      if (phase === undefined || phase === 'running') continue;
      lane.heard.set(job, seen.address);
      job.heardAs = seen.address === job.row.device ? undefined : (seen.name ?? undefined);
      if (phase !== 'unheard' && (phase !== 'ready' || lane.ready.has(job))) continue;
      this.#offer(job);
      this.#advance();
    }
  }

  #lose(lane: AdapterLane, error: NuskitError): void {
    if (!this.#adapters.delete(lane)) return;
    if (this.#adapters.size === 0) this.#bluetoothFault = error;
    for (const job of [...lane.ready, ...this.#unheard]) this.#offer(job);
    this.#advance();
  }

  /** Lines a row up in every lane that can reach its device. */
  #offer(job: Job): void {
    if (this.#bluetoothFault && needsDiscovery(job)) return this.#end(job, this.#bluetoothFault);
    const kind = this.#options.rehearse ? 'udp' : job.row.target.kind;
    const lanes =
      kind === 'udp' || kind === 'spp'
        ? [this.#direct[kind]]
        : [...this.#adapters].filter(({ heard }) => heard.has(job));
    for (const lane of lanes) lane.ready.add(job);
    this.#phases.set(job, lanes.length > 0 ? 'ready' : 'unheard');
    if (lanes.length > 0) this.#unheard.delete(job);
    else this.#unheard.add(job);
  }

  #lanes(): Lane[] {
    return [...this.#adapters, ...Object.values(this.#direct)];
  }

  /** Starts what there is room for. With only absent devices left, their time starts to run. */
  #advance(): void {
    const { concurrency, searchMs } = this.#options;
    while (this.#running < concurrency) {
      const [lane] = this.#lanes()
        .filter(({ ready, running, limit }) => ready.size > 0 && running < limit)
        .sort((a, b) => a.running - b.running);
      const [job] = lane?.ready ?? [];
      const network = job && this.#networks.get(job);
      if (!lane || !job || !network) break;
      for (const { ready } of this.#lanes()) ready.delete(job);
      this.#phases.set(job, network.isInDoubt ? 'held' : 'running');
      if (network.isInDoubt) network.held.add(job);
      else this.#attempt(job, lane, network).catch(this.#options.onFatal);
    }
    // A controller hears little while it is connecting, so only idle time counts.
    const isIdle = this.#unheard.size > 0 && this.#unheard.size === this.#phases.size;
    if (!isIdle) this.#search.clear();
    else if (!this.#isSearching && searchMs !== Infinity) this.#search.set(searchMs);
    this.#isSearching = isIdle;
    if (this.#phases.size === 0) this.#finish();
  }

  async #attempt(job: Job, lane: Lane, network: NetworkWatch): Promise<void> {
    const count = (change: number): void => {
      this.#running += change;
      lane.running += change;
      network.running += change;
    };
    count(1);
    const error = await lane.attempt(job).then(() => undefined, toNuskitError);
    count(-1);
    const pauseMs = error && !this.#options.signal.aborted ? this.#pauseAfter(error, job, lane) : undefined;
    if (error && pauseMs !== undefined) {
      this.#phases.set(job, 'pausing');
      this.#pauses.set(
        job,
        this.#options.clock.after(pauseMs, () => this.#resume([job])),
      );
      this.#options.onRetry(job, error);
    } else {
      network.record(error);
      this.#end(job, error?.code === 'cancelled' ? notTried() : error);
    }
    const question = network.takeQuestion();
    this.#resume(network.isInDoubt ? [] : network.held);
    if (question) await this.#ask(network, question);
  }

  #pauseAfter(error: NuskitError, job: Job, lane: Lane): number | undefined {
    job.lastError = error;
    if (lane instanceof AdapterLane && exitStatusOf(error.code) === 3 && error.code !== 'bluetooth-failed') {
      this.#lose(lane, error);
      return 0;
    }
    if (hasCode(error, 'device-not-found')) for (const { heard } of this.#adapters) heard.delete(job);
    return pauseAfter(error, job, this.#options.searchMs === Infinity);
  }

  #resume(jobs: Iterable<Job>): void {
    for (const job of jobs) {
      this.#pauses.delete(job);
      this.#networks.get(job)?.held.delete(job);
      this.#offer(job);
    }
    this.#advance();
  }

  async #ask(network: NetworkWatch, trouble: NetworkTrouble): Promise<void> {
    if (!(await this.#options.keepGoing(trouble))) return this.#endAll(network.open, () => heldBack(trouble));
    network.waive();
    this.#resume(network.held);
  }

  /** Rows that are running end by themselves. */
  #endAll(jobs: Iterable<Job>, why: (job: Job) => NuskitError): void {
    for (const job of jobs) if (this.#phases.get(job) !== 'running') this.#end(job, why(job));
    this.#advance();
  }

  #end(job: Job, error: NuskitError | undefined): void {
    if (!this.#phases.delete(job)) return;
    this.#pauses.get(job)?.();
    const network = this.#networks.get(job);
    const places = [this.#pauses, this.#unheard, network?.open, network?.held];
    for (const place of [...places, ...this.#lanes().map(({ ready }) => ready)]) place?.delete(job);
    this.#options.onEnd(job, error);
  }
}

function notTried(): NuskitError {
  return new NuskitError('cancelled', 'The run was stopped.', 'Run the same command again to go on.');
}

function heldBack({ ssid, failures, error }: NetworkTrouble): NuskitError {
  const message = `Held back, since ${failures} devices in a row failed on ${quoted(ssid)} (${error.code}).`;
  return new NuskitError('cancelled', message, 'Check the network and run it again, or pass --keep-going.');
}
