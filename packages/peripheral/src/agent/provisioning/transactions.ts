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
  amended,
  recordOf,
  successOutcome,
  storable,
  withRequest,
  type Ledger,
  type OpenChange,
  type Outcome,
} from './ledger.ts';
import { withLeftovers } from './leftovers.ts';
import type { Amendment, Change, PartOfResult, PreparedStep, Step, StoredNote } from './steps/step.ts';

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

/** A step that could not be undone or settled. */
interface FailedStep extends Obstacle {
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
  #unrestored: readonly FailedStep[] = [];
  #written: string | undefined;
  ledger: Ledger;
  /** Why `clearUp` must be called again. */
  obstacle: Obstacle | undefined;
  /** While this is set, `clearUp` leaves out the steps that are settled after the reply. A commit sets it. */
  isAwaitingReply = true;

  constructor(steps: Readonly<Record<string, Step>>, store: Store<Ledger>, ledger: Ledger) {
    this.#steps = steps;
    this.#store = store;
    this.ledger = ledger;
  }

  get warnings(): Warning[] {
    return this.#warningsFor(this.#open);
  }

  /** Whether `isAwaitingReply` is holding a step back. */
  get isHoldingBack(): boolean {
    return this.#open.some((change) => Object.keys(change.notes).some((name) => this.#isHeldBack(change, name)));
  }

