import { CONTROL_HEADER_SIZE, type Piece } from './packet.ts';

const MAX_GAPS = 32;
/** As many pieces as a short queue holds. */
const ROTATION = 3;

export function countPieces(length: number, maxPacketSize: number): number {
  return Math.ceil(length / (maxPacketSize - CONTROL_HEADER_SIZE));
}

/**
 * Gives the pieces in the order to send them. A short queue drops the end of every burst, so each `attempt` after the
 * first (0) starts further back from the end, and every piece comes first in its turn.
 */
export function cutIntoPieces(whole: Uint8Array, maxPacketSize: number, attempt = 0): Piece[] {
  const size = maxPacketSize - CONTROL_HEADER_SIZE;
  const count = countPieces(whole.length, maxPacketSize);
  const pieces = Array.from({ length: count }, (_, index) => ({
    offset: index * size,
    total: whole.length,
    bytes: whole.subarray(index * size, (index + 1) * size),
  }));
  // Where the rotation divides the count, every lap would otherwise start at the same pieces.
  const laps = count % ROTATION === 0 ? Math.floor((attempt * ROTATION) / count) : 0;
  const start = count - ((attempt * ROTATION + laps) % count);
  return [...pieces.slice(start), ...pieces.slice(0, start)];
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

/** Measures how fast a link is, by how far apart the pieces of a greeting arrive. */
export class PieceSpacing {
  readonly #gaps: number[] = [];
  #lastAt: number | undefined;

  /** The median, which the wait for a repeat does not move. A greeting in one piece has none. */
  get ms(): number | undefined {
    return [...this.#gaps].sort((a, b) => a - b)[(this.#gaps.length - 1) >> 1];
  }

  note(now: number): void {
    if (this.#lastAt !== undefined && this.#gaps.length < MAX_GAPS) this.#gaps.push(now - this.#lastAt);
    this.#lastAt = now;
  }
}
