// `@nuskit/protocol/streams`. It is apart from the index, so that only a program that opens a stream loads it.
export * from './streams/kinds.ts';
export * from './streams/limits.ts';
export * from './streams/log-query.ts';
export * from './streams/multiplexer.ts';
export * from './streams/session-stream.ts';
export * from './streams/stream-end.ts';
