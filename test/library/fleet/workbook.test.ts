import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../../support/world.ts';
import { HEADINGS, parse, places, PLAN, planOf, read, refusalOf, ROWS, SPARES } from './reading.ts';
import { ods, odsContent, xlsx, xlsxParts, zip } from '../../support/fleet/workbooks.ts';

const [A, B, C] = ROWS;
const TABLE = [HEADINGS, ...ROWS];
const SHEET = 'xl/worksheets/sheet1.xml';
const passwordOf = async (content) => (await read(content)).rows[0].setup.password;

/** The clean workbook, with `rename` applied to the name of each part and `edit` to its content. */
function rewritten({ rename = (path) => path, edit = (xml) => xml }) {
  return zip(
    Object.fromEntries(Object.entries(xlsxParts({ rows: TABLE })).map(([path, xml]) => [rename(path), edit(xml)])),
  );
}
const renamed = (text) => text.replaceAll('workbook.xml', 'book2.xml').replaceAll('xl/', 'data/');
const manyRows = (count) => '<row><c><v>1</v></c></row>'.repeat(count);

test.each(
  Object.entries({
    'a chart sheet': () => zip(xlsxParts({ kind: 'chartsheet' }, { rows: TABLE })),
    'a dialog sheet with no part': () => {
      const { 'xl/worksheets/sheet2.xml': _, ...parts } = xlsxParts({ rows: TABLE }, { kind: 'dialogsheet' });
      return zip(parts);
    },
    'a long sheet of something else': () => zip(xlsxParts({ tail: manyRows(101_000) }, { rows: TABLE })),
    'a far cell on another sheet': () =>
      zip(xlsxParts({ rows: TABLE }, { tail: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' })),
    backslashes: () => rewritten({ rename: (path) => path.replaceAll('/', '\\') }),
    'part names in capitals': () => rewritten({ rename: (path) => path.toUpperCase() }),
    'other part names': () => rewritten({ rename: renamed, edit: renamed }),
    'absolute targets': () => rewritten({ edit: (xml) => xml.replace(/Target="(?!xl)/g, 'Target="/xl/') }),
    'no cell references': () => rewritten({ edit: (xml) => xml.replace(/ r="\w+"/g, '') }),
    'prefixes and indentation': () =>
      rewritten({ edit: (xml) => xml.replace(/<(\/?)(?=\w)/g, '<$1x:').replaceAll('><x:', '>\r\n <x:') }),
    'parts in UTF-16': () => rewritten({ edit: (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le') }),
    'rich text and hints on pronunciation': () =>
      rewritten({
        edit: (xml) => xml.replaceAll('<t>Yard</t>', '<r><t>Y</t></r><r><t>_x0061_rd</t></r><rPh><t>ヤード</t></rPh>'),
      }),
    'the strict form with a time of day': () => {
      const parts = xlsxParts({
        rows: TABLE.map((row, at) => [...row, at ? { xml: 't="d"><v>14:05:00</v>' } : 'Installed']),
      });
      const strict = (xml) =>
        xml.replaceAll('schemas.openxmlformats.org/officeDocument/2006', 'purl.oclc.org/ooxml/officeDocument');
      return zip(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strict(xml)])));
    },
    'a totals row of formulas': () =>
      xlsx([...TABLE, ['Total', '', '', '', { xml: '><f>SUBTOTAL(103,E2:E4)</f><v>3</v>' }]]),
    'a merged network': () => xlsx([HEADINGS, A, B.with(2, ''), C.with(2, '')], { merges: ['C2:C4'] }),
    'a merged password over a hidden one': () =>
      xlsx([HEADINGS, A, B.with(3, 'old'), C.with(3, '')], { merges: ['D2:D9'] }),
    'merged headings': () =>
      xlsx([['Device', 'Code', 'Wi-Fi', '', 'Hostname'], ['', '', 'SSID', 'Password'], ...ROWS], {
        merges: ['A1:A2', 'B1:B2', 'C1:D1', 'E1:E2'],
      }),
    'headings merged over an empty row': () => xlsx([HEADINGS, [], ...ROWS], { merges: ['A1:A2', 'B1:B2'] }),
    'merged titles': () => xlsx([['Cameras'], HEADINGS, A, ['East side'], B, C], { merges: ['A1:E1', 'A4:E4'] }),
    'names from a number format': () =>
      xlsx([HEADINGS, ...ROWS.map((row, at) => row.with(0, { value: at + 1, format: '"cam-"00' }))]),
    'names from a text format': () =>
      xlsx([HEADINGS, ...ROWS.map((row, at) => row.with(0, { value: `0${at + 1}`, format: '"cam-"@' }))]),
    'an .ods file': () => ods([['Notes']], TABLE),
    'an .ods file with a long sheet of something else': () =>
      ods(
        [
          '<table:table-row table:number-rows-repeated="900000"><table:table-cell><text:p>x</text:p></table:table-cell></table:table-row>',
        ],
        TABLE,
      ),
  }),
)('%s gives the three devices', async (_, make) => {
  expect((await read(make())).rows).toEqual(PLAN);
});

// Both were saved by LibreOffice 7.4 from one sheet, with merged cells, number formats, a comment and a formula.
test.each(['ods', 'xlsx'])("LibreOffice's own .%s file is read as it is shown", async (extension) => {
  const { rows, warnings } = await read(readFileSync(new URL(`saved/libreoffice.${extension}`, import.meta.url)));
  expect(rows).toEqual(
    planOf([
      ['cam-01', A[1], 'Café  客 😀', '00004711', 'north'],
      ['cam-02', B[1], 'Café  客 😀', '00004711', 'host-cam-02'],
      ['cam-03', C[1], 'Yard', 'a<b & "c"', 'south'],
    ]),
  );
  expect(places(warnings)).toEqual(['8 A']);
});

test('a cell that is merged across two settings is named', async () => {
  const content = xlsx([HEADINGS, A.with(3, ''), B], { merges: ['C2:D2'] });
  expect(await refusalOf(content)).toMatch(/Row 2, column password: This cell is merged/);
});

describe('a number as a password', () => {
  const withPassword = (value, format) => xlsx([HEADINGS, A.with(3, { value, format })]);

  test.each([
    [4711, '00000000', '00004711'],
    [12345678, '0000\\-0000', '1234-5678'],
    [12345678, '0000 0000', '1234 5678'],
    [5551234, '[<=9999999]###\\-####;\\(###\\)\\ ###\\-####', '555-1234'],
  ])('%i in the format %s is what the cell shows', async (value, format, shown) => {
    const { rows, warnings } = await read(withPassword(value, format));
    expect([rows[0].setup.password, warnings]).toEqual([shown, []]);
  });

  test.each(['#,##0', '0.00', '0.00E+00', '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)'])(
    'in the everyday format %s is its digits, with a warning',
    async (format) => {
      const { rows, warnings } = await read(withPassword(12345678, format));
      expect([rows[0].setup.password, places(warnings)]).toEqual(['12345678', ['2 password']]);
    },
  );

  test('that has lost digits is refused, whatever it shows', async () => {
    expect(await refusalOf(withPassword(1.5, '00000000'))).toMatch(/column password: .* is lost/);
  });
});

describe('in an .ods file', () => {
  const withPassword = (attributes, content) =>
    ods([HEADINGS, A.with(3, { xml: `<table:table-cell ${attributes}>${content}</table:table-cell>` })]);

  test('a text keeps its spaces, and not its comment', async () => {
    const comment = '<office:annotation><text:p>Ask first</text:p></office:annotation>';
    const text = '<text:p>a<text:s text:c="3"/><text:span>b</text:span> <text:a>c&#x1F600;</text:a></text:p>';
    expect(await passwordOf(withPassword('office:value-type="string"', `${comment}\n${text}\n`))).toBe('a   b c😀');
  });

  test.each([
    ['office:value-type="date" office:date-value="2024-01-02"', '<text:p>02.01.24</text:p>'],
    ['office:value-type="float" office:value="1.5"', '<text:p>1,5</text:p>'],
    ['office:value-type="string" calcext:value-type="error"', '<text:p>#WAARDE!</text:p>'],
    ['table:formula="of:=A1"', ''],
  ])('a password with %s is refused', async (attributes, content) => {
    expect(await refusalOf(withPassword(attributes, content))).toMatch(/Row 2, column password/);
  });

  test('repeated cells and rows are counted', async () => {
    const gap =
      '<table:table-row table:number-rows-repeated="5"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>';
    const twice = {
      xml: '<table:table-cell table:number-columns-repeated="2"><text:p>same name</text:p></table:table-cell>',
    };
    const { details } = await failureOf(read(ods([HEADINGS, gap, [...A.slice(0, 2), twice, 'not_valid']])));
    expect(places(details.problems)).toEqual(['7 hostname']);
  });

  test('--sheet chooses a sheet, and names the sheets if it is wrong', async () => {
    const content = ods([HEADINGS, A], [HEADINGS, B]);
    expect(await refusalOf(content)).toMatch(/"Sheet1" and the sheet "Sheet2"/);
    expect((await parse(content, { ...SPARES, sheet: 'Sheet2' })).rows).toEqual([PLAN[1]]);
    expect((await failureOf(parse(content, { sheet: 'West' }))).message).toMatch(/no sheet "West". It has .*"Sheet2"/);
  });
});

test.each([
  ['has a password', { 'content.xml': 'x', 'META-INF/manifest.xml': '<m><manifest:encryption-data/></m>' }],
  ['a Numbers file', { 'Index/Document.iwa': 'x' }],
  ['no workbook', { 'readme.txt': 'x' }],
  ['is damaged', { 'content.xml': odsContent(TABLE).slice(0, -300) }],
  ['is damaged', { ...xlsxParts({ rows: TABLE }), 'xl/sharedStrings.xml': '<sst/>' }],
  ['is damaged', xlsxParts({ rows: TABLE, tail: '<row><c r="xmlxmlE2"><v>1</v></c></row>' })],
])('a zip is refused with "%s" (%#)', async (message, parts) => {
  expect(await refusalOf(zip(parts))).toContain(message);
});

test('a byte that has changed in a password is noticed', async () => {
  const bytes = xlsx(TABLE);
  bytes[bytes.indexOf('lantern')]++;
  expect(await refusalOf(bytes)).toContain('is damaged');
});

describe('the limit is named', () => {
  const odsRow = (times, cell) => `<table:table-row table:number-rows-repeated="${times}">${cell}</table:table-row>`;
  const odsCell = (times, text = 'x') =>
    `<table:table-cell table:number-columns-repeated="${times}"><text:p>${text}</text:p></table:table-cell>`;
  const titles = (count) => Array.from({ length: count }, () => ['A remark']);
  function claimingSize(bytes, path, size) {
    bytes.writeUInt32LE(size, bytes.lastIndexOf(path) - 22);
    return bytes;
  }

  test.each([
    ['100,000 rows', () => `device\n${'a\n'.repeat(100_200)}`],
    ['100,000 rows', () => ods([HEADINGS, odsRow(4e9, odsCell(1))])],
    ['100 rows above the headings', () => `${'A remark\n'.repeat(101)}device\na`],
    ['100 rows above the headings', () => xlsx([...titles(101), ...TABLE])],
    ['256 KiB', () => `device,notes\na,${'x'.repeat(270_000)}`],
    ['256 KiB', () => `device,notes\na,"${'x\n'.repeat(140_000)}"`],
    ['256 KiB a cell', () => xlsx([HEADINGS, A.with(3, 'x'.repeat(270_000))])],
    ['256 KiB a cell', () => zip({ 'content.xml': `<a b="${'x'.repeat(2e6)}"/>` }, 1)],
    ['256 KiB a cell', () => ods([HEADINGS, odsRow(1, odsCell(1, '<text:s text:c="4000000000"/>'))])],
    ['16,384 columns', () => ods([HEADINGS, odsRow(1, odsCell(4e9))])],
    ['20 million cells', () => xlsx(TABLE, { merges: Array(500).fill('F1:XFD4') })],
    ['50 million characters', () => ods([HEADINGS, odsRow(90_000, odsCell(1, 'x'.repeat(9000)))])],
    ['100 levels of XML', () => zip({ 'content.xml': '<a>'.repeat(200) })],
    ['1,000 sheets', () => ods(...Array(1001).fill([]))],
    ['1,000 tables', () => 'device,code\ncode,device\n'.repeat(501)],
    ['100 MB unpacked', () => claimingSize(ods(TABLE), 'content.xml', 100_000_001)],
    ['100 MB unpacked', () => claimingSize(xlsx([...TABLE, ...titles(100)]), SHEET, 100_000_001)],
  ])('%s (%#)', async (limit, make) => {
    expect(await refusalOf(make())).toContain(`limit of ${limit}`);
  });

  test('of a zip that lies about its size', async () => {
    const content = Buffer.alloc(101e6, `<a/>${' '.repeat(99_996)}`).fill('<b> ', 0, 4);
    expect(await refusalOf(claimingSize(zip({ 'content.xml': content }), 'content.xml', 10))).toContain(
      '100 MB unpacked',
    );
  });

  test('and 100 titles are within it', async () => {
    expect((await read(xlsx([...titles(100), ...TABLE]))).rows).toEqual(PLAN);
  });
});