  get #open(): OpenChange[] {
    return this.ledger.open ?? [];
  }

  /** Throws only while nothing has been touched. */
  async run(change: Change, fingerprint: string, context: RequestContext): Promise<Outcome> {
    this.isAwaitingReply = false;
    // A clear-up that cannot finish must not lock the device, so the change goes ahead anyway.
    await this.clearUp();
    const prepared = await this.#prepare(change);
    const { id: requestId, plan } = change;
    const earlier = this.#withRoomForOne();
    const ledgerAt = (phase: OpenChange['phase'], outcome: Outcome, names: string[], others = earlier): Ledger => {
      const present = this.#open.find((other) => other.requestId === requestId)?.notes;
      const notes = Object.fromEntries(names.map((name) => [name, present?.[name] ?? prepared.get(name)?.note]));
      const open = [...others, { requestId, phase, notes }];
      return withRequest({ ...this.ledger, open }, { requestId, fingerprint, outcome });
    };
    await this.#write(ledgerAt('applying', { error: INTERRUPTED }, [...prepared.keys()]));

    const begun: string[] = [];
    let outcome: Outcome;
    try {
      let result: PartOfResult = {};
      const warnings = planWarnings(plan).map(({ code, message, hint }) => ({ code, message, hint }));
      for (const [name, step] of prepared) {
        throwIfAborted(context.signal);
        begun.push(name);
        const update = (note: unknown): Promise<void> => this.#update(requestId, name, note);
        const { warnings: more = [], ...part } = (await step.apply({ ...context, update }, result)) ?? {};
        result = { ...result, ...part };
        warnings.push(...more);
      }
      const others = earlier.map((other) => superseded(other, prepared));
      warnings.unshift(...this.#warningsFor(others));
      result = { ...result, applied: planFields(plan).filter((name) => begun.includes(name)) };
      outcome = successOutcome({ ...result, ...(warnings.length > 0 && { warnings }) } as ResultOf<'provision'>);
      await this.#write(ledgerAt('committed', outcome, begun, others));
      this.isAwaitingReply = true;
    } catch (thrown) {
      context.report({ step: 'rolling-back', message: 'Putting back what was there' });
      outcome = { error: toNuskitError(thrown).toJSON() };
      this.ledger = ledgerAt('undoing', outcome, begun);
      // A commit whose write failed may still have reached the disk.
      await this.#write(this.ledger).catch(() => undefined);
    }
    await this.clearUp();
    // A failure also tells of what earlier changes have left.
    this.#reportUnrestored(requestId, this.#unrestored);
    return recordOf(this.ledger, requestId)?.outcome ?? outcome;
  }

  /** Settles or undoes the open changes, newest first. What fails stays open. Never rejects. */
  async clearUp(): Promise<void> {
    const changeId = this.#open.at(-1)?.requestId ?? this.obstacle?.changeId;
    if (changeId === undefined) return;
    const [unrestored, unsettled]: [FailedStep[], FailedStep[]] = [[], []];
    for (const change of this.#open.toReversed()) {
      const failures = await this.#finish(change);
      (change.phase === 'committed' ? unsettled : unrestored).push(...failures);
      this.#reportUnrestored(change.requestId, failures);
    }
    this.#unrestored = unrestored;
    this.obstacle = unrestored[0] ?? unsettled[0];
    const open = this.#open.filter(({ notes }) => Object.values(notes).some((note) => note !== undefined));
    this.ledger = { ...this.ledger, open: open.length > 0 ? open : undefined };
    await this.#write(this.ledger).catch((error: unknown) => {
      this.obstacle ??= { changeId, error: toNuskitError(error) };
    });
  }

  async #prepare(change: Change): Promise<Prepared> {
    const prepared = new Map<string, PreparedStep<unknown>>();
    for (const [name, step] of Object.entries(this.#steps)) {
      const notUndone = this.#open.filter(({ phase, notes }) => phase !== 'committed' && notes[name] !== undefined);
      const decided = await step.prepare(
        change,
        notUndone.map(({ notes }) => notes[name]),
      );
      if (decided) prepared.set(name, decided);
    }
    return prepared;
  }

  /** Settles or undoes each step of a change, and drops its note. Gives the steps that failed. */
  async #finish(change: OpenChange): Promise<FailedStep[]> {
    const { requestId: changeId, phase, notes } = change;
    const turn = (step: Step): number => (step.isSettledAfterReply ? 2 : Number(step.isUndoneLast ?? 0));
    const steps = Object.entries(this.#steps).reverse();
    const failures: FailedStep[] = [];
    for (const [name, step] of steps.sort(([, one], [, other]) => turn(one) - turn(other))) {
      if (notes[name] === undefined || this.#isHeldBack(change, name)) continue;
      const stored: StoredNote<unknown> = {
        changeId,
        note: notes[name],
        update: (note, amendment) => this.#update(changeId, name, note, amendment),
      };
      try {
        await (phase === 'committed' ? step.settle?.(stored) : step.undo?.(stored));
        this.#setNote(changeId, name, undefined);
      } catch (error) {
        failures.push({ changeId, name, error: toNuskitError(error) });
      }
    }
    return failures;
  }

  #isHeldBack({ phase, notes }: OpenChange, name: string): boolean {
    const waits = phase === 'committed' && notes[name] !== undefined && this.#steps[name]?.isSettledAfterReply;
    return this.isAwaitingReply && waits === true;
  }

  #setNote(changeId: string, name: string, note: unknown): void {
    const open = this.#open.map((change) =>
      change.requestId === changeId ? { ...change, notes: { ...change.notes, [name]: note } } : change,
    );
    this.ledger = { ...this.ledger, open };
  }

  #update(changeId: string, name: string, note: unknown, amendment: Amendment = {}): Promise<void> {
    this.#setNote(changeId, name, note);
    this.ledger = amended(this.ledger, changeId, amendment);
    return this.#write(this.ledger);
  }

  #reportUnrestored(changeId: string, steps: readonly FailedStep[]): void {
    const reasons = [...new Set(steps.map(({ error }) => error.message)), 'The device still takes new requests.'];
    const notRestored = steps.map(({ name }) => name);
    this.ledger = amended(this.ledger, changeId, {
      error: (failure) => withLeftovers(failure, { notRestored }, reasons.join(' ')),
    });
  }

  /** The open changes. When there are too many, one is given up: the oldest that lets nobody in, if there is one. */
  #withRoomForOne(): OpenChange[] {
    if (this.#open.length < MAX_OPEN_CHANGES) return this.#open;
    const isHarmless = ({ notes }: OpenChange): boolean =>
      !Object.entries(notes).some(([name, note]) => note !== undefined && this.#steps[name]?.opensDevice);
    return this.#open.toSpliced(this.#open.findIndex(isHarmless), 1);
  }

  /** One warning for each step that failed to be undone, and that `open` still has a note of. */
  #warningsFor(open: readonly OpenChange[]): Warning[] {
    const left = this.#unrestored.filter(({ changeId, name }) =>
      open.some(({ requestId, notes }) => requestId === changeId && notes[name] !== undefined),
    );
    return [...new Map(left.map(({ name, error }) => [name, error]))].map(([name, { code }]) => {
      const step = this.#steps[name];
      const { message, hint } = step?.notRestored ?? {
        message: `A failed change could not put back the device's ${name}`,
        hint: step?.opensDevice
          ? "It may still let someone log in. The agent keeps trying: see that the device's disk is writable and has room."
          : 'The agent keeps trying. Check it with `nuskit status`, and set it again if it is wrong.',
      };
      return { code: 'not-restored', message: `${message} (${code}).`, hint };
    });
  }

  async #write(ledger: Ledger): Promise<void> {
    const text = JSON.stringify(ledger);
    // A retry that got nowhere does not wear the card.
    if (text !== this.#written) {
      this.#written = undefined;
      await this.#store.write(storable(ledger));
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
    return [name, step?.supersede && note !== undefined ? step.supersede(note) : note];
  });
  return { ...earlier, notes: Object.fromEntries(notes) };
}
