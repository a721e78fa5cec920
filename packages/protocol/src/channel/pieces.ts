import { CONTROL_HEADER_SIZE, type Piece } from './packet.ts';

export function cutIntoPieces(whole: Uint8Array, maxPacketSize: number): Piece[] {
  const size = maxPacketSize - CONTROL_HEADER_SIZE;
  return Array.from({ length: Math.ceil(whole.length / size) }, (_, index) => ({
    offset: index * size,
    total: whole.length,
    bytes: whole.subarray(index * size, (index + 1) * size),
  }));
}

/** Joins pieces that come in any order, twice, or cut at different sizes. */
export class Reassembly {
  #whole = new Uint8Array(0);
  #filled = new Uint8Array(0);

  /** Gives the whole once no byte is missing. */
  add({ offset, total, bytes }: Piece): Uint8Array | undefined {
    if (total !== this.#whole.length) {
      this.#whole = new Uint8Array(total);
      this.#filled = new Uint8Array(total);
    }
    this.#whole.set(bytes, offset);
    this.#filled.fill(1, offset, offset + bytes.length);
    return this.#filled.includes(0) ? undefined : this.#whole.slice();
  }
}
