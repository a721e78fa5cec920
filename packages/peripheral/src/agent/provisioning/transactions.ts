import {
  planFields,
  planWarnings,
  throwIfAborted,
  toNuskitError,
  type Failure,
  type NuskitError,
  type RequestContext,
  type ResultOf,
  type Warning,
} from '@nuskit/protocol';
import type { Store } from '../../host/store.ts';
import {
  recordOf,
  successOutcome,
  withoutTypedText,
  withRequest,
  type Ledger,
  type OpenChange,
  type Outcome,
} from './ledger.ts';
import type { Change, PartOfResult, PreparedStep, Step } from './steps/step.ts';

const MAX_OPEN_CHANGES = 64;

const INTERRUPTED: Failure = {
  code: 'interrupted',
  message: 'The device restarted during the change, and went back to its old setup.',
  hint: 'Check its power supply, and try again.',
};

interface Obstacle {
  readonly changeId: string;
  readonly error: NuskitError;
}

/** A step that could not be undone. */
interface Unrestored extends Obstacle {
  readonly name: string;
}

type Prepared = ReadonlyMap<string, PreparedStep<unknown>>;

/**
 * Runs the steps of a change, so that all of them apply or none. The ledger gets the steps' notes before anything is
 * touched, and then the phase `committed`: a restart before that goes back to the old setup, and after it keeps the new
 * one. A change stays open until every step has been undone or settled. Call one method at a time.
 */
export class Transactions {
  readonly #steps: Readonly<Record<string, Step>>;
  readonly #store: Store<Ledger>;
  #unrestored: readonly Unrestored[] = [];
  #written: string | undefined;
  ledger: Ledger;
  /** Why `clearUp` must be called again. */
  obstacle: Obstacle | undefined;

  constructor(steps: Readonly<Record<string, Step>>, store: Store<Ledger>, ledger: Ledger) {
    this.#steps = steps;
    this.#store = store;
    this.ledger = ledger;
  }

  get warnings(): Warning[] {
    return this.#warningsFor(this.#open);
  }

