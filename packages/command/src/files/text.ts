import { fromUtf8, invalidInput, printable, WINDOWS_1252 } from '@nuskit/protocol';

export interface DecodedText {
  readonly text: string;
  /** The bytes were no Unicode and were read as Windows-1252, so every character outside ASCII is a guess. */
  readonly guessed: boolean;
}

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no mark, the zero half of each ASCII character gives it away.
  const start = bytes.subarray(0, 1024);
  const zerosAt = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zerosAt(1) > start.length / 8 && zerosAt(1) > 4 * zerosAt(0)) return 'utf-16le';
  if (zerosAt(0) > start.length / 8 && zerosAt(0) > 4 * zerosAt(1)) return 'utf-16be';
  return undefined;
}

/** PowerShell can write UTF-32, always with a mark. */
function decodeUtf32(bytes: Uint8Array): string | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < 4 || bytes.length % 4 !== 0) return undefined;
  const isLittle = view.getUint32(0, true) === 0xfeff;
  if (!isLittle && view.getUint32(0) !== 0xfeff) return undefined;
  const pieces: string[] = [];
  for (let start = 0; start < bytes.length; start += 16_384) {
    const length = Math.min(16_384, bytes.length - start) / 4;
    const points = Array.from({ length }, (_, at) => view.getUint32(start + 4 * at, isLittle));
    if (points.some((point) => point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff))) return undefined;
    pieces.push(String.fromCodePoint(...points));
  }
  return pieces.join('');
}

function decodeUnicode(bytes: Uint8Array): string | undefined {
  const order = utf16Order(bytes);
  if (!order) return fromUtf8(bytes);
  try {
    return new TextDecoder(order, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Decodes a file as editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32, or else Windows-1252. */
export function decodeText(bytes: Uint8Array, name: string): DecodedText {
  const unicode = decodeUtf32(bytes) ?? decodeUnicode(bytes);
  const text =
    unicode ??
    Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\u0080-\u009f]/g, (control) => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80));
  if (text.includes('\0') || (unicode === undefined && /^(ï»¿|ÿþ|þÿ)/.test(text))) {
    throw invalidInput(`${printable(name)} is not text, or is damaged.`, 'Save it again as UTF-8 text.');
  }
  // DOS ends a file with Ctrl-Z, and files that were joined may start with several marks.
  return { text: text.replace(/^\ufeff+/, '').replace(/\cZ$/, ''), guessed: unicode === undefined };
}
