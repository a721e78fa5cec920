import { invalidInput, NuskitError, printable, quoted } from '@nuskit/protocol';
import { Unzip, UnzipInflate, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { findHeadings, noHeadings } from './columns.ts';
import { isBlank, MAX_BYTES, MAX_ROWS, MAX_TITLE_ROWS, tooLarge, type Cell, type Sheet } from './sheet.ts';

/** Deflate grows data about a thousandfold at most, so one step passes the limit by 16 MB at most. */
const STEP = 16 * 1024;
const MAX_PARTS = 10_000;
/** The reader pads each sheet to a rectangle, so one far cell would cost gigabytes. */
const MAX_CELLS = 20_000_000;
const CELL = /<((?:\w{1,20}:)?)c\s([^<>]*)(?<!\/)>/g;
const ROW_NUMBER = /<(?:\w{1,20}:)?row\s(?:[^<>]*?\s)?r\s*=\s*["']([^"']*)/g;
const TEXT = /<(?:\w{1,20}:)?[tvf](?:\s[^<>]*)?>[^<]*/g;
/** The reader takes anything for a place, and would go on padding to column `xmlxmlxml`. */
const BAD_PLACE = /(?<!xmlns)[\s:"']r\s*=\s*(["'])(?![A-Z]{0,3}\d+\1)/;
const UNCALCULATED =
  /<((?:\w{1,20}:)?)c\s([^<>]{0,500})><\1f\b[^<>]{0,500}>(?:[^<]*<\/\1f>)?(?:<\1v ?\/>|<\1v><\/\1v>)?<\/\1c>/g;

/** The XML parts. Their size is counted as they inflate, since the sizes that a zip states may be lies. */
function unpack(bytes: Uint8Array, name: string): Map<string, Buffer> {
  const parts = new Map<string, Buffer>();
  let [size, count] = [0, 0];
  const unzip = new Unzip((file) => {
    if (++count > MAX_PARTS) throw tooLarge(name, '10,000 parts');
    const chunks: Uint8Array[] = [];
    file.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      if ((size += chunk.length) > MAX_BYTES) throw tooLarge(name, '50 MB unpacked');
      chunks.push(chunk);
      if (isLast && /\.(xml|rels)$/.test(file.name)) parts.set(file.name, Buffer.concat(chunks));
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP) unzip.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
  return parts;
}

/** How many cells the reader will make of a part. */
function extentOf(xml: string, name: string): number {
  if (BAD_PLACE.test(xml.replace(TEXT, ''))) throw new Error('A row or a cell has no valid place.');
  let [lastRow, rows, columns] = [0, 0, 0];
  for (const [, number] of xml.matchAll(ROW_NUMBER)) lastRow = Math.max(lastRow, Number(number));
  for (const [, , attributes = ''] of xml.matchAll(CELL)) {
    const [, letters = '', digits = '0'] = /\br\s*=\s*["']([A-Z]+)(\d+)/.exec(attributes) ?? [];
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      Array.from(letters).reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  if (rows > MAX_ROWS + MAX_TITLE_ROWS) throw tooLarge(name);
  return rows * columns + lastRow * 10;
}

/** The reader gives an error, or a formula with no result, as an empty cell. An empty password means something else. */
function withErrorsAsText(xml: string): string {
  return xml
    .replace(UNCALCULATED, (cell, prefix: string, attributes: string) => {
      if (/\bt=["']str["']/.test(attributes) && cell.includes(`<${prefix}v`)) return cell;
      return `<${prefix}c ${attributes.replace(/\bt=["']\w+["']/, '')} t="str"><${prefix}v>#CALC!</${prefix}v></${prefix}c>`;
    })
    .replace(CELL, (tag) => tag.replace(/\bt=["']e["']/, 't="str"'));
}

function repack(parts: Map<string, Buffer>, name: string): ArrayBuffer {
  let cells = 0;
  const checked = Array.from(parts, ([path, content]) => {
    // Latin-1 carries every byte there and back.
    const xml = content.toString('latin1');
    if (!xml.includes('sheetData')) return [path, content] as const;
    if (!((cells += extentOf(xml, name)) <= MAX_CELLS)) throw tooLarge(name, '20 million cells');
    return [path, Buffer.from(withErrorsAsText(xml), 'latin1')] as const;
  });
  return new Uint8Array(zipSync(Object.fromEntries(checked), { level: 0 })).buffer;
}

function cellOf(value: unknown): Cell {
  if (typeof value === 'boolean') return { type: 'boolean', text: String(value) };
  if (value instanceof Date) return { type: 'date', text: 'a date' };
  return (value as Cell | null) ?? '';
}

/** Reads the sheet of an .xlsx file that has a device column, or the one named. */
export async function readWorkbookSheet(bytes: Uint8Array, name: string, wanted: string | undefined): Promise<Sheet> {
  // Some programs store 12345678 as 1.2345678E7.
  const parseNumber = (stored: string): Cell => ({ type: 'number', text: String(Number(stored)) });
  let sheets;
  try {
    sheets = await readWorkbook(repack(unpack(bytes, name), name), { trim: false, parseNumber });
  } catch (error) {
    if (error instanceof NuskitError) throw error;
    throw invalidInput(`${printable(name)} is damaged, or is no .xlsx workbook.`, 'Save it again as .xlsx or CSV.');
  }
  const fleets = sheets
    .map(({ sheet, data }) => ({
      title: sheet,
      rows: data
        .map((row, at) => ({ number: at + 1, cells: row.map(cellOf) }))
        .filter((row) => !row.cells.every(isBlank)),
    }))
    .filter(({ rows }) => findHeadings(rows));
  if (fleets.length === 0) throw noHeadings(name);
  const [only, another] = fleets.filter(({ title }) => title === (wanted ?? title));
  if (only && !another) return { rows: only.rows, guessed: false };
  throw invalidInput(
    `${printable(name)} lists devices in ${fleets.map(({ title }) => `the sheet ${quoted(title)}`).join(' and ')}.`,
    'Name the one to use with --sheet.',
  );
}
