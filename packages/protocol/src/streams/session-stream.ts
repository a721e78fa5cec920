import type { NuskitError } from '../primitives/errors.ts';

/** Bytes both ways between a client and a device, each once and in order. A lost link only makes it pause. */
export interface SessionStream extends AsyncIterable<Uint8Array> {
  /** The next bytes, or nothing once the other end has called `end`. Throws the stream's error, after the bytes that had arrived. */
  read(): Promise<Uint8Array | undefined>;
  /** Resolves when the stream has copied all of `bytes`, which waits for a slow reader. Throws the stream's error. */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends this direction only. Resolves when the other end has read to the end, or the stream has failed. */
  end(): Promise<void>;
  /** Ends both directions at once, and gives the other end this error. It does nothing once the stream has closed. */
  abort(error: NuskitError): void;
  /** Resolves once: with the error, or with nothing when both directions were ended and read to the end. */
  readonly closed: Promise<NuskitError | undefined>;
}
