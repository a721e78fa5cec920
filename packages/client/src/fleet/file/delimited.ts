import { decodeText } from '@nuskit/command';
import { invalidInput, printable } from '@nuskit/protocol';
import { CsvError, parse, type InfoRecord } from 'csv-parse/sync';
import { headingScore } from './columns.ts';
import { isBlank, MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS, tooLarge, type Sheet, type SheetRow } from './sheet.ts';

const DELIMITERS = [',', ';', '\t', '|'];
const SNIFFED_LENGTH = 256 * 1024;
const MAX_ROW_LENGTH = 256 * 1024;
/** Twice what a spreadsheet has, for files in which every other line is empty. */
const MAX_LINES = 2 ** 21;

/** The delimiter that makes the best headings. Counting would be misled by what passwords hold. */
function sniff(text: string): string {
  const lines = text.slice(0, SNIFFED_LENGTH).split(/[\r\n]+/, MAX_TITLE_ROWS * 10);
  const scores = DELIMITERS.map((delimiter) =>
    Math.max(...lines.map((line) => headingScore(line.split(delimiter, MAX_COLUMNS)))),
  );
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ',';
}

/** The parser would build a row of millions of empty cells before anyone could refuse it. */
function checkLines(text: string, name: string): void {
  let [lines, start] = [0, 0];
  for (const { index } of text.matchAll(/\r\n?|\n|$/g)) {
    if (index - start > MAX_ROW_LENGTH) throw tooLarge(name, '256 KiB a row');
    if (++lines > MAX_LINES) throw tooLarge(name);
    start = index;
  }
}

/** Reads CSV and its relatives. No cell is trimmed or given a type. */
export function readDelimited(bytes: Uint8Array, name: string): Sheet {
  const { text: whole, guessed } = decodeText(bytes, name);
  checkLines(whole, name);
  const declaration = /^"?sep=(.)"?[,;\t ]*(?=[\r\n])/i.exec(whole);
  const text = whole.slice(declaration?.[0].length ?? 0);
  const delimiter = declaration?.[1] ?? sniff(text);
  const rows: SheetRow[] = [];

  function keep(cells: string[], { records, empty_lines }: InfoRecord): null {
    const number = records + empty_lines;
    if (cells.length > MAX_COLUMNS) throw tooLarge(name, '16,384 columns');
    if (!cells.every(isBlank)) rows.push({ number, cells });
    if (rows.length > MAX_ROWS + MAX_TITLE_ROWS) throw tooLarge(name);
    return null;
  }

  try {
    parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      skip_empty_lines: true,
      // Someone who types a password with a quote in it does not double the quote.
      relax_quotes: true,
      max_record_size: MAX_ROW_LENGTH,
      on_record: keep,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The parser's own message may quote a password.
    throw invalidInput(
      `Row ${Number(error.records) + Number(error.empty_lines) + 1} of ${printable(name)} opens a quote that is never closed.`,
      'Put a cell that starts with " in quotes, and double each " inside it.',
    );
  }
  return { rows, guessed };
}
