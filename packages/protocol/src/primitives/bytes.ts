import { bytesToHex, concatBytes, hexToBytes, randomBytes } from '@noble/hashes/utils.js';

import { checkGlobals } from './globals.ts';

/** Gives `length` unpredictable bytes. Injected, so that tests can be replayed from a seed. */
export type Random = (length: number) => Uint8Array;

export const secureRandom: Random = (length) => randomBytes(length);

export const toHex: (bytes: Uint8Array) => string = bytesToHex;
export const fromHex: (hex: string) => Uint8Array = hexToBytes;
export const concat: (...parts: Uint8Array[]) => Uint8Array = concatBytes;

// Made at first use, so that a host that lacks one is told so in plain words.
let encoder: InstanceType<typeof TextEncoder> | undefined;
let strictDecoder: InstanceType<typeof TextDecoder> | undefined;

export function utf8(text: string): Uint8Array {
  if (!encoder) checkGlobals(['TextEncoder']);
  return (encoder ??= new TextEncoder()).encode(text);
}

/** The text that `bytes` spell, or nothing if they are not UTF-8. */
export function fromUtf8(bytes: Uint8Array): string | undefined {
  if (!strictDecoder) checkGlobals(['TextDecoder']);
  strictDecoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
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
