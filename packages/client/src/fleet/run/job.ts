import {
  exitStatusOf,
  hasCode,
  NuskitError,
  quoted,
  REQUEST_ID_SIZE,
  toHex,
  toNuskitError,
  withDeadline,
  type Clock,
  type Random,
} from '@nuskit/protocol';
import { connectOver } from '../../device/connected-device.ts';
import type { Dial } from '../../device/connection.ts';
import type { Device } from '../../device/device.ts';
import { withSsid, type Provisioned, type Status } from '../../device/results.ts';
import { ssidBytes, type Setup } from '../../device/setup.ts';
import type { CheckedRow } from '../check-rows.ts';
import { entryOf, fingerprintOf, type Entry, type Journal } from '../journal/journal.ts';
import type { FleetResult } from '../types.ts';

type Done = Extract<Entry, { state: 'done' }>;

const STATUS_WAIT_MS = 10_000;

export interface JobContext {
  readonly journal: Journal;
  readonly clock: Clock;
  readonly random: Random;
  readonly signal: AbortSignal;
  /** The row that each device was reached through, by its identity. */
  readonly reached: Map<string, Job>;
  /** The descriptions of all rows. */
  readonly described: ReadonlySet<string>;
  readonly report: (job: Job, step: string, message: string) => void;
  /** Nothing more can be recorded. It aborts `signal`. */
  readonly onFatal: (error: unknown) => void;
}

export function networkOf({ ssid }: Setup): Pick<FleetResult, 'ssid' | 'ssidHex'> {
  return ssid === undefined ? { ssid: null, ssidHex: null } : withSsid({ ssid: ssidBytes(ssid) });
}

/** Such a warning is among a result's notes too. */
export function isAboutIgnored({ code }: { code: string }): boolean {
  return code === 'agent-too-old' || code === 'unknown-keys';
}

function notesOf({ wifi, warnings }: Provisioned): string[] {
  return [
    wifi.connectivity === 'portal' && 'The network needs a sign-in on a web page.',
    wifi.connectivity === 'limited' && 'The network does not reach the internet.',
    ...warnings.filter(isAboutIgnored).map(({ message }) => message),
  ].filter((note) => typeof note === 'string');
}

/** Whether `provision` failed on the device's own word that the request came to nothing. */
function isVerdict(error: NuskitError): boolean {
  return exitStatusOf(error.code) !== 5 && !hasCode(error, 'outcome-unknown', 'link-lost', 'change-in-progress');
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
  #done: Done | undefined;
  /** A request that may have been applied. Only the device can say, so it is repeated until the device does. */
  #open: { readonly requestId: string; readonly isInherited: boolean } | undefined;
  /** What the device said of itself after a failure. */
  #status: Status | undefined;
  #spentMs = 0;

  constructor(index: number, row: CheckedRow, context: JobContext) {
    this.index = index;
    this.row = row;
    this.#context = context;
    const entry = entryOf(row, context.journal);
    if (entry?.state === 'sending') this.#open = { requestId: entry.requestId, isInherited: true };
    if (entry?.state !== 'done') return;
    this.#done = entry;
    context.reached.set(entry.identity, this);
  }

  get isDone(): boolean {
    return this.#done !== undefined;
  }

  /** Connects, provisions and disconnects. Throws unless the row is then done. */
  async attempt(dial: Dial): Promise<void> {
    const { clock, random, signal, report } = this.#context;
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
      const identity = this.#claim(device);
      const result = await this.#provision(device);
      this.#done = {
        ...this.#stamp(result.requestId),
        state: 'done',
        identity,
        hostname: result.hostname,
        addresses: [...result.wifi.addresses],
        notes: notesOf(result),
        seconds: inSeconds(spentMs()),
        warnings: [...result.warnings],
        macAddress: result.wifi.macAddress ?? undefined,
        login: result.login ?? undefined,
      };
      await this.#record(this.#done);
    } finally {
      this.#spentMs = spentMs();
      await device?.close();
    }
  }

  /** The row's result, were it to end now. `why` is needed unless it is done. */
  result(why?: NuskitError): FleetResult {
    const { device, description = null, setup } = this.row;
    const done = this.#done;
    const error = done ? undefined : this.#open ? uncollected(this.#open.requestId, why) : why;
    return {
      device,
      description,
      status: error ? statusOf(error) : 'done',
      skipped: done !== undefined && this.attempts === 0,
      ...networkOf(setup),
      hostname: done?.hostname ?? setup.hostname ?? null,
      addresses: done?.addresses ?? [],
      notes: done?.notes ?? [],
      warnings: (done ?? this.#status)?.warnings ?? [],
      macAddress: done?.macAddress ?? this.#status?.wifi.macAddress ?? null,
      login: done?.login ?? null,
      finishedAt: done?.at ?? new Date().toISOString(),
      seconds: done?.seconds ?? inSeconds(this.#spentMs),
      attempts: this.attempts,
      error: error?.toJSON() ?? null,
    };
  }

  /** One row may give a device's name, and another its address. */
  #claim({ id, name }: Device): string {
    const { description } = this.row;
    if (description !== undefined && name !== description && this.#context.described.has(name)) {
      const message = `The device at this address is named ${quoted(name)}, as another row is. Nothing was sent to it.`;
      throw new NuskitError('wrong-device', message, 'Check that each address stands beside the right name.');
    }
    const identity = `${id} ${name}`;
    const first = this.#context.reached.get(identity) ?? this;
    this.#context.reached.set(identity, first);
    if (first === this) return identity;
    const message = `This is the same device as ${first.row.device}, which has a row of its own.`;
    throw new NuskitError('wrong-device', message, 'Keep one of the two rows.');
  }

  async #provision(device: Device): Promise<Provisioned> {
    const { random, signal } = this.#context;
    for (;;) {
      const open = this.#open ?? { requestId: toHex(random(REQUEST_ID_SIZE)), isInherited: false };
      const { requestId } = open;
      const isRepeat = this.#open !== undefined;
      if (!isRepeat && !(await this.#record({ ...this.#stamp(requestId), state: 'sending' }))) {
        throw new NuskitError('cancelled', 'The journal cannot be written.', 'Run the same command again to go on.');
      }
      this.#open = open;
      try {
        return await device.provision(this.row.setup, { requestId, signal });
      } catch (thrown) {
        const error = toNuskitError(thrown);
        // A cancellation may have come before the earlier request could be asked about.
        if (!isVerdict(error) || (isRepeat && signal.aborted)) throw error;
        this.#open = undefined;
        await this.#record({ ...this.#stamp(requestId), state: 'failed', error: error.code });
        // That failure was an earlier run's, and each run tries a failed row afresh.
        if (open.isInherited) continue;
        await this.#askStatus(device);
        throw error;
      }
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

function inSeconds(ms: number): number {
  return Math.round(ms / 100) / 10;
}

function statusOf(error: NuskitError): FleetResult['status'] {
  if (error.code === 'outcome-unknown') return 'unknown';
  if (error.code === 'device-not-found') return 'not-found';
  return error.code === 'cancelled' ? 'not-tried' : 'failed';
}

function uncollected(requestId: string, why: NuskitError | undefined): NuskitError {
  const cause = why?.code === 'outcome-unknown' && why.cause instanceof Error ? why.cause : why;
  return new NuskitError(
    'outcome-unknown',
    `The setup was sent, but its outcome could not be collected. ${cause?.message ?? ''}`.trim(),
    'The device finishes or rolls back by itself. Run the fleet again to collect the outcome. If the device is online and has stopped advertising, switch it off and on first.',
    { details: { requestId } },
  );
}
