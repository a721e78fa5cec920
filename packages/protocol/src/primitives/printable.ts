// Controls, line separators, and the invisible marks that turn text around or make two names look the same.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\u200b\ufeff]/gu;

/** Makes text from a user or a device safe to show in a terminal or a log, on one line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x80 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

/** `printable`, in quotes, so that spaces at either end show. */
export function quoted(text: string): string {
  return `"${printable(text)}"`;
}
