import { join } from 'node:path';
import {
  checkDeviceName,
  checkEspressifCode,
  checkNewSetupCode,
  invalidInput,
  isLabelLink,
  nearMatch,
  NuskitError,
  parseLabelLink,
  printable,
} from '@nuskit/protocol';
import { readUserFile } from './read.ts';
import * as read from './readers.ts';
import { decodeText } from './text.ts';

/** What `nuskit.txt` says. */
export interface LabelFile {
  name?: string;
  code?: string;
  espressifCode?: string;
}

/** The names that it may have. Windows hides the extension, so people add a second one. */
const LABEL_FILE = /^nuskit\.txt(\.txt|\.rtf)?$/i;
export const MAX_LABEL_BYTES = 16 * 1024;

const KEYS = ['code', 'espressif code', 'name', 'version'];
const FORM = 'Write one line, like "code: XXXX-XXXX".';

const TWO_LINES = 'Write the name and the code on a line each, like "name: shed" and "code: XXXX-XXXX".';

const QUOTES = `"'‘’‚‛“”„‟«»‹›「」＂`;
const IN_QUOTES = new RegExp(`^[${QUOTES}](.*?)[${QUOTES}]\\s*(?:#.*)?$`, 's');
/** An apostrophe may end a name. */
const ONE_QUOTE = new RegExp(`^[${QUOTES}]|["“”„«»‹›」]$`);
/** A key with no colon after it. Almost any word would otherwise pass as the start of a code. */
const LEADING_KEY =
  /^((?:(?:nuskit|setup|device|espressif)[\s_-]*)*(?:code|name|version|pin|passcode|password))(?:\s+is\s+|\s*[\p{Pd}>→]+\s*|[\s,;]+)(?=[^\s,;:=])/iu;
const SECOND_KEY = /(?<![,;\s])[,;\s]+(?=(?:(?:setup|device|espressif)[ _-]?)?(?:code|name)\s*[:=：])/gi;
/** A code as labels print it. */
const PRINTED = /^[0-9a-z]{4}(\p{Pd}[0-9a-z]{4})+$/iu;

/** The value without its quotes, which editors may have curled, or a comment after it. */
function unquote(typed: string): string {
  const [, json] = /^("(?:[^"\\]|\\.)*")\s*(?:#.*)?$/.exec(typed) ?? [];
  if (json !== undefined) {
    try {
      return JSON.parse(json) as string;
    } catch {
      throw invalidInput('A backslash inside double quotes starts an escape.', 'Double it.');
    }
  }
  const [, inner] = IN_QUOTES.exec(typed) ?? [];
  if (inner !== undefined) return inner.trim();
  const value = typed.replace(/\s#.*/s, '').trim();
  if (ONE_QUOTE.test(value))
    throw invalidInput('The value has a quote at one end only.', 'Remove it, or add the other.');
  return value;
}

