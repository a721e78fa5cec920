// Writes small workbooks part by part, so that a test can make them as any program might.
import { strToU8, zipSync } from 'fflate';

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const letter = (at) => String.fromCharCode(65 + at);

/** `parts` has text or bytes by path. */
export function zip(parts, level = 0) {
  const entries = Object.entries(parts).map(([path, part]) => [path, typeof part === 'string' ? strToU8(part) : part]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level }));
}

function relations(list) {
  const each = list.map(([kind, path], at) => `<Relationship Id="r${at}" Type="${OFFICE}/${kind}" Target="${path}"/>`);
  return `<Relationships>${each.join('')}</Relationships>`;
}

/**
 * The parts of an .xlsx file. A sheet is `{ rows, merges, title, kind, tail }`, where `tail` is XML after the rows.
 * A cell is a text, a number, `{ value, format }`, or `{ xml }` with the attributes and content of the element.
 */
export function xlsxParts(...sheets) {
  const [texts, formats] = [[], ['General']];
  function cellXml(cell, place) {
    if (cell === '') return '';
    if (cell.xml) return `<c r="${place}" ${cell.xml}</c>`;
    const value = cell.value ?? cell;
    const start = `<c r="${place}" s="${cell.format ? formats.push(cell.format) - 1 : 0}"`;
    return typeof value === 'string'
      ? `${start} t="s"><v>${texts.push(value) - 1}</v></c>`
      : `${start}><v>${value}</v></c>`;
  }
  const sheetParts = sheets.map(({ rows = [], merges = [], tail = '' }, number) => {
    const data = rows.map(
      (row, at) => `<row r="${at + 1}">${row.map((cell, x) => cellXml(cell, letter(x) + (at + 1))).join('')}</row>`,
    );
    const merged = merges.map((range) => `<mergeCell ref="${range}"/>`).join('');
    const xml = `<worksheet><sheetData>${data.join('')}${tail}</sheetData><mergeCells>${merged}</mergeCells></worksheet>`;
    return [`xl/worksheets/sheet${number + 1}.xml`, xml];
  });
  const tabs = sheets.map(({ title }, at) => `<sheet name="${title ?? `Sheet${at + 1}`}" r:id="r${at}"/>`);
  const codes = formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${escaped(code)}"/>`);
  const styles = formats.map((_, at) => `<xf numFmtId="${164 + at}"/>`);
  return {
    '_rels/.rels': relations([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook xmlns:r="${OFFICE}"><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations([
      ...sheets.map(({ kind = 'worksheet' }, at) => [kind, `worksheets/sheet${at + 1}.xml`]),
      ['sharedStrings', 'sharedStrings.xml'],
      ['styles', 'styles.xml'],
    ]),
    'xl/sharedStrings.xml': `<sst>${texts.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(sheetParts),
  };
}

export const xlsx = (rows, more) => zip(xlsxParts({ rows, ...more }));

/** The `content.xml` of an .ods file. A row is a list of cells or XML. A cell is a text or `{ xml }`, the whole element. */
export function odsContent(...sheets) {
  const paragraph = (line) =>
    `<text:p>${escaped(line).replaceAll(' ', '<text:s/>').replaceAll('\t', '<text:tab/>')}</text:p>`;
  const cellXml = (cell) =>
    cell.xml ??
    `<table:table-cell office:value-type="string">${cell.split('\n').map(paragraph).join('')}</table:table-cell>`;
  const rowXml = (row) =>
    Array.isArray(row) ? `<table:table-row>${row.map(cellXml).join('')}</table:table-row>` : row;
  const tables = sheets.map(
    (rows, at) => `<table:table table:name="Sheet${at + 1}">${rows.map(rowXml).join('')}</table:table>`,
  );
  return `<office:document-content><office:body><office:spreadsheet>${tables.join('')}</office:spreadsheet></office:body></office:document-content>`;
}

export const ods = (...sheets) =>
  zip({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet', 'content.xml': odsContent(...sheets) });
