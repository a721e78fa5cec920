// The columns that a profile or a program asks for by their headings.
import { nearMatch, quoted } from '@nuskit/protocol';
import type { Findings } from '../problems.ts';
import { fold } from './headings.ts';
import { columnLetter, textOf, type SheetRow } from './sheet.ts';

/** Where each of the `wanted` headings is. Case, spaces and punctuation count only where they tell two headings apart. */
export function namedPlacesOf(
  { number: row, cells }: SheetRow,
  wanted: Iterable<string>,
  problems: Findings['problems'],
): Map<string, number> {
  const headings = cells.map((cell) => textOf(cell).trim());
  const places = new Map<string, number>();
  for (const heading of wanted) {
    const placesBy = (form: (text: string) => string): number[] => {
      const sought = form(heading.trim());
      return headings.flatMap((other, at) => (sought !== '' && form(other) === sought ? at : []));
    };
    const exact = placesBy(String);
    const [at, twin] = exact.length > 0 ? exact : placesBy(fold);
    if (at === undefined) {
      const near = nearMatch(heading, headings.filter(Boolean).slice(0, 100));
      const advice =
        near === undefined ? 'Add it, or correct its name.' : `The nearest is ${quoted(near.slice(0, 40))}.`;
      const message = `This column is needed, but the file has no such heading. ${advice}`;
      problems.push({ row, column: quoted(heading), message });
      continue;
    }
    places.set(heading, at);
    const message = `This heading and that of column ${columnLetter(at)} both mean ${quoted(heading)}. Rename one.`;
    if (twin !== undefined) problems.push({ row, column: columnLetter(twin), message });
  }
  return places;
}

/** Gives a row's cells that are not empty, by heading. Of two columns with one heading, the first counts. */
export function cellsByHeading(headings: SheetRow): (line: SheetRow) => Record<string, string> {
  const names = headings.cells.map((cell) => textOf(cell).trim());
  const firstPlaces = new Map(names.map((name, at) => [name, at] as const).reverse());
  return ({ cells }) => {
    const entries: [string, string][] = [];
    cells.forEach((cell, at) => {
      const [name, text] = [names[at], textOf(cell)];
      if (name && text !== '' && firstPlaces.get(name) === at) entries.push([name, text]);
    });
    return Object.fromEntries(entries);
  };
}
