import { printable } from '@nuskit/protocol';
import type { Findings } from '../problems.ts';
import { columnOf, fold, isNote, isSure, meantFor, type Column } from './headings.ts';
import { columnLetter, isBlank, textOf, type Cell, type SheetRow } from './sheet.ts';

/** Looking for the nearest name is slow, and no real table has this many columns of notes. */
const MAX_NAMED_COLUMNS = 100;

/** Where each column is. */
export type Places = ReadonlyMap<Column, number>;

export function quotedHeading(cell: Cell | undefined): string {
  return `"${printable(textOf(cell).trim().slice(0, 40))}"`;
}

/** Of two headings that mean one column, the higher counts and the other is a note, as "Name" is beside "Device". */
function rankOf(cell: Cell): number {
  return /^(device|bluetoothaddress)$/.test(fold(textOf(cell))) ? 2 : Number(isSure(cell));
}

export function placesOf(headings: SheetRow, problems: Findings['problems'] = []): Places {
  const best = new Map<Column, { at: number; rank: number; twin?: number }>();
  headings.cells.forEach((cell, at) => {
    const column = isBlank(cell) ? undefined : columnOf(cell);
    if (column === undefined) return;
    const [first, rank] = [best.get(column), rankOf(cell)];
    if (!first || rank > first.rank) best.set(column, { at, rank });
    else if (rank === first.rank) first.twin ??= at;
  });
  for (const [column, { at, twin }] of best) {
    const message = `This heading and that of column ${columnLetter(at)} both mean ${column}. Rename one.`;
    if (twin !== undefined) problems.push({ row: headings.number, column: columnLetter(twin), message });
  }
  return new Map(Array.from(best, ([column, { at }]) => [column, at]));
}

/**
 * Says a word about every column that is not read, and stops at those that may hold a setting. Gives the
 * headings of the unread columns that have values.
 */
export function checkOtherColumns(
  { headings, lines, places }: { headings: SheetRow; lines: readonly SheetRow[]; places: Places },
  alsoRead: Iterable<number>,
  { problems, warnings }: Findings,
): string[] {
  const known = new Set(places.values());
  const readHeadings = new Set(Array.from(alsoRead, (at) => textOf(headings.cells[at])));
  const unused: string[] = [];
  // Without it, the profile's password would go to another network, or the network would count as open.
  const lacksPassword = (places.has('ssid') || places.has('ssidHex')) && !places.has('password');
  const width = headings.cells.findLastIndex((cell) => !isBlank(cell)) + 1;
  let named = 0;

  headings.cells.slice(0, width).forEach((cell, at) => {
    if (known.has(at) || readHeadings.has(textOf(cell))) return;
    const where = { row: headings.number, column: columnLetter(at) };
    const hasValues = (): boolean => lines.some(({ cells }) => !isBlank(cells[at]));
    if (isBlank(cell)) {
      if (hasValues()) warnings.push({ ...where, message: 'This column has no heading, so it is ignored.' });
      return;
    }
    const heading = `The heading ${quotedHeading(cell)}`;
    const isOdd = columnOf(cell) === undefined && ++named <= MAX_NAMED_COLUMNS;
    const meant = (isOdd ? meantFor(cell) : []).find((column) => !places.has(column) && column !== 'bluetoothAddress');
    if (meant) {
      const message = `${heading} is not known. Call it "${meant}" if it is that, and otherwise something less like it.`;
      problems.push({ ...where, message });
    } else if (isOdd && lacksPassword && !isNote(cell) && hasValues()) {
      const message = `${heading} is not known, and the networks have no column of passwords. Call it "password" if it is that, and otherwise "notes".`;
      problems.push({ ...where, message });
    } else {
      const isUser = /^(user|login|account)$/.test(fold(textOf(cell))) && !places.has('sshUser');
      const remedy = isUser ? ' If it is the account to log in to, call it "ssh user".' : '';
      warnings.push({ ...where, message: `${heading} is no setting, so the column is ignored.${remedy}` });
      if (unused.length < MAX_NAMED_COLUMNS && hasValues()) unused.push(quotedHeading(cell));
    }
  });
  return unused;
}