/** Splits `name: shed, code: XXXX-XXXX`, but not inside quotes or a comment. */
function settingsIn(line: string): string[] {
  const masked = line
    .replace(new RegExp(`(?<=[:=]\\s{0,9})[${QUOTES}](?:\\\\.|[^\\\\${QUOTES}])*[${QUOTES}]`, 'gs'), (text) =>
      '_'.repeat(text.length),
    )
    .replace(/\s#.*/s, '');
  const settings: string[] = [];
  let start = 0;
  for (const { index, 0: gap } of masked.matchAll(SECOND_KEY)) {
    if (!/[:=：]/.test(masked.slice(start, index))) continue;
    settings.push(line.slice(start, index));
    start = index + gap.length;
  }
  return [...settings, line.slice(start)];
}

/** Spaces count for nothing in a code, so a word beside it would silently become part of it. */
function codeIn(value: string): string {
  const words = value.split(/\s+/);
  if (words.length > 1 && words.some((word) => PRINTED.test(word))) {
    throw invalidInput('There is more than a code here.', TWO_LINES);
  }
  return checkNewSetupCode(value);
}

function nameIn(typed: string, guessed: boolean): LabelFile {
  const name = unquote(typed);
  if (guessed && /\P{ASCII}/u.test(name)) throw invalidInput("The name's letters are unclear.", 'Save as UTF-8.');
  if (typed.startsWith(name)) {
    if (/^\s*#[^\s#]/.test(typed.slice(name.length))) {
      throw invalidInput('A # starts a comment, and cuts the name short.', 'Put the name in "quotes".');
    }
    // The name is broadcast to everyone in range.
    const [, ...later] = name.split(/[\s,;:]+/);
    if (later.some((word) => PRINTED.test(word) && /\d.*[A-Z]|[A-Z].*\d/.test(word) && !/[a-z]/.test(word))) {
      throw invalidInput('The name seems to have the code in it.', TWO_LINES);
    }
  }
  return name === '' ? {} : { name: checkDeviceName(name) };
}

/** A line with no key: a code, or a name and then a code, as in a row of a fleet file. */
function parseBareLine(line: string, guessed: boolean): LabelFile {
  const value = unquote(line);
  const [name = '', code = '', more] = value.split(/[\s,;]+/);
  const isGroup = /^[0-9A-Z]{4}$/.test(name);
  if (more === undefined && PRINTED.test(code) && !PRINTED.test(name) && !isGroup) {
    return { ...nameIn(name, guessed), code: checkNewSetupCode(code) };
  }
  const groups = value.split(/[\s\p{Pd}\u2212]+/u);
  const isInFours = groups.slice(0, -1).every(({ length }) => length === 4) && (groups.at(-1) ?? '').length <= 4;
  const isWord = (group = ''): boolean => /^[a-z]+$/i.test(group) && (/\s/.test(value) || /[a-z]/.test(group));
  const hasWord = groups.length > 2 && (isWord(groups[0]) || isWord(groups.at(-1)));
  if (groups.length > 1 && (!isInFours || hasWord)) {
    throw invalidInput('It is not clear which part of this line is the code.', TWO_LINES);
  }
  return { code: codeIn(value) };
}

function parseSetting(setting: string, guessed: boolean): LabelFile {
  const [, key, rest = ''] = /^([^:=：#]*)[:=：](.*)$/s.exec(setting) ?? [];
  if (key !== undefined) return parseKeyed(key, rest.trim(), guessed);
  const [lead, word] = LEADING_KEY.exec(setting) ?? [];
  if (lead === undefined || word === undefined) return parseBareLine(setting, guessed);
  const after = setting.slice(lead.length);
  // In "CODE-7K3M", those four letters are half of the code.
  if (/^[^a-z]*$/.test(word) && /^\w{4}$/.test(after)) return parseBareLine(setting, guessed);
  return parseKeyed(word.replace(/pin|passcode|password/i, 'code'), after, guessed);
}

function parseLine(line: string, guessed: boolean): LabelFile {
  if (isLabelLink(line) && line.includes('#')) {
    const { name, code } = parseLabelLink(line);
    return { name: checkDeviceName(name), code: checkNewSetupCode(code) };
  }
  return settingsIn(line)
    .map((setting) => parseSetting(setting, guessed))
    .reduce(mergeLabels);
}

function parseKeyed(key: string, typed: string, guessed: boolean): LabelFile {
  const value = unquote(typed);
  switch (read.fold(key).replace(/^(nuskit|setup|device)+/, '')) {
    case 'code':
      return { code: codeIn(value) };
    case 'espressifcode':
      return { espressifCode: checkEspressifCode(value) };
    case 'name':
      return nameIn(typed, guessed);
    case 'version':
      if (value === '1') return {};
      throw invalidInput('This version is not one that this nuskit reads.', 'It reads version 1.');
    default: {
      const meant = nearMatch(key.trim(), KEYS);
      // The key is not repeated, since it may be half of a mistyped code.
      throw invalidInput(
        'The key is unknown.',
        meant === undefined ? `The keys are ${KEYS.join(', ')}.` : `The nearest known key is "${meant}".`,
      );
    }
  }
}

/** Adds `more` to `label`, and refuses to choose between two values. */
export function mergeLabels(label: LabelFile, more: LabelFile): LabelFile {
  for (const key of ['code', 'espressifCode', 'name'] as const) {
    if ((label[key] ?? more[key]) !== (more[key] ?? label[key])) {
      throw invalidInput(`Two different ${key}s are given.`, 'Keep one.');
    }
  }
  return { ...label, ...more };
}

/** Reads what `nuskit label` writes, and what people type. No error repeats a code. */
export function parseLabelFile(bytes: Uint8Array, fileName: string): LabelFile {
  const { text, guessed } = decodeText(bytes, fileName);
  if (text.startsWith('{\\rtf')) throw invalidInput(`${fileName} is rich text.`, 'Save it again as plain text.');
  let label: LabelFile = {};
  for (const [at, raw] of text.split(/\r*\n|\r/).entries()) {
    const line = raw.trim();
    if (line === '' || line.startsWith('#')) continue;
    try {
      label = mergeLabels(label, parseLine(line, guessed));
    } catch (error) {
      throw error instanceof NuskitError
        ? invalidInput(`${fileName}, line ${at + 1}: ${error.message}`, error.hint)
        : error;
    }
  }
  if (Object.keys(label).length === 0) throw invalidInput(`${fileName} has no code in it.`, FORM);
  return label;
}

export async function readLabelFile(path: string): Promise<LabelFile> {
  return parseLabelFile(await readUserFile(path, MAX_LABEL_BYTES), printable(path));
}

/** What the `nuskit.txt` files among a folder's `entries` say together. */
export async function readLabelFiles(
  folder: string,
  entries: readonly string[],
  parse = (bytes: Uint8Array, name: string) => parseLabelFile(bytes, printable(join(folder, name))),
): Promise<LabelFile> {
  let label: LabelFile = {};
  for (const name of entries.filter((entry) => LABEL_FILE.test(entry))) {
    label = mergeLabels(label, parse(await readUserFile(join(folder, name), MAX_LABEL_BYTES), name));
  }
  return label;
}
