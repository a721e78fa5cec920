import type { LogQuery } from '@nuskit/protocol/streams';

/** Gives a log's text, no faster than it is read, until `signal` aborts. It throws a `NuskitError`, at once or later. */
export type LogSource = (query: LogQuery, signal: AbortSignal) => Promise<AsyncIterable<Uint8Array>>;
