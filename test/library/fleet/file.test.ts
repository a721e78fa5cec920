import { join } from 'node:path';
import { readFleet } from '@nuskit/client';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { isDitto } from '../../../packages/client/src/fleet/file/damage.ts';
import { scratch } from '../../support/commands.ts';
import { CODE, failureOf, SSH_KEY } from '../../support/world.ts';
import { csv, parse, places } from './reading.ts';
import { ods } from '../../support/fleet/workbooks.ts';

const HEADINGS = ['device', 'code', 'ssid', 'password', 'hostname'];
const ROWS = [
  ['porch', CODE, 'Café ', 'grüße, "Welt"; €5', 'porch'],
  ['AA:BB:CC:00:11:22', 'M4TR-8Z2K', '007', '00123456', ''],
];
const PLAN = [
  { device: 'porch', code: CODE, setup: { ssid: 'Café ', password: 'grüße, "Welt"; €5', hostname: 'porch' } },
  { device: 'AA:BB:CC:00:11:22', code: 'M4TR-8Z2K', setup: { ssid: '007', password: '00123456' } },
];

const xlsx = (rows) => writeExcelFile(rows).toBuffer();
const problemsOf = async (content) => (await failureOf(parse(content))).details.problems;
const CLEAN = csv([HEADINGS, ...ROWS]);
const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-32': (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (unit) => unit.codePointAt(0)).buffer),
};

async function editedWorkbook(rows, edit) {
  const parts = unzipSync(await xlsx(rows));
  const path = 'xl/worksheets/sheet1.xml';
  return zipSync({ ...parts, [path]: strToU8(edit(strFromU8(parts[path]))) });
}

test.each(
  Object.entries({
    ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, encode]) => [name, encode(CLEAN)])),
    'UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le'),
    'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
    semicolons: csv([HEADINGS, ...ROWS], ';', '\r\n'),
    tabs: csv([HEADINGS, ...ROWS], '\t', '\r'),
    'mixed line endings': CLEAN.replace('\n', '\r\n').trimEnd(),
    'a sep= line': `sep=^\r\n${csv([HEADINGS, ...ROWS], '^')}`,
    'a title': `Devices, hall 2\nDevice\n\n${csv([HEADINGS, ...ROWS], ';')}`,
    'empty rows and columns': csv([[], HEADINGS, [' ', ''], ...ROWS, []].map((row) => ['', ...row, '', ''])),
    'everyday headings': csv([
      [' Device Name ', 'Setup code', 'Network (SSID)', 'Wi‑Fi password', 'HOST_NAME'],
      ...ROWS,
    ]),
    'a column of notes': csv([HEADINGS, ...ROWS].map((row) => [...row.toReversed(), 'Location'])),
    'two files joined': csv([HEADINGS, ROWS[0], HEADINGS, ROWS[1]]),
    'a workbook': xlsx([['Hall 2'], [], HEADINGS, ...ROWS]),
  }),
)('%s gives the plan of the clean file', async (_, content) => {
  expect((await parse(content)).rows).toEqual(PLAN);
});

test('any SSID and password arrive exactly, however the file is saved', () => {
  const unit = fc.constantFrom(...' \t,;|"\'\\=aZ0ü客😀');
  const text = (maxLength) => fc.string({ unit, minLength: 1, maxLength }).filter((typed) => !isDitto(typed, true));
  const secrets = fc.record({ ssid: text(8), password: text(30) });
  return fc.assert(
    fc.asyncProperty(
      fc.array(secrets, { minLength: 1, maxLength: 4 }),
      fc.shuffledSubarray(['device', 'ssid', 'password'], { minLength: 3 }),
      fc.constantFrom(',', ';', '\t', 'xlsx', 'ods'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom(...Object.values(ENCODINGS)),
      async (setups, order, delimiter, ending, encode) => {
        const table = [order, ...setups.map((setup, at) => order.map((column) => setup[column] ?? `node-${at}`))];
        const content = { xlsx, ods }[delimiter]?.(table) ?? encode(csv(table, delimiter, ending));
        expect((await parse(content, { code: CODE })).rows.map(({ setup }) => setup)).toEqual(setups);
      },
    ),
  );
});

test('a file with any bytes changed is read or refused as bad input', async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 10, 34, 44, 59, 0x80, 0xff)), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(CLEAN, await xlsx([HEADINGS, ...ROWS])), edits, async (content, changes) => {
      const bytes = Buffer.from(content);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      await parse(bytes).catch((error) => expect(error.code).toBe('invalid-input'));
    }),
  );
});

