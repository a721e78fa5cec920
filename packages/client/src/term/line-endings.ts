import { invalidInput, quoted } from '@nuskit/protocol';

const ENDINGS = new Map(Object.entries({ lf: '\n', crlf: '\r\n', cr: '\r', none: '' }));

export function parseLineEnding(typed: string): string {
  const ending = ENDINGS.get(typed.toLowerCase().replace(/[\s+-]/g, ''));
  if (ending !== undefined) return ending;
  throw invalidInput(`--eol cannot be ${quoted(typed)}.`, 'Give lf, crlf, cr or none.');
}

/** Gives a function that replaces each LF, CRLF and CR in a stream's chunks with `ending`, and touches no other byte. */
export function lineEndingConverter(ending: string): (chunk: Buffer) => Buffer {
  let isAfterReturn = false;
  return (chunk) => {
    const text = chunk.toString('latin1');
    const fresh = isAfterReturn ? text.replace(/^\n/, '') : text;
    if (text !== '') isAfterReturn = text.endsWith('\r');
    return Buffer.from(fresh.replace(/\r\n?|\n/g, ending), 'latin1');
  };
}
