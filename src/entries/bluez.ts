// `nuskit/bluez`. docs/bluez.md is its manual.
export { NUS, NuskitError, type ErrorCode, type Failure, type Link } from '@nuskit/protocol';
export * from '@nuskit/bluez/public';
