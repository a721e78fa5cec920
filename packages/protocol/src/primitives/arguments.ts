// Checks of what plain JavaScript passes to a public function, where no compiler has looked.
import { invalidInput } from './errors.ts';

/** Names a value's kind for an error. Never the value itself, which may be a secret. */
export function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (hasMethods(value, 'then')) return 'a promise (is an await missing?)';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function');
}

/** Whether `value` is an object with fields: not an array, and not a promise of one. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !hasMethods(value, 'then');
}

export function textArgument(value: unknown, name: string): string {
  if (typeof value === 'string') return value;
  throw invalidInput(`${name} must be text, and is ${kindOf(value)}.`, 'Pass a string.');
}

export function recordArgument<Given>(value: Given, name: string): NonNullable<Given> {
  if (isRecord(value)) return value;
  throw invalidInput(`${name} must be an object, and is ${kindOf(value)}.`, 'Pass an object with named fields.');
}

/** The items of any collection. One item by itself stands for a list of one, and text is one item. */
export function listOf<Item>(value: Item | Iterable<Item>): Item[] {
  const isCollection = typeof value === 'object' && value !== null && Symbol.iterator in value;
  return isCollection ? Array.from(value) : [value];
}

/** The bytes that `value` plainly stands for, without a copy where it has them. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  // By its tag, since `instanceof` fails for a buffer from another realm, such as a native module's.
  if (Object.prototype.toString.call(value) === '[object ArrayBuffer]') return new Uint8Array(value as ArrayBuffer);
  return Array.isArray(value) && value.every((byte) => byte === (byte & 0xff)) ? Uint8Array.from(value) : undefined;
}

/** Like `asBytes`, but anything else is a `TypeError`. */
export function bytesOf(value: unknown, what: string): Uint8Array {
  const bytes = asBytes(value);
  if (bytes) return bytes;
  const remedy = typeof value === 'string' ? ' For text, pass new TextEncoder().encode(text).' : '';
  throw new TypeError(`${what} must be bytes, such as a Uint8Array, and this is ${kindOf(value)}.${remedy}`);
}
