// How bytes from the device are shown. Each view is given them as they come, cut anywhere.
import { concat, printable, ssidText, toHex } from '@nuskit/protocol';

export interface View {
  show(bytes: Uint8Array): string;
  /** What was held back for the bytes after it. */
  end(): string;
}

const HEX_ROW = 16;

/** Text in which only line breaks and tabs act. Other controls, and bytes that are not UTF-8, appear as escapes. */
export function textView(): View {
  let held: Uint8Array = new Uint8Array(0);
  let isAfterReturn = false;
  function render(bytes: Uint8Array): string {
    if (bytes.length === 0) return '';
    const text = ssidText(bytes);
    const fresh = isAfterReturn ? text.replace(/^\n/, '') : text;
    isAfterReturn = text.endsWith('\r');
    // A return by itself would let the device write over what it has said.
    return fresh.replace(/\r\n?/g, '\n').replace(/[^\n\t]+/g, printable);
  }
  return {
    show(bytes) {
      const all = concat(held, bytes);
      const whole = all.length - unfinishedLength(all);
      held = all.subarray(whole);
      return render(all.subarray(0, whole));
    },
    end: () => render(held),
  };
}

/** How many bytes at the end are the start of a character. */
function unfinishedLength(bytes: Uint8Array): number {
  for (let length = 1; length <= Math.min(3, bytes.length); length++) {
    const byte = bytes.at(-length) ?? 0;
    if (byte >> 6 === 0b10) continue;
    const leadingOnes = Math.clz32(~(byte << 24));
    return leadingOnes > length && leadingOnes <= 4 ? length : 0;
  }
  return 0;
}

/** Rows of offset, hex and ASCII. Each arrival starts a row, so that nothing waits for a row to fill. */
export function hexView(): View {
  let offset = 0;
  return {
    show(bytes) {
      let rows = '';
      for (let at = 0; at < bytes.length; at += HEX_ROW) {
        const row = bytes.subarray(at, at + HEX_ROW);
        const hex = toHex(row).replace(/../g, '$& ');
        const ascii = String.fromCharCode(...row).replace(/[^ -~]/g, '.');
        rows += `${(offset + at).toString(16).padStart(8, '0')}  ${hex.padEnd(3 * HEX_ROW)} |${ascii}|\n`;
      }
      offset += bytes.length;
      return rows;
    },
    end: () => '',
  };
}
