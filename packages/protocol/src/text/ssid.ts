import { fromUtf8, utf8 } from '../primitives/bytes.ts';
import { quoted } from '../primitives/printable.ts';

/** An SSID's text. Bytes that are not UTF-8 appear as `\xNN`, so only `ssidHex` identifies a network for certain. */
export function ssidText(ssid: Uint8Array): string {
  const whole = fromUtf8(ssid);
  if (whole !== undefined) return whole;
  let text = '';
  for (let at = 0; at < ssid.length;) {
    const first = ssid[at] ?? 0;
    const length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : first >= 0xc0 ? 2 : 1;
    const character = fromUtf8(ssid.subarray(at, at + length));
    text += character ?? `\\x${first.toString(16)}`;
    at += character === undefined ? 1 : length;
  }
  return text;
}

/** An SSID as messages show it. */
export function quotedSsid(ssid: Uint8Array): string {
  return quoted(ssidText(ssid));
}

/** The bytes of Windows-1252 from 0x80 to 0x9f, as characters. Node 20's decoder of that name gives Latin-1's controls. */
export const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** The name that was meant, if this one is UTF-8 that was read as Latin-1 or Windows-1252, as in `CafÃ©`. */
export function misencodedSsid(ssid: Uint8Array): Uint8Array | undefined {
  const codes = Array.from(fromUtf8(ssid) ?? '', (character) =>
    WINDOWS_1252.includes(character) ? 0x80 + WINDOWS_1252.indexOf(character) : character.charCodeAt(0),
  );
  if (codes.some((code) => code > 0xff) || codes.every((code) => code < 0x80)) return undefined;
  const bytes = Uint8Array.from(codes);
  return fromUtf8(bytes) === undefined ? undefined : bytes;
}

/** The name that this one spells, if it has the `\xNN` or `\NNN` escapes of `iw` and of logs, or is encoded twice. */
export function spelledSsid(ssid: Uint8Array): Uint8Array | undefined {
  const pieces = (fromUtf8(ssid) ?? '').split(/\\(x[\da-f]{2}|[0-3][0-7]{2}|\\|")/i);
  if (pieces.length === 1) return misencodedSsid(ssid);
  const bytesOf = (piece: string, at: number): number[] => {
    if (at % 2 === 0 || piece.length === 1) return Array.from(utf8(piece));
    return [/^x/i.test(piece) ? parseInt(piece.slice(1), 16) : parseInt(piece, 8)];
  };
  return Uint8Array.from(pieces.flatMap(bytesOf));
}