describe('problems', () => {
  test('all are told at once, by row and column', async () => {
    const problems = await problemsOf(
      csv([
        ['A title'],
        [...HEADINGS, 'IP address', 'hidden'],
        ['a', CODE, 'Home', '', 'one', '10.0.0.2/24', 'maybe'],
        [`nuskit:#name=a&code=${CODE}`, '', 'Home', '', 'ONE', '10.0.0.2/16'],
        [],
        ['', 'short', 'x'.repeat(33), '', 'under_score'],
        ['b', '', '', 'orphan password'],
        ['c', CODE, 'Home', '', '', '', '', 'stray'],
        [CODE, 'sensor-001', 'Home'],
      ]),
    );
    expect(places(problems).join(', ')).toBe(
      '3 hidden, 4 device, 4 hostname, 4 address, 6 device, 6 code, 6 ssid, 6 hostname, 7 code, 7 ssid, 8 H, 9 device',
    );
  });

  test.each(
    'device code ssidHex hostname security hidden priority address gateway dns country timezone sshKeys method domain caCertificate'.split(
      ' ',
    ),
  )('a secret in the column %s is not repeated', async (column) => {
    const cells = { device: 'a', code: CODE, ssid: 'Home', [column]: 's3cret "horse" with a very long mane!' };
    const error = await failureOf(parse(csv([Object.keys(cells), Object.values(cells)])));
    expect(places(error.details.problems)).toContain(`2 ${column}`);
    expect(JSON.stringify(error)).not.toMatch(/s3cret|horse|mane/i);
  });

  test.each([
    ['no headings', `porch,${CODE},Home,s3cret\n`, /no row of headings/],
    ['no rows', 'device,code\n', /lists no devices/],
    ['a misspelt heading', `device,code,ssid,pasword\na,${CODE},Home,s3cret`, /column D.*Call it "password"/],
    ['a heading twice', `device,code,ssid,Network\na,${CODE},Home,s3cret`, /both mean ssid/],
    ['an open quote', `device,code,ssid,password\na,${CODE},Home,"s3cret\n`, /Row 2 .* never closed/],
    ['two codes', `device,code,ssid\nnuskit:#name=a&code=M4TR-8Z2K,${CODE},Home`, /not the code in the label/],
    ['an .xls file', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls file/],
  ])('%s is refused', async (_, content, message) => {
    const error = await failureOf(parse(content));
    expect(error.message).toMatch(message);
    expect(error.message).not.toContain('s3cret');
  });
});

