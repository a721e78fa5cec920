// What the root package may use. src/entries/client.ts chooses what users get.
export * from './portable.ts';
export { connect, type ConnectOptions } from './connect.ts';
export { openFileSource } from './input/file-source.ts';
export type { Nearby } from './transports/central.ts';
export { discover, scan } from './transports/discovery.ts';
