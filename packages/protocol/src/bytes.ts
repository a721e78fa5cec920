import { bytesToHex, concatBytes, hexToBytes, randomBytes } from '@noble/hashes/utils.js';

/** Gives `length` unpredictable bytes. Injected, so that tests can be replayed from a seed. */
export type Random = (length: number) => Uint8Array;

export const secureRandom: Random = (length) => randomBytes(length);

export const toHex: (bytes: Uint8Array) => string = bytesToHex;
export const fromHex: (hex: string) => Uint8Array = hexToBytes;
export const concat: (...parts: Uint8Array[]) => Uint8Array = concatBytes;

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** The text that `bytes` spell, or nothing if they are not UTF-8. */
export function fromUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Not constant-time, so not for secrets. */
export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
