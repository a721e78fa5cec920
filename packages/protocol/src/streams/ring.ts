/** The latest `size` bytes of a stream, by their position in it. Its memory is the same however the bytes were cut. */
export class Ring {
  readonly #size: number;
  /** Made on first use, since many streams go one way only. */
  #bytes: Uint8Array | undefined;
  #end = 0;

  constructor(size: number) {
    this.#size = size;
  }

  /** How many bytes have been appended in all. */
  get end(): number {
    return this.#end;
  }

  /** Overwrites the oldest bytes. The caller sees to it that those are no longer needed. */
  append(chunk: Uint8Array): void {
    const bytes = (this.#bytes ??= new Uint8Array(this.#size));
    const at = this.#end % this.#size;
    bytes.set(chunk.subarray(0, this.#size - at), at);
    bytes.set(chunk.subarray(this.#size - at));
    this.#end += chunk.length;
  }

  /** A copy of up to `maxLength` bytes from `position` on. */
  copy(position: number, maxLength = this.#size): Uint8Array {
    const copy = new Uint8Array(Math.min(maxLength, this.#end - position));
    if (!this.#bytes) return copy;
    const at = position % this.#size;
    const first = this.#bytes.subarray(at, at + copy.length);
    copy.set(first);
    copy.set(this.#bytes.subarray(0, copy.length - first.length), first.length);
    return copy;
  }

  free(): void {
    this.#bytes = undefined;
  }
}
