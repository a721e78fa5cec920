// The little that a command needs before it knows its work. Through index.ts, `--help` would load the cryptography too.
export * from './primitives/errors.ts';
export * from './primitives/printable.ts';
export * from './version.ts';
export { PLAIN_SETTINGS } from './settings/plan.ts';
