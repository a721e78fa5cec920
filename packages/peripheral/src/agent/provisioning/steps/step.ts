import type { Clock, Plan, RequestContext, ResultOf } from '@nuskit/protocol';
import type { SystemBackend } from '../../../backends/system/backend.ts';
import type { NetworkBackend } from '../../../backends/wifi/backend.ts';

export interface Backends {
  readonly network: NetworkBackend;
  readonly system: SystemBackend;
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
  apply(context: RequestContext, soFar: PartOfResult): Promise<PartOfResult | undefined>;
  /** What an earlier change that failed may still undo, once this change is committed. Default: all of it. */
  supersede?(earlier: Note): Note | undefined;
}

export interface StoredNote<Note> {
  readonly changeId: string;
  readonly note: Note;
  /** Replaces the note, for the next try. */
  update(note: Note): void;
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
  /** Steps are undone in reverse order, but this one after all the others. */
  readonly isUndoneLast?: boolean;
  /** Someone may be able to log in until this step is undone, so the agent never gives up on it. */
  readonly opensDevice?: boolean;
}
