// OpenDocument spreadsheets, as LibreOffice saves them. All sheets are in one part.
import { invalidInput, printable } from '@nuskit/protocol';
import type { Cell } from '../sheet.ts';
import type { Archive } from './archive.ts';
import { numberCell } from './numbers.ts';
import type { SheetBuilder, StartSheet } from './sheet-builder.ts';
import { CellText, readXml, type Attribute, type XmlHandler } from './xml.ts';

export const ODS_CONTENT = 'content.xml';
const MANIFEST = 'META-INF/manifest.xml';
/** What holds a cell's text. Anything else in a cell, such as a comment or a drawing, is not its value. */
const TEXT_PARTS = new Set(['p', 'h', 'list']);
/** Inside the text every element shows, such as a link or a field, except these notes and drawings. */
const NOT_SHOWN =
  /^(annotation|note|ruby-text|script|event-listeners|frame|g|custom-shape|rect|line|polyline|(regular-)?polygon|path|circle|ellipse|measure|caption|connector|control|scene)$/;

function countOf(typed = '1'): number {
  if (!/^\d{1,10}$/.test(typed)) throw new Error('A count is no number.');
  return Number(typed);
}

/** Takes what it needs from the cell's attributes, and gives the way to finish the cell with the text that it shows. */
function startCell(attribute: Attribute): (shown: string | undefined) => Cell {
  const type = attribute('office:value-type') ?? attribute('value-type');
  if (attribute('calcext:value-type') === 'error') return (shown = '#CALC!') => ({ type: 'error', text: shown });
  if (type === 'date' || type === 'time') return () => ({ type: 'date', text: 'a date' });
  if (type === 'boolean') {
    const text = attribute('boolean-value') ?? '';
    return () => ({ type: 'boolean', text });
  }
  const stored = attribute(type === 'string' ? 'string-value' : 'value');
  if (type !== 'string' && stored !== undefined) return (shown) => numberCell(stored, shown);
  // A formula that was never calculated must not pass for an empty password, which means an open network.
  const lacksResult = type === undefined && attribute('formula') !== undefined;
  return (shown) => shown ?? stored ?? (lacksResult ? { type: 'error', text: '#CALC!' } : '');
}

class ContentReader implements XmlHandler {
  readonly #startSheet: StartSheet;
  readonly #text: CellText;
  #sheet: SheetBuilder | undefined;
  #isInSpreadsheet = false;
  #row = { number: 1, times: 1 };
  #column = 0;
  #cell: { times: number; finish: (shown: string | undefined) => Cell; paragraphs: number } | undefined;
  /** How deep inside a cell the reader is: in its text, and in what is passed over. */
  #textDepth = 0;
  #skipDepth = 0;

  constructor(fileName: string, startSheet: StartSheet) {
    this.#startSheet = startSheet;
    this.#text = new CellText(fileName);
  }

  open(name: string, attribute: Attribute): void {
    const sheet = this.#sheet;
    if (this.#skipDepth > 0) this.#skipDepth++;
    else if (this.#cell) this.#openInCell(name, attribute, this.#cell);
    else if (name === 'spreadsheet') this.#isInSpreadsheet = true;
    else if (!this.#isInSpreadsheet) return;
    else if (name === 'table') {
      this.#sheet = this.#startSheet(attribute('name') ?? '');
      this.#row = { number: 1, times: 1 };
    } else if (name === 'shapes' || name === 'dde-links' || !sheet || sheet.isDone) {
      this.#skipDepth = 1;
    } else if (name === 'table-row') {
      this.#row.times = countOf(attribute('number-rows-repeated'));
      this.#column = 0;
    } else if (name === 'table-cell' || name === 'covered-table-cell') {
      const times = countOf(attribute('number-columns-repeated'));
      const [down, across] = [countOf(attribute('number-rows-spanned')), countOf(attribute('number-columns-spanned'))];
      const [top, left] = [this.#row.number, this.#column];
      if (down * across > 1) {
        sheet.merge({ top, bottom: top + Math.max(down, this.#row.times) - 1, left, right: left + across - 1 });
      }
      this.#cell = { times, finish: startCell(attribute), paragraphs: 0 };
    }
  }

  #openInCell(name: string, attribute: Attribute, cell: { paragraphs: number }): void {
    if (this.#textDepth === 0 ? !TEXT_PARTS.has(name) : NOT_SHOWN.test(name)) return void (this.#skipDepth = 1);
    this.#textDepth++;
    if (name === 'line-break' || ((name === 'p' || name === 'h') && cell.paragraphs++ > 0)) this.#text.add('\n');
    else if (name === 's') this.#text.add(' ', countOf(attribute('c')));
    else if (name === 'tab') this.#text.add('\t');
  }

  text(piece: string): void {
    if (this.#textDepth > 0 && this.#skipDepth === 0) this.#text.add(piece);
  }

  close(name: string): void {
    if (this.#skipDepth > 0) this.#skipDepth--;
    else if (this.#textDepth > 0) this.#textDepth--;
    else if (this.#cell) {
      const { times, finish, paragraphs } = this.#cell;
      const shown = this.#text.take();
      this.#sheet?.set(this.#column, finish(paragraphs > 0 ? shown : undefined), times);
      this.#column += times;
      this.#cell = undefined;
    } else if (name === 'table-row') {
      this.#sheet?.endRow(this.#row.number, this.#row.times);
      this.#row.number += this.#row.times;
    } else if (name === 'table') this.#sheet = undefined;
  }
}

export async function refuseEncrypted(archive: Archive): Promise<void> {
  if (!archive.has(MANIFEST)) return;
  await readXml(archive, MANIFEST, {
    open(name) {
      if (name !== 'encryption-data') return;
      throw invalidInput(`${printable(archive.name)} has a password.`, 'Save a copy without one.');
    },
  });
}

export async function readOds(archive: Archive, startSheet: StartSheet): Promise<void> {
  archive.checkSize(ODS_CONTENT);
  await readXml(archive, ODS_CONTENT, new ContentReader(archive.name, startSheet));
}
