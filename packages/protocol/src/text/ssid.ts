import { fromUtf8 } from '../primitives/bytes.ts';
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
