import { map, Subject, type Observable } from 'rxjs';
import { CONTROL_MODULUS, distance, type Numbering, type Piece } from './packet.ts';
import { Reassembly } from './pieces.ts';
import { reorder } from './reorder.ts';

/** Puts data packets back in order, and knows which are missing. It never gives a hole up. */
export class Receiver {
  readonly #numbering: Numbering;
  readonly #arrivals = new Subject<{ index: number; payload: Uint8Array }>();
  /** Packets that wait behind a hole. */
  readonly #held = new Set<number>();
  readonly #fragments = new Map<number, Reassembly>();
  #next = 0;

  /** The peer's bytes, in order. Subscribe once. */
  readonly payloads: Observable<Uint8Array> = this.#arrivals.pipe(
    reorder(({ index }) => index),
    map(({ index, payload }) => {
      this.#next = index + 1;
      this.#held.delete(index);
      this.#fragments.delete(index);
      return payload;
    }),
  );

  constructor(numbering: Numbering) {
    this.#numbering = numbering;
  }

  /** How many packets have been delivered in order. */
  get count(): number {
    return this.#next;
  }

  get hasHoles(): boolean {
    return this.#held.size > 0;
  }

  /** Says whether the packet was new. */
  takeData(sequence: number, payload: Uint8Array): boolean {
    const index = this.#wanted(sequence, this.#numbering.modulus);
    if (index !== undefined) this.#accept(index, payload);
    return index !== undefined;
  }

  /** Says whether the packet that it is part of is still wanted. */
  takeFragment(sequence: number, piece: Piece): boolean {
    const index = this.#wanted(sequence, CONTROL_MODULUS);
    if (index === undefined) return false;
    const reassembly = this.#fragments.get(index) ?? new Reassembly();
    this.#fragments.set(index, reassembly);
    const payload = reassembly.add(piece);
    if (payload) this.#accept(index, payload);
    return true;
  }

  /** What to tell the sender, with a bitmap of at most `maxBytes`. */
  acknowledgement(maxBytes: number): { next: number; held: Uint8Array } {
    const bits = [...this.#held].map((index) => index - this.#next - 1).filter((bit) => bit < maxBytes * 8);
    const held = new Uint8Array((Math.max(-1, ...bits) + 8) >> 3);
    for (const bit of bits) held[bit >> 3] = (held[bit >> 3] ?? 0) | (1 << (bit & 7));
    return { next: this.#next % CONTROL_MODULUS, held };
  }

  #wanted(sequence: number, modulus: number): number | undefined {
    const ahead = distance(this.#next, sequence, modulus);
    return ahead < this.#numbering.window && !this.#held.has(this.#next + ahead) ? this.#next + ahead : undefined;
  }

  #accept(index: number, payload: Uint8Array): void {
    if (index > this.#next) this.#held.add(index);
    this.#arrivals.next({ index, payload });
  }
}
