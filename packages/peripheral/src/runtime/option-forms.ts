// The forms that the agent's options take. Each form reads its value from a program and from the configuration file.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { read, type Reader } from '@nuskit/command';
import { invalidInput, isOn, isRecord, listOf, oneOf, readOptions, type OptionKinds } from '@nuskit/protocol';

export interface Form<T = unknown> {
  /** How a program gives the value. Without this, `startAgent` has no such option. */
  readonly given?: OptionKinds<{ value: T }>['value'];
  /** How the configuration file writes the value. Without this, the file has no such key. */
  readonly written?: Reader<T>;
  /** Refuses a bad value, also from a flag or the environment. Gives a good one in its standard form. */
  check?(value: T): T;
  /** The flags of `nuskit-agent run`, each with its help. */
  readonly flags?: Readonly<Record<string, string>>;
  readonly choices?: readonly string[];
  readonly isRepeatable?: boolean;
}

export type Forms<Options> = { readonly [Key in keyof Options]-?: Form<NonNullable<Options[Key]>> };

/** One part of each form that has that part, by key. */
export function partsOf<Part extends keyof Form>(forms: object, part: Part): Record<string, NonNullable<Form[Part]>> {
  const entries = Object.entries(forms as Record<string, Form>);
  return Object.fromEntries(entries.flatMap(([key, { [part]: value }]) => (value ? [[key, value]] : [])));
}

export function checkEach<Options extends object>(forms: object, options: Options): Options {
  const checked = { ...options } as Record<string, unknown>;
  for (const [key, check] of Object.entries(partsOf(forms, 'check'))) {
    if (checked[key] !== undefined) checked[key] = check(checked[key]);
  }
  return checked as Options;
}

export const flag: Form<boolean> = { given: 'flag', written: read.flag };

export function text(check = (typed: string) => typed): Form<string> {
  return { given: 'text', written: read.refined(read.text, check), check };
}

/** Only the file's value is held to the range. */
export function integer(least: number, most: number): Form<number> {
  return { given: 'number', written: read.integer(least, most) };
}

const isPort = (value: number): boolean => Number.isInteger(value) && value >= 1 && value <= 65_535;

export const ports: Form<readonly number[]> = {
  given: ['a list of ports from 1 to 65535', (value) => [listOf(value).map(Number)].find((all) => all.every(isPort))],
  written: read.list(read.integer(1, 65_535)),
};

export function addresses(parse: (url: string) => unknown): Form<readonly string[]> {
  const check = (url: string): string => (parse(url), url);
  return {
    given: ['a list of addresses', (value) => listOf(value).map(String)],
    written: read.list(read.refined(read.text, check)),
    check: (urls) => urls.map(check),
    isRepeatable: true,
  };
}

export function word<Word extends string>(choices: readonly Word[]): Form<Word> {
  return { given: oneOf(choices), written: read.oneOf(choices), choices };
}

/** Reads whole seconds, and gives milliseconds. */
export function seconds(least: number, most: number): Reader<number> {
  return read.refined(read.integer(least, most), (count) => count * 1000);
}

/** Takes `true` and `false`, or whatever `other` does. */
export function flagOr<T>(other: Reader<T>): Reader<boolean | T> {
  return (value, name, complain) => read.flag(value, name, () => undefined) ?? other(value, name, complain);
}

/** Refuses any other word, since it would count as true, and so leave a way in open at all times. */
export function flagOrMode(modes: readonly string[]): Form {
  const [, readMode] = oneOf(modes);
  const isWord = (value: unknown): boolean => typeof value === 'string' && !/^(true|yes|on|1)$/i.test(value);
  const expected = `true, false or '${modes.join("' or '")}'`;
  return {
    given: [expected, (value) => isOn(value) && (isWord(value) ? readMode(value) : true)],
    written: flagOr(read.oneOf(modes)),
  };
}

export function section<Fields extends object>(name: string, example: string, forms: Forms<Fields>): Form<Fields> {
  const readGiven = (value: unknown): unknown =>
    isRecord(value) ? readOptions(`\`${name}\``, value, partsOf(forms, 'given')) : undefined;
  return {
    given: [`an object such as ${example}`, readGiven],
    written: read.section(partsOf(forms, 'written')) as Reader<Fields>,
    check: (fields) => checkEach(forms, fields),
  };
}

/** Reads a path, which starts from `folder` if it is relative. */
export function pathFrom(folder: string): Reader<string> {
  return read.refined(read.text, (typed) => {
    if (typed.trim() !== '' && !/^~|\0/.test(typed)) return resolve(folder, typed);
    throw invalidInput('This is not a path.', 'Write it in full, from /.');
  });
}

/** Reads a program and its arguments, and adds the program to `programs`. */
export function commandFrom(folder: string, programs: string[]): Reader<string[]> {
  return read.refined(read.list(read.text), ([typed = '', ...args]) => {
    const program = typed.includes('/') ? resolve(folder, typed) : typed;
    if (typed === '' || (/\s/.test(typed) && !existsSync(program)) || [typed, ...args].join().includes('\0')) {
      throw invalidInput('This is not a program, and no shell reads it.', 'Write it like [/usr/bin/blink, --twice].');
    }
    programs.push(program);
    return [program, ...args];
  });
}
