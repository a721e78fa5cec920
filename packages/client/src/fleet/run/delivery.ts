import {
  exitStatusOf,
  hasCode,
  NuskitError,
  REQUEST_ID_SIZE,
  toHex,
  toNuskitError,
  type Random,
} from '@nuskit/protocol';
import type { Device } from '../../device/device.ts';
import type { Provisioned } from '../../device/results.ts';
import type { Setup } from '../../device/setup.ts';
import { isEmpty, type CheckedRow } from '../check-rows.ts';
import { stepRecordOf, withKeptResults, withoutKeptSteps } from '../journal/done-steps.ts';
import {
  entryOf,
  fingerprintOf,
  identityOf,
  type Done,
  type Entry,
  type Journal,
  type Stamp,
} from '../journal/journal.ts';
import { setupFor, type HookOptions } from './hooks.ts';
import { factsOf, isVerdict, leftSteps, possiblyDoneBy } from './row-results.ts';

export interface DeliveryContext extends HookOptions {
  readonly journal: Journal;
  readonly random: Random;
  readonly repeatSteps: boolean;
  /** Nothing more can be recorded. It aborts `signal`. */
  readonly onFatal: (error: unknown) => void;
}

/** A request that may have been applied. Only the device can say. */
interface OpenRequest {
  readonly stamp: Stamp;
  /** The device is asked for the outcome. A plain setup is simply sent again, which saves a round trip. */
  readonly collect: boolean;
  /** Set if an earlier run sent it. The row may have changed since. */
  readonly sentBy?: 'earlier-run' | 'earlier-row';
}

/** Gets one row's setup applied once, however many links and runs that takes, and keeps the journal up to date. */
export class Delivery {
  /** Set once the row, as it reads today, is applied. */
  done: Done | undefined;

  readonly #row: CheckedRow;
  readonly #context: DeliveryContext;
  readonly #onBefore: () => void;
  /** The device's latest entry in the journal. */
  #last: Entry | undefined;
  #open: OpenRequest | undefined;

  constructor(row: CheckedRow, context: DeliveryContext, onBefore: () => void) {
    this.#row = row;
    this.#context = context;
    this.#onBefore = onBefore;
    const [entry, last] = [entryOf(row, context.journal), context.journal.entries.get(row.device)];
    this.#last = last;
    if (entry?.state === 'done') this.done = entry;
    else if (entry?.state === 'sending') {
      const collect = entry.collect ?? context.before !== undefined;
      this.#open = { stamp: stampOf(entry), collect, sentBy: 'earlier-run' };
    } else if (last?.state === 'sending' && last.collect) {
      this.#open = { stamp: stampOf(last), collect: true, sentBy: 'earlier-row' };
    }
  }

  /** The request whose outcome is still to be collected. */
  get openRequestId(): string | undefined {
    return this.#open?.stamp.requestId;
  }

