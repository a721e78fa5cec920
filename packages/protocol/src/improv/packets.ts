import { concat } from '../primitives/bytes.ts';

/** A command, or its result. On the air it is the command, the data's length, the data, and the sum of those bytes. */
export interface ImprovPacket {
  readonly command: number;
  readonly data: Uint8Array;
}

export const IMPROV_MAX_DATA_SIZE = 255;
/** The command, the length and the checksum. */
export const IMPROV_OVERHEAD = 3;

function checksum(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte) => sum + byte, 0) & 0xff;
}

function lengthPrefixed(bytes: Uint8Array): Uint8Array {
  if (bytes.length > IMPROV_MAX_DATA_SIZE) throw new RangeError(`Improv cannot carry ${bytes.length} bytes at once.`);
  return concat(Uint8Array.of(bytes.length), bytes);
}

export function encodeImprovPacket({ command, data }: ImprovPacket): Uint8Array {
  const body = concat(Uint8Array.of(command), lengthPrefixed(data));
  return concat(body, Uint8Array.of(checksum(body)));
}

/** Takes the bytes so far of one packet, which may span several writes. Bytes past its end make it invalid. */
export function decodeImprovPacket(bytes: Uint8Array): ImprovPacket | 'incomplete' | 'invalid' {
  const [command, length] = bytes;
  if (command === undefined || length === undefined || bytes.length < length + IMPROV_OVERHEAD) return 'incomplete';
  if (bytes.length > length + IMPROV_OVERHEAD || bytes.at(-1) !== checksum(bytes.subarray(0, -1))) return 'invalid';
  return { command, data: bytes.slice(2, -1) };
}

/** Improv's strings stay bytes here, since an SSID need not be text. */
export function encodeImprovStrings(strings: readonly Uint8Array[]): Uint8Array {
  return concat(...strings.map(lengthPrefixed));
}

/** Gives nothing if a length runs past the end. */
export function decodeImprovStrings(data: Uint8Array): Uint8Array[] | undefined {
  const strings: Uint8Array[] = [];
  for (let at = 0; at < data.length;) {
    const end = at + 1 + (data[at] ?? 0);
    if (end > data.length) return undefined;
    strings.push(data.slice(at + 1, end));
    at = end;
  }
  return strings;
}
