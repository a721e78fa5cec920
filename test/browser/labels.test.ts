import { existsSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readFleet } from '@nuskit/client';
import { parseLabelLink } from '@nuskit/protocol';
import jsQR from 'jsqr';
import { chromium } from 'playwright-core';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { checkRows } from '../../packages/client/src/fleet/check-rows.ts';
import { makeLabels } from '../../packages/client/src/labels/labels.ts';
import { nuskit, scratch } from '../support/commands.ts';

const NAMES = [
  'porch',
  'Porch',
  '=1+1',
  '007',
  'mar-01',
  '<b>x</b> & "y"',
  '../客厅',
  'AA:BB:CC:00:11:22',
  'W'.repeat(29),
];
const executablePath = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

test('labels, boot files and the fleet file agree, are private, and are not overwritten', async () => {
  const cwd = scratch({ 'site.yaml': 'ssid: Home' });
  const { labels, fleet, sheet } = (await nuskit(['label', '--json', ...NAMES], { cwd })).json;
  const read = (path) => readFileSync(join(cwd, path), 'utf8');
  const { rows } = checkRows((await readFleet(join(cwd, fleet), { profile: join(cwd, 'site.yaml') })).rows);
  expect(rows.map(({ target }) => [target.kind, target.name])).toEqual(NAMES.map((name) => ['name', name]));

  for (const [at, { name, code, link, file }] of labels.entries()) {
    expect(parseLabelLink(link)).toEqual({ name, code: rows[at].code });
    expect(file).toMatch(/^labels\/boot\/[^./][^/]*\/nuskit\.txt$/);
    expect(read(file)).toContain(
      `\nversion: 1\nname: ${at > 1 && at < 8 ? JSON.stringify(name) : name}\ncode: ${code}\n`,
    );
  }
  // What starts with a word is text to a spreadsheet.
  for (const line of read(fleet).trim().split('\r\n').slice(1)) expect(line).toMatch(/^(porch|W+|nuskit:#\S+),/i);
  for (const path of [fleet, sheet, labels[0].file]) expect(statSync(join(cwd, path)).mode & 0o077).toBe(0);

  const before = read(fleet);
  expect((await nuskit(['label', '--count', '2'], { cwd })).status).toBe(2);
  expect(read(fleet)).toBe(before);
});

test('a code that a spreadsheet would take for a number or a date is drawn again', () => {
  const draws = ['1234E567', '123E0012', '1MAY2024', '20241012', '7K3M9XQD'];
  const random = () => Uint8Array.from(draws.shift(), (letter) => '0123456789ABCDEFGHJKMNPQRSTVWXYZ'.indexOf(letter));
  expect(makeLabels(['a'], random)).toEqual([{ name: 'a', code: '7K3M9XQD' }]);
});

test.skipIf(!executablePath)('the sheet shows names as text, and another reader decodes its QR codes', async () => {
  const cwd = scratch();
  const args = ['label', '--json', '--paper', 'letter', '--page', 'https://example.com/setup/', ...NAMES];
  const { labels, sheet } = (await nuskit(args, { cwd })).json;
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ deviceScaleFactor: 3 });
  await page.goto(pathToFileURL(join(cwd, sheet)).href);
  expect(await page.locator('h2').allTextContents()).toEqual(NAMES);
  for (const [at, { link }] of labels.entries()) {
    const { data, width, height } = PNG.sync.read(await page.locator('article').nth(at).screenshot());
    expect(jsQR(new Uint8ClampedArray(data), width, height)?.data).toBe(link);
    expect(link).toMatch(/^https:\/\/example\.com\/setup\/#name=/);
  }
});
