// The parts that the readers of profiles and configuration are put together from.
import { fold, nearMatch, NuskitError, quoted } from '@nuskit/protocol';
import type { Reader } from './document.ts';

const MAX_KEYS = 200;

export { fold };

/** Text, exactly as typed. */
export const text: Reader<string> = (value, name, complain) => {
  if (value.kind === 'text' && value.doubt === undefined) return value.text;
  const notText = `${name} must be text. If it starts with [ or {, or holds a colon, put it in 'single quotes'`;
  complain(value.line, (value.kind === 'text' ? value.doubt : undefined) ?? notText);
  return undefined;
};

/** Passes what `reader` gives through `convert`. A `NuskitError` that it throws becomes a complaint about the line. */
export function refined<From, To>(reader: Reader<From>, convert: (value: From) => To): Reader<To> {
  return (value, name, complain) => {
    const read = reader(value, name, complain);
    try {
      return read === undefined ? undefined : convert(read);
    } catch (error) {
      if (!(error instanceof NuskitError)) throw error;
      complain(value.line, `${error.message} ${error.hint}`);
      return undefined;
    }
  };
}

/** For a whole file, which a failed save or export may have left with nothing in it. */
export function notEmpty<T>(reader: Reader<T>): Reader<T> {
  return (value, name, complain) => {
    if (value.kind !== 'empty') return reader(value, name, complain);
    complain(value.line, `${name} is empty`);
    return undefined;
  };
}

function scalar<T>(expected: string, parse: (typed: string) => T | undefined): Reader<T> {
  return (value, name, complain) => {
    const parsed = value.kind === 'text' ? parse(value.text.trim()) : undefined;
    const doubt = value.kind === 'text' ? value.doubt : undefined;
    if (parsed === undefined) complain(value.line, doubt ?? `${name} must be ${expected}`);
    return parsed;
  };
}

export const flag: Reader<boolean> = scalar('true or false', (typed) => {
  if (/^(true|yes|y|on|1)$/i.test(typed)) return true;
  return /^(false|no|n|off|0)$/i.test(typed) ? false : undefined;
});

export function integer(least: number, most: number): Reader<number> {
  return scalar(`a whole number from ${least} to ${most}`, (typed) => {
    const number = /^[-+]?\d+(\.0+)?$/.test(typed) ? Number(typed) : NaN;
    return number >= least && number <= most ? number : undefined;
  });
}

export function oneOf<const Word extends string>(words: readonly Word[]): Reader<Word> {
  return scalar(`one of ${words.join(', ')}`, (typed) => words.find((word) => fold(word) === fold(typed)));
}

/** A list. One item may stand alone, without the dash. */
export function list<T>(item: Reader<T>): Reader<T[]> {
  return (value, name, complain) =>
    (value.kind === 'list' ? value.items : [value])
      .filter((entry) => entry.kind !== 'empty')
      .map((entry) => item(entry, name, complain))
      .filter((read) => read !== undefined);
}

export type Fields<Shape> = { [Key in keyof Shape]?: Shape[Key] extends Reader<infer T> ? T : never };

/** Known keys, all optional. A key with no value counts as absent, and an unknown one is named, with a known one that is near. */
export function section<Shape extends Record<string, Reader<unknown>>>(shape: Shape): Reader<Fields<Shape>> {
  const known = new Map(Object.entries(shape).map(([key, reader]) => [fold(key), { key, reader }]));
  return (value, name, complain) => {
    if (value.kind === 'empty') return {};
    if (value.kind !== 'section') {
      complain(value.line, `${name} must hold lines like "${Object.keys(shape)[0] ?? 'key'}: value"`);
      return undefined;
    }
    const fields: Record<string, unknown> = {};
    const seen = new Set<string>();
    // With so many, one is sure to be unknown or repeated, and to look for the nearest key of each would take long.
    for (const entry of value.entries.slice(0, MAX_KEYS)) {
      const field = known.get(fold(entry.key));
      if (!field) {
        const suggestion = nearMatch(entry.key, Object.keys(shape));
        const advice =
          suggestion === undefined
            ? `The keys here are ${Object.keys(shape).join(', ')}`
            : `The nearest known key is "${suggestion}"`;
        complain(entry.line, `unknown key ${quoted(entry.key.slice(0, 40))}. ${advice}`);
      } else if (seen.has(field.key)) {
        complain(entry.line, `${field.key} is given twice`);
      } else {
        seen.add(field.key);
        const read = entry.value.kind === 'empty' ? undefined : field.reader(entry.value, field.key, complain);
        if (read !== undefined) fields[field.key] = read;
      }
    }
    return fields as Fields<Shape>;
  };
}

/** Keys that the user chooses, kept as typed. */
export function dictionary<T>(item: Reader<T>): Reader<Map<string, T>> {
  return (value, name, complain) => {
    if (value.kind !== 'section') {
      complain(value.line, `${name} must hold lines like "name: value"`);
      return undefined;
    }
    const entries = new Map<string, T>();
    for (const { key, line, value: inner } of value.entries) {
      if (entries.has(key)) complain(line, `${quoted(key)} is given twice`);
      const read = item(inner, key, complain);
      if (read !== undefined) entries.set(key, read);
    }
    return entries;
  };
}
