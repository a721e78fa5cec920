import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseSettings } from '../../../packages/client/src/web/settings.ts';
import { nuskit, ROOT, scratch } from '../../support/commands.ts';

const form = (...fields) => ({ form: { method: 'claim', fields } });

it("reads the manual's example, also with a byte order mark", () => {
  const [, example] = /```json\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/web.md'), 'utf8'));
  expect(parseSettings(`\ufeff${example}`)).toMatchObject(JSON.parse(example));
});

it.each([
  ['{ "title": "Acme", }', /is not JSON/],
  ['[]', /it must be an object/],
  ['null', /it must be an object/],
  [{ version: 2 }, /"version" must be 1/],
  [{ title: 7 }, /"title" must be text/],
  [{ colour: 'red; background: url(x)' }, /"colour" must be a colour/],
  [{ logo: 'https://example.com/logo.svg' }, /"logo" must be an image beside/],
  [{ logo: '../logo.svg' }, /"logo" must be an image beside/],
  [{ devicePage: { url: 'javascript:alert(1)' } }, /"devicePage.url" must be an http/],
  [{ devicePage: { url: 'http://{ip}/' } }, /may hold \{address\}/],
  [{ form: { fields: [] } }, /"form.method" is missing/],
  [form(), /1 to 20 fields/],
  [form({ name: '__proto__', label: 'A' }), /"form.fields.0.name" must be a word/],
  [form({ name: 'a', lable: 'A' }), /no setting "form.fields.0.lable"/],
  [form({ name: 'a', label: 'A' }, { name: 'a', label: 'B' }), /two fields are named "a"/],
  [form({ name: 'a', label: 'A', type: 'select' }), /needs both/],
])('refuses %j', (given, message) => {
  expect(() => parseSettings(typeof given === 'string' ? given : JSON.stringify(given))).toThrow(message);
});

it("publishes a maker's settings and logo, keeps them at the next version, and refuses a missing logo", async () => {
  const mine = '{ "logo": "logo.svg" }';
  const cwd = scratch({ 'acme.json': mine, 'logo.svg': '<svg/>', 'broken.json': '{ "logo": "gone.png" }' });
  const read = (path) => readFileSync(join(cwd, 'site', path), 'utf8');
  await nuskit(['web', '--out', 'site', '--settings', 'acme.json'], { cwd });
  expect((await nuskit(['web', '--out', 'site', '--force'], { cwd })).status).toBe(0);
  const refused = await nuskit(['web', '--out', 'site', '--settings', 'broken.json'], { cwd });
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('gone.png')]);
  expect([read('page.json'), read('logo.svg')]).toEqual([mine, '<svg/>']);
});
