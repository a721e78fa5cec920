import { fromHex, invalidInput } from '@nuskit/protocol';

/** Reads an SSID given as hex, with or without spaces, colons or `0x`. */
export function parseSsidHex(typed: string): Uint8Array {
  const digits = typed.replace(/^\s*0x|[\s:-]/gi, '');
  if (/^([0-9a-f]{2})+$/i.test(digits)) return fromHex(digits);
  throw invalidInput('An SSID in hex is pairs of hex digits.', 'Copy the ssidHex that `nuskit networks --json` shows.');
}
