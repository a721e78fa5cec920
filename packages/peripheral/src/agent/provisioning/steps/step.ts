import type { Clock, Failure, Plan, RequestContext, ResultOf } from '@nuskit/protocol';
import type { FileInbox } from '../../../backends/files/inbox.ts';
import type { SystemBackend } from '../../../backends/system/backend.ts';
import type { NetworkBackend } from '../../../backends/wifi/backend.ts';
import type { MethodRunner } from '../../methods/method-runner.ts';
import type { StepInputs } from '../step-inputs.ts';

export interface Backends {
  readonly network: NetworkBackend;
  readonly system: SystemBackend;
  readonly files: FileInbox;
  readonly methods: MethodRunner;
  readonly stepInputs: StepInputs;
  readonly clock: Clock;
  /** What the configuration does not allow. */
  readonly forbidden: readonly string[];
}

export interface Change {
  readonly id: string;
  readonly plan: Plan;
  /** When the request arrived, by the agent's clock. */
  readonly arrivedAt: number;
}

export type PartOfResult = Partial<ResultOf<'provision'>>;

/** What a step has decided to do in one change. */
export interface PreparedStep<Note> {
  /** All that `undo` and `settle` need. The ledger stores it as JSON before anything changes, so it holds no secret. */
  readonly note?: Note;
  apply(context: RequestContext & NoteUpdater<Note>, soFar: PartOfResult): Promise<PartOfResult | undefined>;
  /** What an earlier change that failed may still undo, once this change is committed. Default: all of it. */
  supersede?(earlier: Note): Note | undefined;
}

/** Changes the stored outcome of a change, whichever kind it is. */
export interface Amendment {
  readonly error?: (failure: Failure) => Failure;
  readonly result?: (result: ResultOf<'provision'>) => ResultOf<'provision'>;
}

export interface NoteUpdater<Note> {
  /** Replaces the step's note. If this rejects, the new note is in memory only. */
  update(note: Note, amendment?: Amendment): Promise<void>;
}

export interface StoredNote<Note> extends NoteUpdater<Note> {
  readonly changeId: string;
  readonly note: Note;
}

/**
 * One part of a change. `undo` and `settle` must work in a new process from the note alone, however far `apply` had got.
 * They are repeated until they succeed, which may be after later changes.
 */
export interface Step<Note = unknown> {
  /**
   * Checks what only this device can check, and changes nothing. Gives nothing if the plan has no work for this step.
   * `notUndone` has this step's notes from failed changes that are not undone yet, oldest first.
   */
  prepare(change: Change, notUndone: readonly Note[]): Promise<PreparedStep<Note> | undefined>;
  undo?(stored: StoredNote<Note>): Promise<void>;
  /** Removes what a committed change has replaced. */
  settle?(stored: StoredNote<Note>): Promise<void>;
  /** The words of the warning for an `undo` that keeps failing, where those for a setting do not fit. */
  readonly notRestored?: { readonly message: string; readonly hint: string };
  /** Steps are undone in reverse order, but this one after all the others. */
  readonly isUndoneLast?: boolean;
  /** `settle` may restart the device, so it waits until the client has had time to get the result. */
  readonly isSettledAfterReply?: boolean;
  /** Someone may be able to log in until this step is undone, so the agent never gives up on it. */
  readonly opensDevice?: boolean;
}