describe('what a spreadsheet did to a value', () => {
  const withPassword = (password) => [HEADINGS, ['a', CODE, 'Home', password]];

  test.each(['1.23457E+11', '1,23457E+11', '#NAME?', 'gr\ufffd\ufffde-2024'])('%s is an error', async (password) => {
    expect(places(await problemsOf(csv(withPassword(password), ';')))).toEqual(['2 password']);
  });

  test.each([true, 1.5, 12345678901234568, { value: new Date(0), format: 'dd/mm/yyyy' }])(
    'a cell of %o is an error',
    async (password) => expect(places(await problemsOf(xlsx(withPassword(password))))).toEqual(['2 password']),
  );

  test.each(['<c r="D2" t="e"><f>x</f><v>#N/A</v></c>', '<c r="D2"><f>A1</f><v/></c>'])(
    'the formula %s does not pass for an open network',
    async (cell) => {
      const content = editedWorkbook(withPassword(1), (xml) =>
        xml.replace(/<c [^>]*r="D2".*?<\/c>|<c r="D2".*?<\/c>/, cell),
      );
      expect(places(await problemsOf(content))).toEqual(['2 password']);
    },
  );

  test.each([
    [xlsx(withPassword(12345678)), '12345678', /zeros in front/],
    [Buffer.from(csv(withPassword('grüße-2024')), 'latin1'), 'grüße-2024', /guessed/],
    [csv(withPassword('it’s a horse')), 'it’s a horse', /curly quote/],
    [csv(withPassword('correct horse ')), 'correct horse ', /space/],
    [csv(withPassword('gru\u0308n-2024')), 'gru\u0308n-2024', /accents/],
    [
      editedWorkbook(withPassword(1), (xml) => xml.replace('<v>1</v></c></row></', '<v>1.2E7</v></c></row></')),
      '12000000',
      /zeros/,
    ],
  ])('a doubtful value is used, with a warning for its row (%#)', async (content, password, warning) => {
    const { rows, warnings } = await parse(content);
    expect(rows[0].setup.password).toBe(password);
    expect(warnings).toEqual([{ row: 2, column: 'password', message: expect.stringMatching(warning) }]);
  });
});

test('a certificate file that a cell names is refused with its limit', async () => {
  const folder = scratch({
    'ca.pem': 'x'.repeat(60_000),
    'fleet.csv': `device,code,ssid,CA cert\na,${CODE},Campus,ca.pem`,
  });
  await expect(readFleet(join(folder, 'fleet.csv'))).rejects.toThrow(/column caCertificate: .* limit of 48 KiB/);
});

test('a country and a time zone may be written as people say them', async () => {
  const { rows } = await parse('device,country,timezone\na,Germany,America/New York\nb,UK,', { code: CODE });
  expect(rows.map(({ setup }) => setup)).toEqual([{ country: 'DE', timezone: 'America/New_York' }, { country: 'GB' }]);
});

test('a workbook with two fleets needs the name of a sheet', async () => {
  const sheets = ['North', 'South'].map((sheet, at) => ({ sheet, data: [HEADINGS, ROWS[at]] }));
  expect((await failureOf(parse(xlsx(sheets)))).hint).toContain('--sheet');
  expect((await parse(xlsx(sheets), { sheet: 'South' })).rows).toEqual([PLAN[1]]);
});

test('a profile and the defaults fill empty cells, and no others', async () => {
  const link = 'nuskit:#name=b&code=M4TR-8Z2K';
  const folder = scratch({
    'site.yaml': 'ssid: Home\npassword: correct horse\ncountry: DE\n',
    'key.pub': SSH_KEY,
    'fleet.csv': `device,ssid,security,country,SSH key\na,,,,key.pub\n${link},Guest,open,GB,\n`,
  });
  const { rows } = await readFleet(join(folder, 'fleet.csv'), { profile: join(folder, 'site.yaml'), code: CODE });
  expect(rows.map(({ cells, ...row }) => row)).toEqual([
    { device: 'a', code: CODE, setup: { ssid: 'Home', password: 'correct horse', country: 'DE', sshKeys: [SSH_KEY] } },
    { device: link, setup: { ssid: 'Guest', security: 'open', country: 'GB' } },
  ]);
  const passwords = async (text) =>
    (await parse(`device,ssid,password\n${text}`, { code: CODE, password: 'spare' })).rows.map((r) => r.setup.password);
  expect(await passwords('a,Home,')).toEqual(['spare']);
  expect(await passwords('a,Home,own\nb,Guest,')).toEqual(['own', undefined]);
});

test('a password that an unquoted comma has split is pointed out', async () => {
  const { warnings } = await parse(`${HEADINGS}\na,${CODE},Home,correct,horse,\nb,${CODE},Home,whole,\n`);
  expect(warnings).toMatchObject([{ row: 2, message: expect.stringContaining('split') }]);
});

test.each(['5', '5.0', '5,00', '5.00E+00'])('the priority %s is 5', async (priority) => {
  expect((await parse(`device;code;ssid;priority\na;${CODE};Home;${priority}`)).rows[0].setup.priority).toBe(5);
});
