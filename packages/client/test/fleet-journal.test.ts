import { appendFileSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { utf8 } from '@nuskit/protocol';
import { formatCsv } from '@nuskit/command';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../../test/support/commands.ts';
import { failureOf, HOME } from '../../../test/support/world.ts';
import { openJournal, peekJournal } from '../src/fleet/journal/file.ts';
import { entryOf, fingerprintOf } from '../src/fleet/journal/journal.ts';

const entry = (device) => ({ device, fingerprint: 'f', requestId: 'r', at: 'now', state: 'sending' });

test('a journal that was cut off anywhere keeps its whole lines, and takes more', async () => {
  const path = join(scratch(), 'journal');
  const journal = await openJournal(path);
  await Promise.all(['a', 'ü', 'c'].map((device) => journal.append(entry(device))));
  await journal.close();
  const whole = readFileSync(path);
  const cutAt = async (length) => {
    writeFileSync(path, whole.subarray(0, length));
    const kept = ['a', 'ü', 'c'].slice(0, Math.max(0, readFileSync(path, 'utf8').split('\n').length - 2));
    const resumed = await openJournal(path);
    await resumed.append(entry('z'));
    await resumed.close();
    expect([...(await peekJournal(path)).entries.keys()]).toEqual([...kept, 'z']);
  };
  await fc.assert(fc.asyncProperty(fc.nat(whole.length), cutAt), { numRuns: 30, examples: [[0], [5], [whole.length]] });
});

test.each([
  ['device,code', /some other file/],
  ['{"format":"nuskit-fleet-journal","version":2}\n', /newer nuskit/],
  ['{"format":"nuskit-fleet-journal","version":1,"salt":""}\r{}\r', /end in CR/],
  ['{"format":"nuskit-fleet-journal","version":1,"salt":""}\nnonsense\n', /line 2 is damaged/],
])('%j is refused and left as it is', async (content, message) => {
  const folder = scratch({ journal: content });
  expect((await failureOf(openJournal(join(folder, 'journal')))).message).toMatch(message);
  expect(readFileSync(join(folder, 'journal'), 'utf8')).toBe(content);
  expect(readdirSync(folder)).toEqual(['journal']);
});

test("a journal that is in use is refused, under any name, and so is another computer's", async () => {
  const folder = scratch();
  const journal = await openJournal(join(folder, 'a'));
  symlinkSync('a', join(folder, 'b'));
  expect(await failureOf(openJournal(join(folder, 'b')))).toMatchObject({ code: 'journal-locked' });
  await journal.close();
  await (await openJournal(join(folder, 'b'))).close();
  appendFileSync(join(folder, 'a.lock-99999999@elsewhere'), '');
  expect((await failureOf(openJournal(join(folder, 'a')))).hint).toContain('@elsewhere');
});

test('a fingerprint depends on the code and the content, and not on their form', () => {
  const of = (setup, code = '7K3M9XQD') => fingerprintOf({ device: 'a', code, setup }, '00');
  // Were this to change, an update would provision whole fleets again.
  expect(of(HOME)).toBe('ed20dd092ba41d7096b193b6258dcecf');
  expect(of({ hidden: false, country: undefined, password: HOME.password, ssid: utf8(HOME.ssid) })).toBe(of(HOME));
  expect(new Set([of(HOME), of(HOME, 'M4TR8Z2K'), of({ ...HOME, password: 'other' })]).size).toBe(3);
});

test('no cell of a report starts a formula, wherever a spreadsheet splits it', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'=+-@;,"\t\r\n a') });
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1 }), (cells) => {
      const pieces = formatCsv([cells])
        .slice(1)
        .split(/[,;\t\r\n]/);
      expect(pieces.filter((piece) => /^[\s"]*[=+\-@]/.test(piece))).toEqual([]);
    }),
  );
});

test('a row whose name looks like an address is still known by that name', () => {
  const row = { device: 'b827eb12ab34', code: '7K3M9XQD', setup: { hostname: 'pole-7' } };
  const entry = { device: row.device, fingerprint: fingerprintOf(row, 'salt') };
  const state = { salt: 'salt', entries: new Map([[row.device, entry]]) };
  expect(entryOf({ ...row, device: 'B8:27:EB:12:AB:34' }, state)).toBe(entry);
  expect(entryOf({ ...row, device: 'B8:27:EB:12:AB:34', setup: {} }, state)).toBeUndefined();
});
