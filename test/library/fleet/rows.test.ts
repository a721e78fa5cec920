// No row, cell or line that looks like data is dropped or changed without a word.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { failureOf, SSH_KEY } from '../../support/world.ts';
import { csv, HEADINGS, parse, places, PLAN, read, refusalOf, ROWS } from './reading.ts';
import { ods, xlsx } from '../../support/fleet/workbooks.ts';

const [A, B, C] = ROWS;
const devices = ({ rows }) => rows.map(({ device }) => device);

describe.each([
  ['CSV', csv],
  ['.xlsx', xlsx],
  ['.ods', ods],
])('in %s', (_, save) => {
  test.each([
    ['a sorted sheet', [A, B, HEADINGS, C], ['1 A', '2 A']],
    ['headings sorted to the end', [A, B, C, HEADINGS], ['1 A', '2 A', '3 A']],
    ['a title above a sorted sheet', [['Cameras'], A, HEADINGS, B, C], ['2 A']],
    ['a title', [['Cameras, phase 2'], [], HEADINGS, ...ROWS], []],
    [
      'facts above the headings',
      [['Network:', '', 'Yard'], ['Checked by', 'Facilities'], HEADINGS, ...ROWS],
      ['1 A', '2 A'],
    ],
    ['a second table in another order', [HEADINGS, A, [], ...[HEADINGS, B, C].map((row) => row.toReversed())], ['4 A']],
    ['a title for each table', [['North'], HEADINGS, A, [], ['South'], HEADINGS, B, C], ['5 A']],
    ['hints below the headings', [HEADINGS, ['(required)', '', '[text]'], ...ROWS], ['2 A']],
    ["Markdown's fences", [['```csv'], HEADINGS, ...ROWS, ['```']], ['6 A']],
    ['totals', [HEADINGS, ...ROWS, ['Total: 3']], ['5 A']],
    ['subtotals', [HEADINGS, A, ['North Count', '1'], B, C, ['', '', '', 'Grand Total', '3']], ['3 A', '6 D']],
    ['a count with no label', [HEADINGS, ...ROWS, ['3']], ['5 A']],
    ['a count in words', [HEADINGS, ...ROWS, ['3 devices']], ['5 A']],
    ['headings on two rows', [['Device', 'Code', 'Wi-Fi', '', 'Hostname'], ['', '', 'Name', 'Password'], ...ROWS], []],
    ['groups above the headings', [['Label', '', 'WLAN', '', 'Host'], ['Name', 'Code', 'SSID', 'Key'], ...ROWS], []],
    ['everyday headings', [['Device ID', 'PIN', 'ESSID', 'Pre-shared key', 'Computer name'], ...ROWS], []],
    ['other everyday headings', [['Unit', 'Setup PIN', 'Wireless network', 'WPA2-PSK', 'Host'], ...ROWS], []],
    ['a column with no heading', [HEADINGS, ...ROWS].map((row, at) => [at > 0 ? 'spare' : '', ...row]), ['1 A']],
    [
      '"Name" beside "Device ID"',
      [['Device ID', ...HEADINGS.with(0, 'Name')], ...ROWS.map((row) => ['x', ...row])],
      ['1 A'],
    ],
  ])('%s gives the three devices', async (_name, rows, warned) => {
    const fleet = await read(save(rows));
    expect(fleet.rows).toEqual(PLAN);
    expect(places(fleet.warnings).sort()).toEqual(warned);
  });

  test('two tables keep their own columns', async () => {
    const fleet = await read(save([['device', 'code'], A.slice(0, 2), B.slice(0, 2), [], HEADINGS, C]));
    expect(fleet.rows.map(({ setup }) => setup.ssid)).toEqual(['Lobby', 'Lobby', 'Yard']);
  });

  test.each(['"', '〃', '”', "''", '-"-', 'same as above', 'Ditto'])('the ditto mark %s is named', async (mark) => {
    expect(await refusalOf(save([HEADINGS, A, B.with(3, mark), C]))).toMatch(/Row 3, column password: .* ditto mark/);
  });
});

