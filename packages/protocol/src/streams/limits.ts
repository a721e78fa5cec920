import { NuskitError } from '../primitives/errors.ts';

/** How far a writer may be ahead of the reader at the other end. Each end buffers at most this much each way. */
export const STREAM_WINDOW_BYTES = 64 * 1024;
/** A browser makes six connections, which leaves room for shells and logs. */
export const MAX_OPEN_STREAMS = 16;
/** How long an agent keeps a stream whose link was lost. */
export const STREAM_RESUME_MS = 5 * 60_000;
/** An open stream holds the one session, so a stream that carries nothing for this long is ended. */
export const STREAM_IDLE_MS = 15 * 60_000;

export function tooManyStreams(): NuskitError {
  const message = `${MAX_OPEN_STREAMS} streams are open, which is the most that a device serves.`;
  return new NuskitError('busy', message, 'Close a tunnel, a log or a download, and try again.');
}
