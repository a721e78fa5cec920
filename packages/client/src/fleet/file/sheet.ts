import { invalidInput, printable, type NuskitError } from '@nuskit/protocol';

export const MAX_ROWS = 100_000;
export const MAX_BYTES = 50_000_000;
/** How many lines of titles may stand above the headings. */
export const MAX_TITLE_ROWS = 100;
export const MAX_COLUMNS = 16_384;

/** Text, or what a workbook made of the text that someone typed. */
export type Cell = string | { readonly type: 'number' | 'date' | 'boolean'; readonly text: string };

export interface SheetRow {
  /** As a spreadsheet counts, from 1. */
  readonly number: number;
  readonly cells: readonly Cell[];
}

/** A table, whatever file it came from, without its empty rows. */
export interface Sheet {
  readonly rows: readonly SheetRow[];
  /** Whether the characters outside ASCII are a guess. */
  readonly guessed: boolean;
}

export function textOf(cell: Cell | undefined): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '');
}

export function isBlank(cell: Cell | undefined): boolean {
  return textOf(cell).trim() === '';
}

export function tooLarge(name: string, limit = '100,000 rows'): NuskitError {
  return invalidInput(`${printable(name)} is over the limit of ${limit}.`, 'Split it, or delete what is not needed.');
}

/** A, B, … Z, AA. */
export function columnLetter(index: number): string {
  return (index >= 26 ? columnLetter(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}
