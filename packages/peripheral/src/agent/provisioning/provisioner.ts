import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import {
  Alarm,
  encodeCbor,
  fromHex,
  NuskitError,
  onAbort,
  planProblems,
  refuseProblems,
  TaskQueue,
  toHex,
  toNuskitError,
  type Plan,
  type Progress,
  type Random,
  type RequestContext,
  type ResultOf,
  type Warning,
} from '@nuskit/protocol';
import { BehaviorSubject, ReplaySubject, Subject, type Observable } from 'rxjs';
import type { Log } from '../../host/log.ts';
import type { Store } from '../../host/store.ts';
import { lastFailedChange, type FailedChange } from './last-change.ts';
import { migrated, recordOf, replay, storable, type Ledger, type Outcome } from './ledger.ts';
import type { Backends } from './steps/step.ts';
import { createSteps } from './steps/steps.ts';
import { Transactions } from './transactions.ts';

const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 300_000;
/** How long the steps marked `when: saved` wait for a client that lost its link to come back for the result. */
const REPLY_MS = 30_000;
/** A maker's slow undo must not keep the agent from starting. */
const START_MS = 90_000;

export interface ProvisionerOptions extends Backends {
  readonly store: Store<Ledger>;
  readonly random: Random;
  readonly log: Log;
}

interface RunningChange {
  readonly requestId: string;
  readonly fingerprint: string;
  readonly cancellation: AbortController;
  readonly progress: Observable<Progress>;
  readonly outcome: Promise<Outcome>;
}

/** Takes requests for changes: one at a time, each at most once, and with an outcome that a client can collect later. */
export class Provisioner {
  readonly #options: ProvisionerOptions;
  readonly #transactions: Transactions;
  readonly #isChanging = new BehaviorSubject(false);
  readonly #outcomes = new Subject<boolean>();
  /** For all work that touches the backends. */
  readonly #queue = new TaskQueue();
  readonly #retry: Alarm;
  readonly #replyWait: Alarm;
  #running: RunningChange | undefined;
  #retries = 0;
  #isClosed = false;

  readonly isChanging: Observable<boolean> = this.#isChanging.asObservable();
  readonly outcomes: Observable<boolean> = this.#outcomes.asObservable();

  private constructor(options: ProvisionerOptions, ledger: Ledger) {
    this.#options = options;
    this.#transactions = new Transactions(createSteps(options), options.store, ledger);
    this.#retry = new Alarm(options.clock, () => void this.exclusively(() => this.#clearUp()));
    this.#replyWait = new Alarm(options.clock, () => void this.finish());
  }

