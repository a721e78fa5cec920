import { fromUtf8, viewOf } from '../primitives/bytes.ts';
import { protocolError } from '../primitives/errors.ts';

export const MAX_MESSAGE_SIZE = 65_536;
export const MAX_DEPTH = 16;

const Major = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, tag: 6, simple: 7 } as const;
/** false, true, null, and the three sizes of float. */
const SIMPLE_VALUES = new Set([20, 21, 22, 25, 26, 27]);

/**
 * Throws unless `bytes` are one plain CBOR value. cbor-x is not safe on a peer's bytes without this: a few hundred bytes
 * of tagged shared values cost it seconds and hundreds of megabytes. The walk takes time in proportion to the length.
 */
export function guardCbor(bytes: Uint8Array): void {
  const view = viewOf(bytes);
  let at = 0;

  function refuse(what: string): never {
    throw protocolError(`A message was refused: ${what}.`);
  }

  function advance(count: number): number {
    if (count > bytes.length - at) refuse('it ends too early');
    return (at += count) - count;
  }

  function readArgument(info: number): number {
    if (info < 24) return info;
    if (info === 24) return view.getUint8(advance(1));
    if (info === 25) return view.getUint16(advance(2));
    if (info === 26) return view.getUint32(advance(4));
    if (info === 27) return Number(view.getBigUint64(advance(8)));
    return refuse('it has an indefinite or reserved length');
  }

  /** Gives the item if it is text. */
  function walk(depth: number): string | undefined {
    const initial = view.getUint8(advance(1));
    const major = initial >> 5;
    if (major === Major.tag) refuse('it has a tag');
    if (major === Major.simple && !SIMPLE_VALUES.has(initial & 31)) refuse('it has an unknown simple value');
    const argument = readArgument(initial & 31);

    if (major <= Major.negative && argument >= Number.MAX_SAFE_INTEGER) refuse('it has an integer over 53 bits');
    if (major === Major.bytes) advance(argument);
    if (major === Major.text) return fromUtf8(bytes.subarray(advance(argument), at)) ?? refuse('it has bad UTF-8');
    if (major !== Major.array && major !== Major.map) return undefined;

    if (depth === MAX_DEPTH) refuse(`it is nested deeper than ${MAX_DEPTH}`);
    const keys = new Set<string>();
    for (let index = 0; index < argument; index++) {
      if (major === Major.map) {
        const key = walk(depth + 1) ?? refuse('it has a key that is not text');
        // cbor-x would rename __proto__, and so change the message silently.
        if (keys.has(key) || key === '__proto__') refuse('it has a repeated or reserved key');
        keys.add(key);
      }
      walk(depth + 1);
    }
    return undefined;
  }

  if (bytes.length > MAX_MESSAGE_SIZE) refuse('it is over 64 KiB');
  walk(0);
  if (at < bytes.length) refuse('it has bytes after its end');
}
