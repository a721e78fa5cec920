import { Encoder } from 'cbor-x/index-no-eval';
import { invalidInput, protocolError } from '../primitives/errors.ts';
import { guardCbor, MAX_DEPTH, MAX_MESSAGE_SIZE } from './cbor-guard.ts';

const codec = new Encoder({ useRecords: false, mapsAsObjects: true, variableMapSize: true, tagUint8Array: false });

/** Encodes plain data, leaving out `undefined` fields. Throws `invalid-input` for what a peer would have to refuse. */
export function encodeCbor(value: unknown): Uint8Array {
  // Copied, since cbor-x writes its next result into the same buffer.
  const bytes = new Uint8Array(codec.encode(toPlain(value, 0)));
  if (bytes.length <= MAX_MESSAGE_SIZE) return bytes;
  throw invalidInput(
    `The message would take ${bytes.length} bytes, and the limit is ${MAX_MESSAGE_SIZE}.`,
    'Send less at once. `nuskit push` carries files.',
  );
}

export function decodeCbor(bytes: Uint8Array): unknown {
  guardCbor(bytes);
  try {
    return toPlain(codec.decode(bytes), 0);
  } catch {
    throw protocolError('A message was refused: it is not plain CBOR.');
  }
}

/** A copy with no Buffers, bigints or views into another array, and with only what the guard lets through. */
function toPlain(value: unknown, depth: number): unknown {
  if (value === undefined || value === null) return null;
  if (typeof value === 'string' && /\p{Cs}/u.test(value)) {
    throw invalidInput('The message holds text with half a character in it.', 'Check where the text was cut.');
  }
  if (typeof value === 'boolean' || typeof value === 'number' || typeof value === 'string') return value;
  // cbor-x reads every 8-byte integer as a bigint.
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  if (value instanceof Uint8Array) return new Uint8Array(value);

  const hint = 'Use only text, numbers, booleans, null, bytes, lists and plain objects.';
  if (depth === MAX_DEPTH) throw invalidInput(`The message is nested deeper than ${MAX_DEPTH} levels.`, 'Flatten it.');
  if (Array.isArray(value)) return Array.from(value, (item) => toPlain(item, depth + 1));
  if (typeof value !== 'object' || ![Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)) {
    throw invalidInput('The message holds a value that is not plain data.', hint);
  }
  if (Object.hasOwn(value, '__proto__')) throw invalidInput('The message has the key __proto__.', 'Rename it.');
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([key, field]) => [toPlain(key, depth), toPlain(field, depth + 1)]));
}