test('wherever sorting puts the headings, no device is lost', () =>
  fc.assert(
    fc.asyncProperty(
      fc.subarray([1, 2, 3, 4]),
      fc.shuffledSubarray([HEADINGS, ...ROWS], { minLength: 4 }),
      async (columns, order) => {
        const rows = order.map((row) => [0, ...columns].map((at) => row[at]));
        const outcome = await read(csv(rows)).then(devices, ({ message }) => message);
        if (order.at(-1) === HEADINGS && !columns.includes(1)) expect(outcome).toMatch(/above the headings/);
        else expect(outcome.toSorted()).toEqual(ROWS.map(([device]) => device));
      },
    ),
  ));

test('a row above the headings that may be a device is named', async () => {
  const unlike = 'barn,Attic,straw bale,loft\ndevice,ssid,password,hostname\nshed,Yard,lantern 42,north\n';
  expect(await refusalOf(unlike)).toMatch(/Row 1, .* above the headings/);
  expect(await refusalOf(csv([['', ...A], HEADINGS, B]))).toMatch(/Row 1, .* above the headings/);
});

test('devices are not taken for headings or totals', async () => {
  const rows = [
    ['total', A[1], 'wifi', 'password', 'label'],
    ['count-7', '', '', '', ''],
    ['node-1', '', 'wifi', 'password', 'mac'],
  ];
  expect(devices(await read(csv([HEADINGS, ...rows])))).toEqual(['total', 'count-7', 'node-1']);
});

describe('a " that was typed into a text file', () => {
  const typed = (rows, delimiter) => rows.map((row) => row.join(delimiter)).join('\r\n');
  const noted = (...notes) => [[...HEADINGS, 'notes'], ...ROWS.map((row, at) => [...row, notes[at]])];

  test.each(
    [
      ['twice in a row', [HEADINGS, A, [...B.slice(0, 2), '"', '"', 'east'], C]],
      ['in two rows', [HEADINGS, A, B.with(2, '"'), C.with(2, '"')]],
      ['once', [HEADINGS, A, B.with(2, '"'), C]],
      ['in the notes', noted('on the wall', '"', '"')],
      ['with a value between two', [HEADINGS, A, [...B.slice(0, 2), '"', 'another one', '"'], C]],
      ['before a quoted cell', noted('on the wall', '"', '"high, left"')],
    ].flatMap(([name, rows]) => [',', ';', '\t'].map((delimiter) => [name, typed(rows, delimiter)])),
  )('%s is named as a ditto mark (%#)', async (_, content) => {
    const { message, hint } = await failureOf(read(content));
    expect(message).toMatch(/Row 3\b/);
    expect(message + hint).toContain('ditto mark');
  });

  test('as inches does not swallow the rows up to the next one', async () => {
    expect(await refusalOf(typed(noted('"big box', 'none', 'screen 7"'), ','))).toMatch(
      /Row 2, column F: .* later row/,
    );
  });

  test('around several lines is still a cell', async () => {
    expect((await read(csv(noted('left, high\nby the door, red', '\nlate, maybe', 'a,\nb,')))).rows).toEqual(PLAN);
  });
});

describe('Bluetooth addresses', () => {
  test.each([
    'B827EB4C5D6E',
    'b827.eb4c.5d6e',
    'B8 27 EB 4C 5D 6E',
    'b827-eb4c-5d6e',
    'B827EB-4C5D6E',
    'B8.27.EB.4C.5D.6E',
  ])('%s is an address', async (typed) =>
    expect(devices(await read(`device\n${typed}`))).toEqual(['B8:27:EB:4C:5D:6E']),
  );

  test('twelve digits are a name, unless the heading says otherwise', async () => {
    expect(devices(await read('device\n202400001234'))).toEqual(['202400001234']);
    expect(devices(await read('MAC\n202400001234'))).toEqual(['20:24:00:00:12:34']);
  });

  test.each(['Device,MAC address', 'Name,BD_ADDR'])('under %s, the address finds the device', async (headings) => {
    const { rows } = await read(`${headings}\nThe camera that looks at the loading bay,b8:27:eb:4c:5d:6e\ncam-02,`);
    expect(rows).toMatchObject([{ device: 'B8:27:EB:4C:5D:6E', description: /loading bay/ }, { device: 'cam-02' }]);
  });

  test.each(['Wi-Fi MAC', 'MAC address (WLAN)', 'wifiMacAddress'])('the column %s is a note', async (heading) => {
    expect(devices(await read(`device,${heading}\ncam-01,b8:27:eb:4c:5d:6e`))).toEqual(['cam-01']);
  });
});

