import {
  exitStatusOf,
  hasCode,
  NuskitError,
  quoted,
  REQUEST_ID_SIZE,
  toHex,
  toNuskitError,
  withDeadline,
  type Random,
} from '@nuskit/protocol';
import { connectOver } from '../../device/connected-device.ts';
import type { Dial } from '../../device/connection.ts';
import type { Device } from '../../device/device.ts';
import type { Provisioned, Status } from '../../device/results.ts';
import type { Setup } from '../../device/setup.ts';
import type { CheckedRow } from '../check-rows.ts';
import { entryOf, fingerprintOf, stepsInDoubt, type Done, type Entry, type Journal } from '../journal/journal.ts';
import type { FleetResult } from '../types.ts';
import { afterUnfinished, callAfter, setupFor, type HookOptions } from './hooks.ts';
import {
  factsOf,
  heldForSteps,
  isVerdict,
  leftSteps,
  networkOf,
  possiblyDoneBy,
  REPEAT_HINT,
  statusOf,
  uncollected,
} from './row-results.ts';

const STATUS_WAIT_MS = 10_000;
const REHEARSED = 'This was a rehearsal, on a simulated device.';

export interface JobContext extends HookOptions {
  readonly journal: Journal;
  readonly random: Random;
  readonly repeatSteps: boolean;
  readonly isRehearsal: boolean;
  /** The row that each device was reached through, by its identity. */
  readonly reached: Map<string, Job>;
  /** The descriptions of all rows. */
  readonly described: ReadonlySet<string>;
  readonly report: (job: Job, step: string, message: string) => void;
  /** Nothing more can be recorded. It aborts `signal`. */
  readonly onFatal: (error: unknown) => void;
}

/** A request that may have been applied. Only the device can say. */
interface OpenRequest {
  readonly requestId: string;
  /** The device is asked for the outcome. A plain setup is simply sent again, which saves a round trip. */
  readonly collect: boolean;
  /** Set if an earlier run sent it. The row may have changed since. */
  readonly sentBy?: 'earlier-run' | 'earlier-row';
}

/** One row, and what has become of it. It sees to it that the device applies the row once. */
export class Job {
  readonly index: number;
  readonly row: CheckedRow;
  attempts = 0;
  /** The attempts that failed through the device or its link, and so count towards giving up. */
  faults = 0;
  lastError: NuskitError | undefined;
  /** The advertised name that it was found by, unless that was its address. */
  heardAs: string | undefined;

  readonly #context: JobContext;
  /** Why the row is not even tried. */
  readonly #hold: NuskitError | undefined;
  #done: Done | undefined;
  #open: OpenRequest | undefined;
  #id: string | undefined;
  /** What the device said of itself after a failure. */
  #status: Status | undefined;
  #spentMs = 0;

