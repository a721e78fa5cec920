import { decodeCbor, encodeCbor, fromHex, toHex } from '@nuskit/protocol';
import * as v from 'valibot';
import type { Store } from '../../host/store.ts';

const entrySchema = v.object({
  changeId: v.string(),
  /** The step's place in the plan. */
  at: v.number(),
  method: v.string(),
  /** Both are CBOR, in hex. A step that has not run yet has no result. */
  input: v.string(),
  result: v.optional(v.string()),
});
type Entry = v.InferOutput<typeof entrySchema>;

export const STEP_INPUTS_FORMAT = { version: 1, schema: v.object({ entries: v.array(entrySchema) }) };
export type StoredInputs = v.InferOutput<typeof STEP_INPUTS_FORMAT.schema>;

/**
 * What an undo, or a step that waits for the commit, needs after a power cut. Inputs are secrets, so they are kept apart
 * from the ledger, and only while their change is open.
 */
export class StepInputs {
  readonly #store: Store<StoredInputs>;
  /** It may hold more than the disk, so that an undo can run when the disk is full. */
  #entries: Entry[] | undefined;

  constructor(store: Store<StoredInputs>) {
    this.#store = store;
  }

  async add(step: Pick<Entry, 'changeId' | 'at' | 'method'>, input: unknown, ...result: [unknown?]): Promise<void> {
    const [inputHex = '', resultHex] = [input, ...result].map((value) => toHex(encodeCbor(value)));
    this.#entries = [...(await this.#read()), { ...step, input: inputHex, result: resultHex }];
    await this.#store.write({ entries: this.#entries });
  }

  async find(changeId: string, at: number): Promise<{ input: unknown; result: unknown } | undefined> {
    const entry = (await this.#read()).find((other) => other.changeId === changeId && other.at === at);
    const decoded = (hex?: string): unknown => hex && decodeCbor(fromHex(hex));
    return entry && { input: decoded(entry.input), result: decoded(entry.result) };
  }

  async remove(isUnwanted: (entry: Entry) => boolean): Promise<void> {
    const all = await this.#read();
    const entries = all.filter((entry) => !isUnwanted(entry));
    if (entries.length < all.length) await this.#store.write({ entries });
    this.#entries = entries;
  }

  async #read(): Promise<Entry[]> {
    return (this.#entries ??= (await this.#store.read())?.entries ?? []);
  }
}