describe('headings', () => {
  test.each(['Mot de passe', 'Contraseña', '密码', 'Secret'])(
    '%s, where passwords are missing, is named',
    async (heading) => {
      expect(await refusalOf(csv([HEADINGS.with(3, heading), A]))).toMatch(`column D: The heading "${heading}"`);
    },
  );

  test('a plain column of notes is not taken for the passwords', async () => {
    expect((await read('device,ssid,Location\ncam-01,Lobby,roof')).rows[0].setup.password).toBe('lobby secret');
  });

  test.each(['Username', 'User name', 'identity'])(
    '%s by itself is said to be the 802.1X identity',
    async (heading) => {
      const message = await refusalOf(
        csv([
          [...HEADINGS, heading],
          [...A, 'admin'],
        ]),
      );
      expect(message).toMatch(new RegExp(`a problem:\n.*"${heading}" was read as the 802.1X identity.*"ssh user"`));
    },
  );

  test('a CA file that is missing is one problem, and the identity beside it is none', async () => {
    const message = await refusalOf('device,ssid,password,identity,caCertificate\ncam-01,Campus,secret,ann,absent.pem');
    expect(message).toMatch(/a problem:\n.*caCertificate.*no readable file/);
  });

  test('"SSH user" names the account, and "User" stays a note', async () => {
    const { rows, warnings } = await read(`device,User,SSH user,SSH key\ncam-01,Accounts,admin,${SSH_KEY}`);
    expect(rows[0].setup).toMatchObject({ user: 'admin', sshKeys: [SSH_KEY] });
    expect(places(warnings)).toEqual(['1 B']);
    const other = await read('device,User\ncam-01,admin');
    expect([other.rows[0].setup.user, other.warnings[0].message]).toEqual([
      undefined,
      expect.stringMatching('ssh user'),
    ]);
    expect(await refusalOf('device,ssh user\ncam-01,Site Admin')).toMatch(
      /column sshUser: The value is not a user name/,
    );
  });
});

describe('static addresses', () => {
  const row = (address, mask) =>
    `device;IP address;Subnet mask;Gateway;DNS 1;DNS 2\ncam-01;${address};${mask};10.4.0.1;10.4.0.1;10.4.0.2`;

  test.each([
    ['10.4.0.9', '255.255.252.0'],
    ['10.4.0.9', '22'],
    ['10.4.0.9', '/22'],
    ['10.4.0.9', '10.4.0.0/22'],
    ['10.4.0.9/22', '255.255.252.0'],
    ['10.4.0.9 / 255.255.252.0', ''],
  ])('%s with the mask "%s"', async (address, mask) => {
    const ipv4 = { address: '10.4.0.9/22', gateway: '10.4.0.1', dns: ['10.4.0.1', '10.4.0.2'] };
    expect((await read(row(address, mask))).rows[0].setup.ipv4).toEqual(ipv4);
  });

  test.each([
    ['10.4.0.9', '255.0.255.0', /a problem:\n.*column netmask: .* not valid/],
    ['10.4.0.9', '0.0.3.255', /mask is not valid/],
    ['10.4.0.9/24', '255.255.252.0', /column address: .* not that of the subnet mask/],
  ])('%s with the mask %s is refused', async (address, mask, message) => {
    expect(await refusalOf(row(address, mask))).toMatch(message);
  });

  test('with no DNS server get a warning, as a reversed time zone does', async () => {
    const { warnings } = await read('device,address,timezone\ncam-01,10.4.0.9/22,Etc/GMT+3');
    expect(warnings).toMatchObject([
      { row: 2, column: 'dns', message: expect.stringContaining('no name will resolve') },
      { row: 2, column: 'timezone', message: expect.stringContaining('behind') },
    ]);
  });
});

test('a hostname is a duplicate with and without .local', async () => {
  expect(await refusalOf(csv([HEADINGS, A, B.with(4, 'North.local')]))).toMatch(/Row 3, column hostname: Duplicate/);
});

test('NUSKIT_WIFI_PASSWORD does not fill a table when another has passwords', async () => {
  const { rows } = await parse(csv([HEADINGS, A, [], HEADINGS.slice(0, 3), B.slice(0, 3)]), { password: 'spare one' });
  expect(rows.map(({ setup }) => setup.password)).toEqual(['lantern 42', undefined]);
});
