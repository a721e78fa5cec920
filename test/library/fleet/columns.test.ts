// Files and steps in a profile, and the columns that feed them.
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { provisionFleet, readFleet, readProfile } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';
import { SimulatedWifi } from '@nuskit/peripheral/portable';
import { fromUtf8 } from '@nuskit/protocol';
import { lastValueFrom } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../support/commands.ts';
import { CODE, failureOf, HOME } from '../../support/world.ts';

const textOf = async (source) => fromUtf8(await source.read(0, source.size));
const profile = (content, env) => readProfile(join(scratch({ 'p.yaml': content, 'a.conf': 'abc' }), 'p.yaml'), { env });
const PROFILE = `
files: [{ name: { column: Hostnam }, from: { column: config file } }]
steps: [{ method: claim, input: { deep: [{ token: { column: App password } }] } }]`;
function fleet(csv, site = PROFILE, options = {}) {
  const folder = scratch({ 'f.csv': csv, 'a.conf': 'abc' });
  const path = join(scratch({ 'p.yaml': site }), 'p.yaml');
  return readFleet(join(folder, 'f.csv'), { profile: path, code: CODE, ...options });
}
const HEADINGS = 'device,Hostnam,Config-File,App password';

describe('a profile', () => {
  test('has files and steps, with variables at any depth, and unquoted numbers that lose nothing', async () => {
    const { files, steps } = await profile(
      `files: [{ name: { env: N }, from: a.conf }, { name: b, content: { env: N } }, { name: c, content: '' }]
steps:
  - { method: claim, input: { a: [{ b: { env: N } }, 80, '80', 0080, 1.10, TRUE, 'true', null, 12345678901234567890] } }
  - { method: restart, when: saved }`,
      { N: '7' },
    );
    expect([files[0].name, await textOf(files[0].content), ...files.slice(1)]).toEqual([
      '7',
      'abc',
      { name: 'b', content: '7' },
      { name: 'c', content: '' },
    ]);
    expect(steps).toEqual([
      {
        method: 'claim',
        input: { a: [{ b: '7' }, 80, '80', '0080', '1.10', true, 'true', null, '12345678901234567890'] },
      },
      { method: 'restart', when: 'saved' },
    ]);
  });

  test.each([
    ['steps: { method: a, input: [{ column: Token }] }', /"Token" needs a fleet file/],
    ['ssid: { column: Net }', /only under files and steps/],
    ['steps: { method: a, input: { colum: Token } }', /too like "column"/],
    ['steps: { method: a, input: { env: NONE } }', /"NONE" is not set/],
    ['steps: { method: a, when: later }', /only be saved/],
    ['steps: { input: 1 }', /no method/],
    ['files: { name: a, from: none }', /no such file/],
    ['files: { name: a, from: . }', /not a regular file/],
    ['files: { name: a, from: a.conf, content: b }', /either from or content/],
    ['files: { name: ../a, content: b }', /cannot be a file's name/],
    [`steps: [${'{ method: a },'.repeat(17)}]`, /over 16 steps/],
  ])('%s is refused, once', async (content, message) => {
    const error = await failureOf(profile(content, {}));
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/^[^\n]*line 1: [^\n]*$/);
  });

  test('refuses to read a file that has changed since', async () => {
    const folder = scratch({ 'p.yaml': 'files: { name: a, from: a.conf }', 'a.conf': 'abc' });
    const { files } = await readProfile(join(folder, 'p.yaml'));
    appendFileSync(join(folder, 'a.conf'), 'd');
    await expect(textOf(files[0].content)).rejects.toThrow(/has changed/);
  });
});

describe('a column that the profile names', () => {
  test('is read exactly, and is neither ignored nor taken for a misspelt setting', async () => {
    const { rows, warnings } = await fleet(`${HEADINGS},Other\na,x,a.conf,007,\nb,y,a.conf,"t, 1",z`);
    expect(rows.map(({ setup }) => [setup.files[0].name, setup.steps[0].input.deep[0].token])).toEqual([
      ['x', '007'],
      ['y', 't, 1'],
    ]);
    expect(rows[0].cells).toEqual({ device: 'a', Hostnam: 'x', 'Config-File': 'a.conf', 'App password': '007' });
    expect(rows[0].setup.files[0].content).toBe(rows[1].setup.files[0].content);
    expect(warnings).toEqual([{ row: 1, column: 'E', message: expect.stringContaining('"Other"') }]);
  });

  test.each([
    ['device,Hostnam,Config-File\na,x,a.conf', /Row 1, column "App password": .*no such heading/],
    [`${HEADINGS},App password\na,x,a.conf,hunter2,hunter2`, /column E: .*both mean/],
    [`${HEADINGS}\na,x,a.conf," "`, /Row 2, column "App password": This is empty/],
    [`${HEADINGS}\na,x,a.conf,1.23457E+11`, /scientific notation/],
    [`${HEADINGS}\na,x,hunter2,t`, /Row 2, column "config file": This names no readable file/],
    [`${HEADINGS}\na,x, a.conf,t`, /path starts or ends with a space/],
    [`${HEADINGS}\na,../hunter2,a.conf,t`, /Row 2, column files: .*cannot be a file's name/],
    [`${HEADINGS}\na,x,a.conf,${'hunter2'.repeat(10_000)}`, /Row 2, column steps: .*limit/],
  ])('is refused with one problem, and no cell is quoted (%#)', async (csv, message) => {
    const error = await failureOf(fleet(csv));
    expect(error.message).toMatch(message);
    expect([error.details.problems.length, JSON.stringify(error).includes('hunter2')]).toEqual([1, false]);
  });

  test("is checked in the same way when a program's hooks read it", async () => {
    const read = (csv) => fleet(csv, 'version: 1', { columns: ['App password'] });
    expect(await read('device,App password\na,t')).toMatchObject({
      rows: [{ cells: { 'App password': 't' } }],
      warnings: [],
    });
    await expect(read('device,App password\na,')).rejects.toThrow(/is empty/);
  });
});

describe('a rehearsal', () => {
  const rows = ['pole-1', 'DC:A6:32:01:02:03'].map((device) => ({ device, code: CODE, setup: HOME }));
  const start = (label, more) =>
    startAgent({ ...label, stateDir: scratch(), simulate: [HOME], listen: ['udp://127.0.0.1:0'], ...more });

  test('sets up simulated devices for names and addresses, and keeps its own journal', async () => {
    const journal = join(scratch(), 'journal');
    const { results } = await lastValueFrom(provisionFleet(rows, { journal, rehearse: (label) => start(label) }));
    const notes = [expect.stringContaining('rehearsal')];
    expect(results).toMatchObject(rows.map(({ device }) => ({ device, status: 'done', notes })));
    expect([existsSync(journal), existsSync(`${journal}.rehearsal`)]).toEqual([false, true]);
  });

  test('sends nothing to an agent that does not say that it is simulated', async () => {
    const network = Object.defineProperty(await SimulatedWifi.open([HOME]), 'name', { value: 'iwd' });
    const rehearse = (label) => start(label, { network });
    const { results } = await lastValueFrom(provisionFleet(rows.slice(0, 1), { rehearse }));
    expect([results[0].error.code, await network.saved()]).toEqual(['wrong-device', []]);
  });

  test('fails a row whose stand-in does not start', async () => {
    const rehearse = (label) => start(label, { available: 'sometimes' });
    const { results } = await lastValueFrom(provisionFleet(rows.slice(0, 1), { rehearse }));
    expect(results[0].error.message).toMatch(/simulated device did not start/);
  });
});
