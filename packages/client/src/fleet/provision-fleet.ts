import { expandHome } from '@nuskit/command';
import {
  invalidInput,
  onAbort,
  readOptions,
  secureRandom,
  systemClock,
  toNuskitError,
  type Clock,
  type NuskitError,
  type OptionKinds,
} from '@nuskit/protocol';
import { setMaxListeners } from 'node:events';
import { defer, Observable } from 'rxjs';
import type { Central } from '../transports/central.ts';
import { openEveryCentral } from '../transports/open-central.ts';
import { checkRows } from './check-rows.ts';
import { readRows } from './given-rows.ts';
import { openJournal } from './journal/file.ts';
import { withFileDigests } from './journal/file-digests.ts';
import { noJournal, type Journal } from './journal/journal.ts';
import { refuseFleet } from './problems.ts';
import { Job } from './run/job.ts';
import { rehearsalJournal } from './run/rehearsal.ts';
import { needsDiscovery } from './run/roster.ts';
import { Scheduler } from './run/scheduler.ts';
import type { FleetEvent, FleetOptions, FleetResult, FleetRow } from './types.ts';

const OPTIONS: OptionKinds<FleetOptions> = {
  journal: 'text',
  concurrency: 'number',
  perAdapter: 'number',
  adapter: 'name',
  searchMs: 'number',
  keepGoing: 'callback',
  before: 'callback',
  after: 'callback',
  hookMs: 'milliseconds',
  repeatSteps: 'flag',
  rehearse: 'callback',
  signal: 'signal',
};

/** What a run takes from the world around it. */
export interface Surroundings {
  readonly clock: Clock;
  readonly openEveryCentral: typeof openEveryCentral;
  readonly openJournal: (path: string) => Promise<Journal>;
}

/**
 * Provisions many devices. Each subscription is one run, and unsubscribing stops it as `signal` does.
 * A row that fails is a result like any other. The Observable itself fails only for invalid rows, a journal that cannot
 * be used, or when all that is left needs Bluetooth and there is none.
 */
export function provisionFleet(rows: readonly FleetRow[], options: FleetOptions = {}): Observable<FleetEvent> {
  return defer(() => provisionReadFleet(readRows(rows), readOptions('provisionFleet', options, OPTIONS)));
}

/** For rows whose types are known to be right, such as those of `readFleet`. */
export function provisionReadFleet(
  rows: readonly FleetRow[],
  options: FleetOptions,
  surroundings: Surroundings = { clock: systemClock, openEveryCentral, openJournal },
): Observable<FleetEvent> {
  return new Observable<FleetEvent>((subscriber) => {
    const stopping = new AbortController();
    // Every device at work listens to it.
    setMaxListeners(0, stopping.signal);
    subscriber.add(onAbort(options.signal, () => stopping.abort()));
    subscriber.add(() => stopping.abort());
    run(rows, options, { ...surroundings, stopping, emit: (event) => subscriber.next(event) }).then(
      (results) => {
        subscriber.next({ kind: 'finished', ok: results.every(({ status }) => status === 'done'), results });
        subscriber.complete();
      },
      (error: unknown) => subscriber.error(error),
    );
  });
}

function limitsOf(options: FleetOptions): Record<'concurrency' | 'perAdapter' | 'searchMs', number> {
  const { concurrency = 8, perAdapter = 4, searchMs = 20_000 } = options;
  if (![concurrency, perAdapter].every((count) => Number.isInteger(count) && count >= 1)) {
    throw invalidInput('A number of devices at once is a whole number.', 'Give 1 or more.');
  }
  if (searchMs === Infinity || (searchMs >= 0 && searchMs < 2 ** 31)) return { concurrency, perAdapter, searchMs };
  throw invalidInput('searchMs is from 0 to 24 days, or Infinity.', 'Give it in milliseconds.');
}

async function run(
  given: readonly FleetRow[],
  options: FleetOptions,
  around: Surroundings & { stopping: AbortController; emit: (event: FleetEvent) => void },
): Promise<FleetResult[]> {
  const { clock, stopping, emit } = around;
  const { signal } = stopping;
  const { adapter, keepGoing = () => false, before, after, hookMs = 120_000, repeatSteps = false, rehearse } = options;
  const limits = limitsOf(options);
  const checked = checkRows(given, undefined, { mayBeEmpty: before !== undefined });
  refuseFleet('The fleet', checked.problems);
  const rows = await withFileDigests(checked.rows);

  const results = new Array<FleetResult>(rows.length);
  const report = ({ index, row }: Job, step: string, message: string): void =>
    emit({ kind: 'progress', index, device: row.device, step, message });
  const onRetry = (job: Job, error: NuskitError): void => report(job, 'retrying', error.message);
  const onEnd = (job: Job, error?: NuskitError): void =>
    emit({ kind: 'result', index: job.index, result: (results[job.index] = job.result(error)) });
  let fatal: { error: unknown } | undefined;
  function onFatal(error: unknown): void {
    fatal ??= { error };
    stopping.abort();
  }

  const path = options.journal && rehearse ? rehearsalJournal(options.journal) : options.journal;
  const journal = path === undefined ? noJournal() : await around.openJournal(expandHome(path));
  let centrals: Central[] | NuskitError = [];
  try {
    const described = new Set(rows.flatMap(({ description }) => description ?? []));
    const shared = { reached: new Map<string, Job>(), described };
    const choices = { before, after, hookMs, repeatSteps, isRehearsal: rehearse !== undefined };
    const context = { ...shared, ...choices, journal, clock, random: secureRandom, signal, report, onFatal };
    const jobs = rows.map((row, index) => new Job(index, row, context));
    const pending = jobs.filter((job) => job.isPending);
    if (!rehearse && pending.some(needsDiscovery))
      centrals = await around.openEveryCentral({ adapter, signal }).catch(toNuskitError);
    if (!Array.isArray(centrals) && !signal.aborted && pending.every(needsDiscovery)) throw centrals;
    for (const job of jobs) if (!job.isPending) onEnd(job);
    await new Scheduler(jobs, { ...limits, adapter, rehearse, keepGoing, signal, clock, onRetry, onEnd, onFatal }).run(
      centrals,
    );
  } finally {
    if (Array.isArray(centrals)) await Promise.all(centrals.map((central) => central.close()));
    await journal.close().catch(onFatal);
  }
  if (fatal) throw fatal.error;
  return results;
}
