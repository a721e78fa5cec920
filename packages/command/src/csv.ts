import { printable } from '@nuskit/protocol';

/**
 * A spreadsheet takes a cell that starts with one of these for a formula, even in quotes. One that splits at
 * semicolons may start a cell in the middle of ours.
 */
const FORMULA_START = /(^|[;,])(?=[\s"]*[=+\-@＝＋－＠])/g;

function cell(value: string): string {
  const text = printable(value).replace(FORMULA_START, "$1'");
  return /[",;]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** CSV in which no cell can become a formula. Without the byte-order mark, Excel would not read it as UTF-8. */
export function formatCsv(rows: readonly (readonly string[])[]): string {
  return `\ufeff${rows.map((row) => `${row.map(cell).join(',')}\r\n`).join('')}`;
}