  constructor(index: number, row: CheckedRow, context: JobContext) {
    this.index = index;
    this.row = row;
    this.#context = context;
    const { journal, repeatSteps, before } = context;
    const [entry, last] = [entryOf(row, journal), journal.entries.get(row.device)];
    const inDoubt = repeatSteps ? undefined : stepsInDoubt(row, journal);
    this.#hold = inDoubt && heldForSteps(inDoubt);
    if (entry?.state === 'sending') {
      this.#open = {
        requestId: entry.requestId,
        collect: entry.collect ?? before !== undefined,
        sentBy: 'earlier-run',
      };
    } else if (last?.state === 'sending' && last.collect) {
      this.#open = { requestId: last.requestId, collect: true, sentBy: 'earlier-row' };
    }
    if (last?.state === 'failed' && inDoubt) this.#id = last.id;
    if (entry?.state !== 'done') return;
    this.#done = entry;
    context.reached.set(entry.identity, this);
  }

  /** Whether this run has anything to do on the device. */
  get isPending(): boolean {
    return this.#done ? this.#done.afterPending === true && this.#context.after !== undefined : !this.#hold;
  }

  /** Connects, provisions, calls `after` and disconnects. Throws unless the row is then done. */
  async attempt(dial: Dial): Promise<void> {
    const { clock, random, signal, report, after, before } = this.#context;
    const onProgress = ({ step, message }: { step: string; message: string }): void => report(this, step, message);
    const startedAt = clock.now();
    const spentMs = (): number => this.#spentMs + clock.now() - startedAt;
    let device: Device | undefined;
    this.attempts++;
    report(this, 'connecting', 'Connecting');
    try {
      const { code, target } = this.row;
      // With one code for the whole fleet, only the name that a device proves tells it from the others.
      const expectedName = target.kind === 'name' ? target.name : this.heardAs;
      device = await connectOver(dial, { code, expectedName, clock, random, signal, onProgress });
      const identity = await this.#claim(device);
      const result = this.#done ? await this.#recall(device, this.#done) : await this.#provision(device);
      if (!this.#done) {
        const { ssid, ssidHex } = result.wifi;
        await this.#record(
          (this.#done = {
            ...this.#stamp(result.requestId),
            state: 'done',
            identity,
            ...factsOf(result),
            seconds: inSeconds(spentMs()),
            network: before && { ssid, ssidHex },
            afterPending: after && true,
          }),
        );
      }
      if (!after) return;
      report(this, 'after', 'Calling after');
      await callAfter(device, this.row.given, result, this.#context);
      await this.#record((this.#done = { ...this.#done, afterPending: undefined }));
    } finally {
      this.#spentMs = spentMs();
      await device?.close();
    }
  }

  /** The row's result, were it to end now. `why` is needed if it was pending, and is not done. */
  result(why = this.#hold): FleetResult {
    const { device, description = null, setup } = this.row;
    const done = this.#done;
    const unfinished = done?.afterPending && afterUnfinished(why);
    const error = done ? unfinished : this.#open ? uncollected(this.#open.requestId, why) : why;
    return {
      device,
      description,
      id: done?.identity.split(' ')[0] ?? this.#id ?? null,
      status: error ? statusOf(error) : 'done',
      skipped: !error && this.attempts === 0,
      ...(done?.network ?? networkOf(setup)),
      hostname: done?.hostname ?? setup.hostname ?? null,
      addresses: done?.addresses ?? [],
      notes: [...(done?.notes ?? []), ...(this.#context.isRehearsal ? [REHEARSED] : [])],
      warnings: (done ?? this.#status)?.warnings ?? [],
      macAddress: done?.macAddress ?? this.#status?.wifi.macAddress ?? null,
      login: done?.login ?? null,
      steps: done?.steps ?? [],
      finishedAt: done?.at ?? new Date().toISOString(),
      seconds: done?.seconds ?? inSeconds(this.#spentMs),
      attempts: this.attempts,
      error: error?.toJSON() ?? null,
    };
  }

  /** Makes sure that this is the row's device. One row may give a device's name, and another its address. */
  async #claim(device: Device): Promise<string> {
    const { id, name } = device;
    const { described, reached, isRehearsal, signal } = this.#context;
    const { description } = this.row;
    const wrong = (message: string, hint: string): NuskitError => new NuskitError('wrong-device', message, hint);
    if (description !== undefined && name !== description && described.has(name)) {
      const message = `The device at this address is named ${quoted(name)}, as another row is. Nothing was sent to it.`;
      throw wrong(message, 'Check that each address stands beside the right name.');
    }
    if (isRehearsal && !(await device.status({ signal })).simulated) {
      throw wrong('The agent of this rehearsal is not simulated. Nothing was sent to it.', 'Start it with `simulate`.');
    }
    const identity = `${id} ${name}`;
    if (this.#done && this.#done.identity !== identity) {
      const message = 'It was reset or replaced since. To set it up afresh, delete its lines from the journal.';
      throw wrong(message, 'Then run the fleet again.');
    }
    const first = reached.get(identity) ?? this;
    reached.set(identity, first);
    if (first !== this) {
      throw wrong(
        `This is the same device as ${first.row.device}, which has a row of its own.`,
        'Keep one of the two rows.',
      );
    }
    this.#id = id;
    return identity;
  }

  async #provision(device: Device): Promise<Provisioned> {
    const { random, repeatSteps } = this.#context;
    for (;;) {
      const open = this.#open;
      const requestId = open?.requestId ?? toHex(random(REQUEST_ID_SIZE));
      // An id that the device has no record of is used again, so a copy that arrives late cannot apply as well.
      const outcome =
        (open?.collect ? await this.#collect(device, open) : undefined) ?? (await this.#send(device, requestId));
      const wasEarlier = this.#open?.sentBy;
      if (!(outcome instanceof NuskitError)) {
        if (wasEarlier !== 'earlier-row') return outcome;
        this.#open = undefined;
        continue;
      }

      this.#open = undefined;
      const possiblyDone = possiblyDoneBy(outcome);
      await this.#record({
        ...this.#stamp(requestId),
        state: 'failed',
        error: outcome.code,
        id: device.id,
        possiblyDone,
      });
      // Each run tries a failed row afresh, unless it has to tell first what that failure left behind.
      if (wasEarlier && (repeatSteps || !leftSteps(outcome))) continue;
      await this.#askStatus(device);
      if (!leftSteps(outcome)) throw outcome;
      // A row that was cancelled counts as not tried, which this one is not.
      const code = outcome.code === 'cancelled' ? 'interrupted' : outcome.code;
      throw NuskitError.from({
        ...outcome.toJSON(),
        code,
        hint: possiblyDone ? `${outcome.hint} ${REPEAT_HINT}` : outcome.hint,
      });
    }
  }

  /** Gives the device's verdict on an open request, or nothing if the request never arrived. Throws without a verdict. */
  async #collect(device: Device, { requestId }: OpenRequest): Promise<Provisioned | NuskitError | undefined> {
    const { signal } = this.#context;
    try {
      return await device.outcome(requestId, { signal });
    } catch (thrown) {
      const error = toNuskitError(thrown);
      if (error.code === 'outcome-unknown') return (this.#open = undefined);
      if (signal.aborted || [3, 4, 5].includes(exitStatusOf(error.code))) throw error;
      return error;
    }
  }

  /** Gives the device's verdict. Throws without one. */
  async #send(device: Device, requestId: string): Promise<Provisioned | NuskitError> {
    const { signal, before, report } = this.#context;
    const isRepeat = this.#open !== undefined;
    if (before) report(this, 'before', 'Calling before');
    const setup = await setupFor(device, this.row.given, this.#context);
    // A second `before` may give other settings, and files would be sent again for nothing.
    const collect = before !== undefined || isEnrolment(setup);
    if (
      !isRepeat &&
      !(await this.#record({ ...this.#stamp(requestId), state: 'sending', ...(collect && { collect }) }))
    ) {
      throw new NuskitError('cancelled', 'The journal cannot be written.', 'Run the same command again to go on.');
    }
    this.#open ??= { requestId, collect };
    try {
      return await device.provision(setup, { requestId, signal });
    } catch (thrown) {
      const error = toNuskitError(thrown);
      // The device has had this id after all, so the next attempt collects it.
      const isKnown = collect && error.code === 'request-conflict';
      // A cancellation may have come before the earlier request could be asked about.
      if (!isVerdict(error) || isKnown || (isRepeat && signal.aborted)) throw error;
      return error;
    }
  }

  /** The result of a change that is done, for `after`. The device still has its secret results, unless it has restarted. */
  async #recall(device: Device, { requestId, login, steps = [], warnings = [] }: Done): Promise<Provisioned> {
    const { signal } = this.#context;
    try {
      return await device.outcome(requestId, { signal });
    } catch (error) {
      if (!hasCode(error, 'outcome-unknown')) throw error;
      const { wifi, hostname } = await device.status({ signal });
      return { requestId, wifi, hostname, localName: null, login: login ?? null, steps, ignored: [], warnings };
    }
  }

  /** A network with an allow-list turns a device away, so its MAC address is most needed when the join has failed. */
  async #askStatus(device: Device): Promise<void> {
    const { clock, signal } = this.#context;
    const onTimeout = (): NuskitError => new NuskitError('cancelled', 'The status took too long.', 'Go on without it.');
    const asking = withDeadline({ ms: STATUS_WAIT_MS, onTimeout, signal, clock }, (own) =>
      device.status({ signal: own }),
    );
    this.#status = await asking.catch(() => this.#status);
  }

  /** Says whether it could. A journal that fails stops the run, but what the device has said still counts. */
  async #record(entry: Entry): Promise<boolean> {
    try {
      await this.#context.journal.append(entry);
      return true;
    } catch (error) {
      this.#context.onFatal(error);
      return false;
    }
  }

  #stamp(requestId: string): Pick<Entry, 'device' | 'fingerprint' | 'requestId' | 'at'> {
    const fingerprint = fingerprintOf(this.row, this.#context.journal.salt);
    return { device: this.row.device, fingerprint, requestId, at: new Date().toISOString() };
  }
}

function isEnrolment({ files = [], steps = [] }: Setup): boolean {
  return files.length + steps.length > 0;
}

function inSeconds(ms: number): number {
  return Math.round(ms / 100) / 10;
}
