// Where the page has got to, so that a reload goes on from there. It never holds a password, or a code that was typed.
import * as v from 'valibot';

const KEY = 'nuskit';
/** A browser may restore a tab days later, for someone else. */
const LIFETIME_MS = 60 * 60_000;

const label = v.optional(v.object({ name: v.string(), code: v.string() }));
const join = v.object({
  requestId: v.string(),
  /** Whether the maker's answers are a step of the join, or the owner has chosen to join without them. */
  form: v.optional(v.picklist(['step', 'skipped'])),
  /** The request id of the call that sends the answers after the join, to a device that cannot take a step. */
  answersId: v.optional(v.string()),
  deviceId: v.string(),
  deviceName: v.string(),
  network: v.string(),
});
const place = v.object({
  label,
  /** A label that was opened during a join. */
  nextLabel: label,
  /** To the maker's form, without its password fields. */
  answers: v.optional(v.record(v.string(), v.union([v.string(), v.number(), v.boolean()]))),
  /** Until its outcome is known, and the answers have been sent. */
  join: v.optional(join),
});
const stored = v.object({ version: v.literal(1), savedAt: v.number(), place });

export type PendingJoin = v.InferOutput<typeof join>;
export type Place = v.InferOutput<typeof place>;

export class Bookmark {
  #place: Place = {};
  readonly #storage: (() => Storage) | undefined;
  /** One site may hold the pages of several products. */
  readonly #key: string;

  /** `storage` is a function because a browser that blocks storage throws as it is named. Without it, nothing is stored. */
  constructor(storage?: () => Storage, folder = '') {
    this.#storage = storage;
    this.#key = `${KEY} ${folder}`;
    try {
      const found = v.parse(stored, JSON.parse(storage?.().getItem(this.#key) ?? ''));
      if (Date.now() - found.savedAt < LIFETIME_MS) this.#place = found.place;
    } catch {
      // There is no bookmark that this version can read, so the page starts afresh.
    }
    this.update({});
  }

  get place(): Place {
    return this.#place;
  }

  update(changes: Place): void {
    const place = (this.#place = { ...this.#place, ...changes });
    try {
      const storage = this.#storage?.();
      storage?.removeItem(this.#key);
      if (Object.values(place).some(Boolean)) {
        storage?.setItem(this.#key, JSON.stringify({ version: 1, savedAt: Date.now(), place }));
      }
    } catch {
      // Storage is blocked or full. Only a reload suffers.
    }
  }
}
