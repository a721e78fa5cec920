import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { formatCsv } from '@nuskit/command';
import {
  errnoOf,
  formatLabelLink,
  formatSetupCode,
  invalidInput,
  NuskitError,
  printable,
  type Label,
} from '@nuskit/protocol';
import type { NewLabel } from './labels.ts';

const MONTHS = new Set(
  ['en', 'de', 'es', 'fr', 'it', 'nl', 'pt'].flatMap((language) => {
    const names = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, month) => names.format(Date.UTC(2001, month)).toLowerCase()).flatMap(
      (name) => [name, name.slice(0, 3), name.slice(0, 4)],
    );
  }),
);

/** Whether every reader takes the name for the text that it is: `007`, `=1+1`, `true` and `mar-01` are not so. */
function isPlain(name: string): boolean {
  const word = /^[a-z]+/i.exec(name)?.[0].toLowerCase();
  if (word === undefined || MONTHS.has(word) || /^(true|false|null|wahr|falsch|vrai|faux)$/i.test(name)) return false;
  return /^[\w.-]+( [\w.-]+)*$/.test(name) && !/^[0-9a-f. -]+$/i.test(name);
}

/** `nuskit.txt`, for a device's boot partition. */
export function bootFile({ name, code, espressifCode }: NewLabel): string {
  return [
    "# The name and the setup code of one nuskit device. This file goes on that device's boot partition.",
    '# Whoever knows the code can set the device up.',
    'version: 1',
    `name: ${isPlain(name) ? name : JSON.stringify(name)}`,
    `code: ${formatSetupCode(code)}`,
    ...(espressifCode === undefined ? [] : [`espressif code: ${espressifCode}`]),
    '',
  ].join('\n');
}

/** A name that a spreadsheet would change is written as its label's link, which stays text. */
export function fleetFile(labels: readonly Label[]): string {
  const device = (label: Label): string => (isPlain(label.name) ? label.name : formatLabelLink(label));
  const rows = labels.map((label) => [device(label), formatSetupCode(label.code), '', '', '']);
  return formatCsv([['device', 'code', 'ssid', 'password', 'hostname'], ...rows]);
}

/** Where each label's `nuskit.txt` goes: a folder named after it, as far as every file system allows. */
export function bootPaths(labels: readonly Label[]): string[] {
  const taken = new Set<string>();
  return labels.map(({ name }, at) => {
    const safe = name.replace(/[^\p{L}\p{N}_-]|^-|^(?=(con|prn|aux|nul|com\d|lpt\d)$)/giu, '_');
    const key = safe.normalize('NFKC').toLowerCase();
    const folder = taken.has(key) ? `${safe}.${at + 1}` : safe;
    taken.add(key);
    return join('boot', folder, 'nuskit.txt');
  });
}

/** Writes files that only their owner can read, into a folder that is new or empty. */
export async function writePrivateFolder(folder: string, files: Iterable<readonly [string, string]>): Promise<void> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    if ((await readdir(folder)).length > 0) {
      const message = `${printable(folder)} is not empty, and may hold the only copy of other devices' codes.`;
      throw invalidInput(message, 'Name a new folder with --out.');
    }
    for (const [path, content] of files) {
      await mkdir(dirname(join(folder, path)), { recursive: true, mode: 0o700 });
      await writeFile(join(folder, path), content, { flag: 'wx', mode: 0o600 });
    }
  } catch (error) {
    if (error instanceof NuskitError || errnoOf(error) === undefined) throw error;
    throw invalidInput(
      `Cannot write to ${printable(folder)}: ${errnoOf(error) ?? ''}.`,
      'Name a new folder with --out.',
    );
  }
}