  static async open(options: ProvisionerOptions): Promise<Provisioner> {
    const { store, random, clock, log } = options;
    const ledger = migrated((await store.read()) ?? { fingerprintKey: toHex(random(32)), requests: [] });
    // The first release stored errors whole.
    const cleaned = storable(ledger);
    if (JSON.stringify(cleaned) !== JSON.stringify(ledger)) await store.write(cleaned).catch(() => undefined);
    for (const { requestId } of ledger.open ?? []) log('warning', `request ${requestId} was interrupted: clearing up`);
    const provisioner = new Provisioner(options, ledger);
    await new Promise<void>((resolve) => {
      const cancel = clock.after(START_MS, resolve);
      void provisioner
        .exclusively(() => provisioner.#clearUp())
        .finally(cancel)
        .then(resolve);
    });
    return provisioner;
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** How the latest change failed, if it did. */
  get lastFailure(): FailedChange | undefined {
    return lastFailedChange(this.#transactions.ledger);
  }

  /** What rollbacks have not been able to put back so far. */
  get warnings(): Warning[] {
    return this.#transactions.warnings;
  }

  async provision(requestId: string, plan: Plan, context: RequestContext): Promise<ResultOf<'provision'>> {
    // The time is left out, since a client that starts again sends a later one.
    const content = encodeCbor({ ...plan, time: undefined });
    const { ledger } = this.#transactions;
    const fingerprint = toHex(hmac(sha256, fromHex(ledger.fingerprintKey), content));
    const known = this.#running?.requestId === requestId ? this.#running : recordOf(ledger, requestId);
    if (known && known.fingerprint !== fingerprint) {
      const message = 'The device has already had this request id, with other settings.';
      throw new NuskitError('request-conflict', message, 'Use a new request id for each change.');
    }
    if (!known) {
      refuseProblems(planProblems(plan));
      if (this.#isClosed) throw stopping();
      if (this.#running) {
        const message = 'The device is still working on an earlier change.';
        throw new NuskitError('change-in-progress', message, 'Try again in a minute.');
      }
      this.#start(requestId, fingerprint, plan);
    }
    return this.outcomeOf(requestId, context);
  }

  /** Waits if the request is still running. */
  async outcomeOf(requestId: string, { signal, report }: RequestContext): Promise<ResultOf<'provision'>> {
    const running = this.#running;
    if (running?.requestId !== requestId) {
      const record = recordOf(this.#transactions.ledger, requestId);
      if (record) return replay(record.outcome);
      const message = 'The device has no record of that request: it never arrived, or 16 later ones replaced it.';
      throw new NuskitError('outcome-unknown', message, '`nuskit status` shows how the device is set up now.');
    }
    const reporting = running.progress.subscribe(report);
    reporting.add(onAbort(signal, (error) => running.cancellation.abort(error)));
    return replay(await running.outcome.finally(() => reporting.unsubscribe()));
  }

  /** Runs the steps that wait until the client has its result. */
  finish(): Promise<void> {
    return this.exclusively(() => {
      this.#transactions.isAwaitingReply = false;
      return this.#clearUp();
    });
  }

  /** Runs `work` when no change is running, unless `signal` aborts before that. */
  exclusively<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    return this.#queue.run(work, signal);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#running?.cancellation.abort(stopping());
    await this.#queue.idle();
    this.#retry.clear();
    this.#replyWait.clear();
    this.#isChanging.complete();
    this.#outcomes.complete();
  }

  #start(requestId: string, fingerprint: string, plan: Plan): void {
    const cancellation = new AbortController();
    const progress = new ReplaySubject<Progress>(1);
    const context = { signal: cancellation.signal, report: (step: Progress) => progress.next(step) };
    const arrivedAt = this.#options.clock.now();
    const outcome = this.exclusively(async () => {
      const ending = await this.#transactions
        .run({ id: requestId, plan, arrivedAt }, fingerprint, context)
        .catch((error: unknown) => ({ error: toNuskitError(error).toJSON() }));
      this.#scheduleClearUp();
      // The code alone, since messages name networks.
      const failure = 'error' in ending ? ending.error.code : undefined;
      this.#options.log(
        failure ? 'warning' : 'info',
        `request ${requestId} ${failure ? `failed: ${failure}` : 'applied'}`,
      );
      this.#running = undefined;
      this.#outcomes.next(!failure);
      this.#isChanging.next(false);
      return ending;
    });
    this.#running = { requestId, fingerprint, cancellation, progress, outcome };
    this.#isChanging.next(true);
  }

  async #clearUp(): Promise<void> {
    await this.#transactions.clearUp();
    this.#scheduleClearUp();
  }

  #scheduleClearUp(): void {
    const { obstacle, isHoldingBack } = this.#transactions;
    if (!isHoldingBack) this.#replyWait.clear();
    else if (!this.#replyWait.isSet) this.#replyWait.set(REPLY_MS);
    if (obstacle === undefined || this.#isClosed) {
      this.#retries = 0;
      return this.#retry.clear();
    }
    if (this.#retries === 0)
      this.#options.log('error', `cannot clear up ${obstacle.changeId} yet: ${obstacle.error.code}`);
    this.#retry.set(Math.min(FIRST_RETRY_MS * 2 ** this.#retries++, LONGEST_RETRY_MS));
  }
}

function stopping(): NuskitError {
  return new NuskitError('interrupted', "The device's agent is stopping, so it kept its old setup.", 'Try again soon.');
}
