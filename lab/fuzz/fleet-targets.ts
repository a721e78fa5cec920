// Fleet files. A zip's checksums would refuse almost every change, so each part of a workbook has a target of its own.
import { parseFleet } from '../../packages/client/src/fleet/file/read-fleet.ts';
import { ods, odsContent, xlsxParts, zip } from '../../test/support/fleet/workbooks.ts';
import { CODE } from '../../test/support/world.ts';

const MAX_BYTES = 300_000;
const ROWS = [
  ['device', 'Setup code', 'ssid', 'Wi-Fi password', 'hostname', 'address', 'Subnet mask'],
  ['porch', CODE, 'Café', 'correct horse', 'porch', '10.0.0.2', '255.255.255.0'],
  [`nuskit:#name=shed&code=${CODE}`, '', 'Home Net', '12345678', '', '', ''],
];
const TABLES = `cam-1,${CODE},Yard\nDevice,Code,Wi-Fi\n,,Name\ncam-2,,Yard\nTotal,2\n\nEast\nssid,MAC,name\nYard,b827eb4c5d6e,"a\nb"`;
const PARTS = xlsxParts(
  {
    rows: [...ROWS, [{ value: 7, format: '"pole-"000' }, CODE, '', { value: 5, format: '[<9]0000\\-0000;#,##0;;@' }]],
    merges: ['C3:C4'],
  },
  { kind: 'chartsheet' },
);
const MERGED = {
  xml: '<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="5"><text:p>00000005</text:p></table:table-cell>',
};
const ODS_ROWS = [
  ROWS[0],
  ROWS[1].with(3, MERGED),
  ROWS[2],
  '<table:table-row table:number-rows-repeated="9999"><table:table-cell table:number-columns-repeated="999"/></table:table-row>',
];

const read = (input) => parseFleet(input, 'fleet', { code: CODE });
const partTarget = (path) => ({
  samples: [PARTS[path]],
  maxBytes: MAX_BYTES,
  run: (input) => read(zip({ ...PARTS, [path]: input })),
});

export const FLEET_TARGETS = {
  'fleet-text': {
    samples: [
      ROWS.map((row) => row.join(',')).join('\n'),
      `sep=;\r\nMy site\r\n${ROWS.map((row) => `"${row.join('";"')}"`).join('\r\n')}`,
      Buffer.from(`\ufeff${ROWS.map((row) => row.join('\t')).join('\r\n')}`, 'utf16le'),
      TABLES,
    ],
    maxBytes: MAX_BYTES,
    run: read,
  },
  'fleet-columns': {
    samples: [`device,hostname,Claim token,"Serial #"\nporch,porch," a,b ",0012\nshed,,x,1\n`],
    maxBytes: MAX_BYTES,
    run: (input) => parseFleet(input, 'fleet', { code: CODE, columns: ['claim token', 'Serial #'] }),
  },
  'fleet-zip': { samples: [zip(PARTS, 6), ods(ROWS)], maxBytes: MAX_BYTES, run: read },
  'fleet-sheet': partTarget('xl/worksheets/sheet1.xml'),
  'fleet-styles': partTarget('xl/styles.xml'),
  'fleet-strings': partTarget('xl/sharedStrings.xml'),
  'fleet-relations': partTarget('xl/_rels/workbook.xml.rels'),
  'fleet-ods': {
    samples: [odsContent(ODS_ROWS)],
    maxBytes: MAX_BYTES,
    run: (input) => read(zip({ 'content.xml': input })),
  },
};