  get #open(): OpenChange[] {
    return this.ledger.open ?? [];
  }

  /** Throws only while nothing has been touched. */
  async run(change: Change, fingerprint: string, context: RequestContext): Promise<Outcome> {
    // A clear-up that cannot finish must not lock the device, so the change goes ahead anyway.
    await this.clearUp();
    const prepared = await this.#prepare(change);
    const { id: requestId, plan } = change;
    const earlier = this.#withRoomForOne();
    const ledgerAt = (phase: OpenChange['phase'], outcome: Outcome, steps: Prepared, others = earlier): Ledger => {
      const notes = Object.fromEntries([...steps].map(([name, { note }]) => [name, note]));
      const open = [...others, { requestId, phase, notes }];
      return withRequest({ ...this.ledger, open }, { requestId, fingerprint, outcome });
    };
    await this.#write(ledgerAt('applying', { error: INTERRUPTED }, prepared));

    const begun = new Map<string, PreparedStep<unknown>>();
    try {
      let result: PartOfResult = {};
      const warnings = planWarnings(plan).map(({ code, message, hint }) => ({ code, message, hint }));
      for (const [name, step] of prepared) {
        throwIfAborted(context.signal);
        begun.set(name, step);
        const { warnings: more = [], ...part } = (await step.apply(context, result)) ?? {};
        result = { ...result, ...part };
        warnings.push(...more);
      }
      const others = earlier.map((other) => superseded(other, prepared));
      warnings.unshift(...this.#warningsFor(others));
      result = { ...result, applied: planFields(plan).filter((name) => begun.has(name)) };
      const outcome = successOutcome({ ...result, ...(warnings.length > 0 && { warnings }) } as ResultOf<'provision'>);
      await this.#write(ledgerAt('committed', outcome, prepared, others));
      await this.clearUp();
      return outcome;
    } catch (thrown) {
      context.report({ step: 'rolling-back', message: 'Putting back what was there' });
      const failure = toNuskitError(thrown).toJSON();
      this.ledger = ledgerAt('undoing', { error: failure }, begun);
      // A commit whose write failed may still have reached the disk.
      await this.#write(this.ledger).catch(() => undefined);
      await this.clearUp();
      const outcome = { error: withUnrestored(failure, this.#unrestored) };
      this.ledger = withRequest(this.ledger, { requestId, fingerprint, outcome });
      return outcome;
    }
  }

  /** Settles or undoes the open changes, newest first. What fails stays open. Never rejects. */
  async clearUp(): Promise<void> {
    const newest = this.#open.at(-1) ?? (this.obstacle && { requestId: this.obstacle.changeId });
    if (!newest) return;
    const [unrestored, unsettled]: [Unrestored[], Obstacle[]] = [[], []];
    const open: OpenChange[] = [];
    for (const change of this.#open.toReversed()) {
      const { notes, failures } = await this.#finish(change);
      (change.phase === 'committed' ? unsettled : unrestored).push(...failures);
      if (failures.length > 0) open.unshift({ ...change, notes });
      // After a restart, the stored outcome still says that all was put back.
      const record = recordOf(this.ledger, change.requestId);
      if (record && 'error' in record.outcome && !record.outcome.error.details?.notRestored) {
        const outcome = { error: withUnrestored(record.outcome.error, failures) };
        this.ledger = withRequest(this.ledger, { ...record, outcome });
      }
    }
    this.#unrestored = unrestored;
    this.obstacle = unrestored[0] ?? unsettled[0];
    this.ledger = { ...this.ledger, open: open.length > 0 ? open : undefined };
    await this.#write(this.ledger).catch((error: unknown) => {
      this.obstacle ??= { changeId: newest.requestId, error: toNuskitError(error) };
    });
  }

  async #prepare(change: Change): Promise<Prepared> {
    const prepared = new Map<string, PreparedStep<unknown>>();
    for (const [name, step] of Object.entries(this.#steps)) {
      const notes = this.#open.map(({ phase, notes }) => (phase === 'committed' ? undefined : notes[name]));
      const decided = await step.prepare(
        change,
        notes.filter((note) => note !== undefined),
      );
      if (decided) prepared.set(name, decided);
    }
    return prepared;
  }

  /** Settles or undoes each step of a change, and gives the notes of the steps that failed. */
  async #finish({
    requestId: changeId,
    phase,
    notes: all,
  }: OpenChange): Promise<Pick<OpenChange, 'notes'> & { failures: Unrestored[] }> {
    const steps = Object.entries(this.#steps).reverse();
    steps.sort(([, one], [, other]) => Number(one.isUndoneLast ?? 0) - Number(other.isUndoneLast ?? 0));
    const notes: OpenChange['notes'] = {};
    const failures: Unrestored[] = [];
    for (const [name, step] of steps) {
      if (all[name] === undefined) continue;
      const stored = {
        changeId,
        note: all[name] as unknown,
        update: (note: unknown): void => void (stored.note = note),
      };
      try {
        await (phase === 'committed' ? step.settle?.(stored) : step.undo?.(stored));
      } catch (error) {
        notes[name] = stored.note;
        failures.push({ changeId, name, error: toNuskitError(error) });
      }
    }
    return { notes, failures };
  }

  /** The open changes. When there are too many, one is given up: the oldest that lets nobody in, if there is one. */
  #withRoomForOne(): OpenChange[] {
    if (this.#open.length < MAX_OPEN_CHANGES) return this.#open;
    const isHarmless = ({ notes }: OpenChange): boolean =>
      !Object.keys(notes).some((name) => this.#steps[name]?.opensDevice);
    return this.#open.toSpliced(this.#open.findIndex(isHarmless), 1);
  }

  /** One warning for each step that failed to be undone, and that `open` still has a note of. */
  #warningsFor(open: readonly OpenChange[]): Warning[] {
    const left = this.#unrestored.filter(({ changeId, name }) =>
      open.some(({ requestId, notes }) => requestId === changeId && notes[name] !== undefined),
    );
    return [...new Map(left.map(({ name, error }) => [name, error]))].map(([name, { code }]) => ({
      code: 'not-restored',
      message: `A failed change could not put back the device's ${name} (${code}).`,
      hint: this.#steps[name]?.opensDevice
        ? "It may still let someone log in. The agent keeps trying: see that the device's disk is writable and has room."
        : 'The agent keeps trying. Check it with `nuskit status`, and set it again if it is wrong.',
    }));
  }

  async #write(ledger: Ledger): Promise<void> {
    const text = JSON.stringify(ledger);
    // A retry that got nowhere does not wear the card.
    if (text !== this.#written) {
      this.#written = undefined;
      await this.#store.write(withoutTypedText(ledger));
      this.#written = text;
    }
    this.ledger = ledger;
  }
}

/** An earlier change that failed must not undo what the change of `prepared` relies on. */
function superseded(earlier: OpenChange, prepared: Prepared): OpenChange {
  if (earlier.phase === 'committed') return earlier;
  const notes = Object.entries(earlier.notes).map(([name, note]): [string, unknown] => {
    const step = prepared.get(name);
    return [name, step?.supersede ? step.supersede(note) : note];
  });
  return { ...earlier, notes: Object.fromEntries(notes) };
}

function withUnrestored(failure: Failure, unrestored: readonly Unrestored[]): Failure {
  if (unrestored.length === 0) return failure;
  const notRestored = [...new Set(unrestored.map(({ name }) => name))];
  const reasons = [...new Set(unrestored.map(({ error }) => error.message))].join(' ');
  const hint = `${failure.hint} The rollback could not put back: ${notRestored.join(', ')}. ${reasons} The device still takes new requests.`;
  return { ...failure, hint, details: { ...failure.details, notRestored } };
}
