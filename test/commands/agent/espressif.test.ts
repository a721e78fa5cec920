// Espressif's mode and the `page` setting, as an owner and our own clients meet them.
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ESPRESSIF, NUS, utf8 } from '@nuskit/protocol';
import { sightingOf } from '../../../packages/bluez/src/discovery/sighting.ts';
import { nuskit, ROOT, scratch, start } from '../../support/commands.ts';

function device(settings = '') {
  const [boot, stateDir] = [scratch(), scratch()];
  const config = join(scratch({ 'agent.yaml': `bootFolder: ${boot}\n${settings}` }), 'agent.yaml');
  const code = (...flags) =>
    start('nuskit-agent', ['code', '--json', '--config', config, '--state-dir', stateDir, ...flags]).exited;
  return { boot, code };
}

it('takes an agent in this mode for one with the Nordic UART Service, and an ESP32 not', () => {
  const heard = (ManufacturerData) => sightingOf({ UUIDs: [ESPRESSIF.service], ManufacturerData }).services;
  expect(heard({ [ESPRESSIF.markCompany]: utf8(ESPRESSIF.mark) })).toContain(NUS.service);
  expect(heard({})).toEqual([ESPRESSIF.service]);
  expect(heard({ [ESPRESSIF.markCompany]: utf8('other') })).toEqual([ESPRESSIF.service]);
});

it('is built into a file that only import() loads', () => {
  const paths = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((path) =>
    /^(chunks.)?[\w-]+\.js$/.test(path),
  );
  const texts = paths.map((path) => readFileSync(join(ROOT, 'dist', path), 'utf8'));
  const holders = paths.filter((_, at) => /modp15|PbfReader/.test(texts[at]));
  expect(holders).toEqual([expect.stringContaining('espressif-server')]);
  const mentions = texts.flatMap((text) => text.match(/(from|import)\W+[\w./]*espressif-server-/g) ?? []);
  expect(new Set(mentions.map((mention) => mention.slice(0, 7)))).toEqual(new Set(['import(']));
});

it('keeps a code of its own for the apps, which --new replaces alone', async () => {
  const { code } = device('espressif: true\nname: porch');
  const [setup, first] = [(await code()).json, (await code('--espressif')).json];
  expect(first).toMatchObject({ name: 'porch', username: 'wifiprov', code: expect.stringMatching(/^[0-9A-Z]{8}$/) });
  const expected = { ver: 'v1', name: 'porch', username: 'wifiprov', pop: first.code, transport: 'ble' };
  expect(JSON.parse(first.qr)).toEqual(expected);
  expect(first.code).not.toBe(setup.code.replace('-', ''));
  expect((await code('--espressif', '--new')).json.code).not.toBe(first.code);
  expect((await code()).json.code).toBe(setup.code);
});

it('takes the code from a label, whose sheet has a sticker for each way in', async () => {
  const cwd = scratch();
  const { labels, sheet } = (await nuskit(['label', '--espressif', '--json', 'pump-1'], { cwd })).json;
  const [{ file, espressif }] = labels;
  expect(readFileSync(join(cwd, sheet), 'utf8').match(/(?<=<code>)[\w-]+/g)).toEqual([labels[0].code, espressif.code]);
  const { boot, code } = device('espressif: true');
  copyFileSync(join(cwd, file), join(boot, 'nuskit.txt'));
  expect((await code('--espressif')).json).toMatchObject(espressif);

  const confusable = await nuskit(['label', '--espressif', '--out', 'more', 'pump-10', 'pump-1'], { cwd });
  expect([confusable.status, confusable.stderr]).toEqual([2, expect.stringContaining('begins with "pump-1"')]);
});

it('links to the page from `code` and from the SD card, and refuses a page on plain HTTP', async () => {
  const { boot, code } = device('page: https://example.com/setup/\nname: porch');
  const { link } = (await code()).json;
  expect(link).toMatch(/^https:\/\/example\.com\/setup\/#name=porch&code=\w{4}-\w{4}$/);
  expect(readFileSync(join(boot, 'nuskit-code.txt'), 'utf8')).toContain(link);
  expect((await code('--page', 'https://example.org/')).json.link).toMatch(/^https:\/\/example\.org\/#name=/);
  expect((await code('--page', 'http://example.org/')).status).toBe(2);
  expect((await nuskit(['label', '--page', 'http://example.org/'], { cwd: scratch() })).status).toBe(2);
});