  /** Gives the device's verdict on the row. Throws without one. `seconds` gives the time spent on the row so far. */
  async deliver(device: Device, seconds: () => number): Promise<Provisioned | NuskitError> {
    if (this.done) return withKept(this.done, await this.#recall(device, this.done));
    const { before, after, repeatSteps } = this.#context;
    for (;;) {
      const open = this.#open;
      const collected = open?.collect ? await this.#collect(device, open) : undefined;
      // An id that the device has no record of is used again, so a copy that arrives late cannot apply as well.
      const stamp = open && collected ? open.stamp : this.#newStamp(device, open?.stamp.requestId);
      const outcome = collected ?? (await this.#send(device, stamp));
      const [sentBy, at] = [this.#open?.sentBy, new Date().toISOString()];
      this.#open = undefined;

      if (outcome instanceof NuskitError) {
        const possiblyDone = possiblyDoneBy(outcome);
        await this.#record({ ...stamp, at, state: 'failed', error: outcome.code, id: device.id, possiblyDone });
        // Each run tries a failed row afresh, unless it has to tell first what that failure left behind.
        if (sentBy && (repeatSteps || !leftSteps(outcome))) continue;
        return outcome;
      }

      const { ssid, ssidHex } = outcome.wifi;
      const done: Done = {
        ...stamp,
        at,
        state: 'done',
        identity: identityOf(device),
        ...factsOf(outcome),
        seconds: seconds(),
        network: before && { ssid, ssidHex },
        afterPending: after && true,
      };
      await this.#record(done);
      if (sentBy === 'earlier-row') continue;
      this.done = done;
      return withKept(done, outcome);
    }
  }

  async recordAfter(): Promise<void> {
    if (this.done) await this.#record((this.done = { ...this.done, afterPending: undefined }));
  }

  #newStamp({ id }: Device, requestId = toHex(this.#context.random(REQUEST_ID_SIZE))): Stamp {
    const [row, { salt }] = [this.#row, this.#context.journal];
    const { stepFingerprints, kept } = stepRecordOf(row, this.#last, salt);
    // A device that was reset or replaced has another id, and has done none of the steps.
    const steps = { stepFingerprints, kept: kept?.id === id ? kept : undefined };
    return { device: row.device, fingerprint: fingerprintOf(row, salt), requestId, ...steps };
  }

  /** Gives the device's verdict on an open request, or nothing if the request never arrived. Throws without a verdict. */
  async #collect(device: Device, { stamp }: OpenRequest): Promise<Provisioned | NuskitError | undefined> {
    const { signal } = this.#context;
    try {
      return await device.outcome(stamp.requestId, { signal });
    } catch (thrown) {
      const error = toNuskitError(thrown);
      if (error.code === 'outcome-unknown') return (this.#open = undefined);
      if (signal.aborted || [3, 4, 5].includes(exitStatusOf(error.code))) throw error;
      return error;
    }
  }

  /** Gives the device's verdict. Throws without one. */
  async #send(device: Device, stamp: Stamp): Promise<Provisioned | NuskitError> {
    const { signal, before } = this.#context;
    const { requestId } = stamp;
    const isRepeat = this.#open !== undefined;
    if (before) this.#onBefore();
    const whole = await setupFor(device, this.#row.given, this.#context);
    const setup = withoutKeptSteps(stamp, whole);
    if (stamp.kept && isEmpty(setup)) return this.#presentState(device, requestId);
    // A second `before` may give other settings, and files would be sent again for nothing.
    const collect = before !== undefined || isEnrolment(whole);
    const sending: Entry = { ...stamp, at: new Date().toISOString(), state: 'sending', ...(collect && { collect }) };
    if (!isRepeat && !(await this.#record(sending))) {
      throw new NuskitError('cancelled', 'The journal cannot be written.', 'Run the same command again to go on.');
    }
    this.#open ??= { stamp, collect };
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
    try {
      return await device.outcome(requestId, { signal: this.#context.signal });
    } catch (error) {
      if (!hasCode(error, 'outcome-unknown')) throw error;
      return { ...(await this.#presentState(device, requestId)), login: login ?? null, steps, warnings };
    }
  }

  /** Stands in for a result that the device cannot give. */
  async #presentState(device: Device, requestId: string): Promise<Provisioned> {
    const { wifi, hostname } = await device.status({ signal: this.#context.signal });
    return { requestId, wifi, hostname, localName: null, login: null, steps: [], ignored: [], warnings: [] };
  }

  /** Says whether it could. A journal that fails stops the run, but what the device has said still counts. */
  async #record(entry: Entry): Promise<boolean> {
    this.#last = entry;
    try {
      await this.#context.journal.append(entry);
      return true;
    } catch (error) {
      this.#context.onFatal(error);
      return false;
    }
  }
}

function stampOf({ device, fingerprint, requestId, stepFingerprints, kept }: Entry): Stamp {
  return { device, fingerprint, requestId, stepFingerprints, kept };
}

function withKept(done: Done, result: Provisioned): Provisioned {
  return { ...result, steps: withKeptResults(done, result.steps) };
}

function isEnrolment({ files = [], steps = [] }: Setup): boolean {
  return files.length + steps.length > 0;
}
