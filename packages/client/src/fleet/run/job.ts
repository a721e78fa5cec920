import { NuskitError, quoted, withDeadline } from '@nuskit/protocol';
import { connectOver } from '../../device/connected-device.ts';
import type { Dial } from '../../device/connection.ts';
import type { Device } from '../../device/device.ts';
import type { Status } from '../../device/results.ts';
import type { CheckedRow } from '../check-rows.ts';
import { keptNotes, withKeptResults } from '../journal/done-steps.ts';
import { deviceIdOf, identityOf, stepsInDoubt } from '../journal/journal.ts';
import type { FleetResult } from '../types.ts';
import { Delivery, type DeliveryContext } from './delivery.ts';
import { afterUnfinished, callAfter } from './hooks.ts';
import { heldForSteps, networkOf, rowFailure, statusOf, uncollected } from './row-results.ts';

const STATUS_WAIT_MS = 10_000;
const REHEARSED = 'This was a rehearsal, on a simulated device.';

export interface JobContext extends DeliveryContext {
  readonly isRehearsal: boolean;
  /** The row that each device was reached through, by its identity. */
  readonly reached: Map<string, Job>;
  /** The descriptions of all rows. */
  readonly described: ReadonlySet<string>;
  readonly report: (job: Job, step: string, message: string) => void;
}

/** One row, and what has become of it. */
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
  readonly #delivery: Delivery;
  #id: string | undefined;
  /** What the device said of itself after a failure. */
  #status: Status | undefined;
  #spentMs = 0;

  constructor(index: number, row: CheckedRow, context: JobContext) {
    this.index = index;
    this.row = row;
    this.#context = context;
    const { journal, repeatSteps, reached, report } = context;
    const last = journal.entries.get(row.device);
    const inDoubt = repeatSteps ? undefined : stepsInDoubt(row, journal);
    this.#hold = inDoubt && heldForSteps(inDoubt);
    if (last?.state === 'failed' && inDoubt) this.#id = last.id;
    this.#delivery = new Delivery(row, context, () => report(this, 'before', 'Calling before'));
    if (this.#delivery.done) reached.set(this.#delivery.done.identity, this);
  }

  /** Whether this run has anything to do on the device. */
  get isPending(): boolean {
    const { done } = this.#delivery;
    return done ? done.afterPending === true && this.#context.after !== undefined : !this.#hold;
  }

  /** Connects, provisions, calls `after` and disconnects. Throws unless the row is then done. */
  async attempt(dial: Dial): Promise<void> {
    const { clock, random, signal, report, after } = this.#context;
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
      await this.#checkIdentity(device);
      const outcome = await this.#delivery.deliver(device, () => inSeconds(spentMs()));
      if (outcome instanceof NuskitError) {
        await this.#askStatus(device);
        throw rowFailure(outcome);
      }
      if (!after) return;
      report(this, 'after', 'Calling after');
      await callAfter(device, this.row.given, outcome, this.#context);
      await this.#delivery.recordAfter();
    } finally {
      this.#spentMs = spentMs();
      await device?.close();
    }
  }

  /** The row's result, were it to end now. `why` is needed if it was pending, and is not done. */
  result(why = this.#hold): FleetResult {
    const { device, description = null, setup } = this.row;
    const { done, openRequestId } = this.#delivery;
    const unfinished = done?.afterPending && afterUnfinished(why);
    const error = done ? unfinished : openRequestId ? uncollected(openRequestId, why) : why;
    return {
      device,
      description,
      id: done ? deviceIdOf(done) : (this.#id ?? null),
      status: error ? statusOf(error) : 'done',
      skipped: !error && this.attempts === 0,
      ...(done?.network ?? networkOf(setup)),
      hostname: done?.hostname ?? setup.hostname ?? null,
      addresses: done?.addresses ?? [],
      notes: [...(done ? [...done.notes, ...keptNotes(done)] : []), ...(this.#context.isRehearsal ? [REHEARSED] : [])],
      warnings: (done ?? this.#status)?.warnings ?? [],
      macAddress: done?.macAddress ?? this.#status?.wifi.macAddress ?? null,
      login: done?.login ?? null,
      steps: done ? withKeptResults(done, done.steps ?? []) : [],
      finishedAt: done?.at ?? new Date().toISOString(),
      seconds: done?.seconds ?? inSeconds(this.#spentMs),
      attempts: this.attempts,
      error: error?.toJSON() ?? null,
    };
  }

  /** Makes sure that this is the row's device. One row may give a device's name, and another its address. */
  async #checkIdentity(device: Device): Promise<void> {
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
    const [identity, { done }] = [identityOf(device), this.#delivery];
    if (done && done.identity !== identity) {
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
}

function inSeconds(ms: number): number {
  return Math.round(ms / 100) / 10;
}
