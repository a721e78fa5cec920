// Reads the options object of a public function. JavaScript callers have no compiler to tell them of a misspelt key.
import { asBytes, hasMethods, isRecord, kindOf, listOf } from './arguments.ts';
import { invalidInput } from './errors.ts';
import { editDistance, nearest, nearMatch } from './nearest.ts';
import { quoted } from './printable.ts';

/** Letter case, spaces, hyphens and underscores make no difference in a key or a keyword. */
export function fold(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, '');
}

/**
 * Sorts an object's keys into the `known` ones and the rest. Letter case, hyphens and underscores make no difference,
 * and a key whose value is `null` or `undefined` counts as absent.
 */
export function sortKeys<Key extends string>(
  given: Record<string, unknown>,
  known: readonly Key[],
): { values: Partial<Record<Key, unknown>>; unknown: string[] } {
  const values: Partial<Record<Key, unknown>> = {};
  const unknown: string[] = [];
  // By name first, which also finds the getters of a class.
  for (const key of known) if (given[key] !== undefined && given[key] !== null) values[key] = given[key];
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined || value === null || known.includes(key as Key)) continue;
    const meant = known.find((candidate) => fold(candidate) === fold(key));
    if (meant !== undefined && values[meant] === undefined) values[meant] = value;
    else unknown.push(key);
  }
  return { values, unknown };
}

/** The known key that `key` is a slip of the fingers for. Short keys are too near other words to tell. */
export function misspelt(key: string, known: readonly string[]): string | undefined {
  const meant = nearest(key, known);
  if (meant === undefined || meant.length < 5) return undefined;
  return editDistance(fold(key).slice(0, 64), fold(meant)) <= (meant.length < 8 ? 1 : 2) ? meant : undefined;
}

/** A flag may come from an environment variable, where "false" is text and so would count as true. */
export function isOn(flag: unknown): boolean {
  return Boolean(flag) && !(typeof flag === 'string' && /^(false|no|off|0)$/i.test(flag.trim()));
}

const warned = new Set<string>();

/** Tells the programmer, once. It is no error, since a program may pass a larger object of its own, and work. */
export function warnProgrammer(message: string): void {
  if (warned.has(message) || warned.size >= 100) return;
  warned.add(message);
  const { process, console } = globalThis as {
    process?: { emitWarning?: (message: string, type: string) => void };
    console: { warn: (message: string) => void };
  };
  if (process?.emitWarning) process.emitWarning(message, 'NuskitWarning');
  else console.warn(`nuskit: ${message}`);
}

/** For an object that is used as it is, so that only its exact keys count. */
export function warnOfUnknownKeys(name: string, given: object, known: readonly string[]): void {
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined || known.includes(key)) continue;
    const meant = nearMatch(key, known);
    const advice = meant === undefined ? `Its options are ${known.join(', ')}.` : `The nearest is ${meant}.`;
    warnProgrammer(`${name} has no option ${quoted(key)}, and ignored it. ${advice}`);
  }
}

/** How to name a kind of value in an error, and how to read one. `read` gives `undefined` for what cannot be one. */
export type Kind = readonly [expected: string, read: (value: unknown) => unknown];

function isSignal(value: unknown): boolean {
  return isRecord(value) && typeof value.aborted === 'boolean' && hasMethods(value, 'addEventListener');
}

function asNumber(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof number === 'number' && !Number.isNaN(number) ? number : undefined;
}

function asMilliseconds(value: unknown): number | undefined {
  const ms = asNumber(value);
  // Timers fire at once when they are set for longer.
  return ms !== undefined && ms >= 0 ? Math.min(ms, 2 ** 31 - 1) : undefined;
}

const KINDS = {
  text: ['text', (value) => (typeof value === 'string' ? value : undefined)],
  /** Such as an adapter, which may be given as `1` for `hci1`. */
  name: ['text', (value) => (typeof value === 'string' || typeof value === 'number' ? String(value) : undefined)],
  texts: ['a list of texts', (value) => [listOf(value)].find((list) => list.every((item) => typeof item === 'string'))],
  flag: ['true or false', isOn],
  number: ['a number', asNumber],
  milliseconds: ['a number of milliseconds', asMilliseconds],
  bytes: ['bytes, such as a Uint8Array', asBytes],
  signal: ['an AbortSignal', (value) => (isSignal(value) ? value : undefined)],
  callback: ['a function', (value) => (typeof value === 'function' ? value : undefined)],
  object: ['an object', (value) => (isRecord(value) ? value : undefined)],
  list: ['a list', listOf],
  /** Checked where it is used. */
  any: ['anything', (value) => value],
} satisfies Record<string, Kind>;

export function oneOf(words: readonly string[]): Kind {
  const read = (value: unknown): unknown => words.find((word) => word === String(value).toLowerCase());
  return [`one of ${words.join(', ')}`, read];
}

/** The kind of each option. Every option must be listed, so the compiler points out one that was forgotten. */
export type OptionKinds<Options> = Readonly<Record<keyof Options & string, keyof typeof KINDS | Kind>>;

/** The options of the public function `name`. A value of the wrong kind is refused, and an unknown key is warned of. */
export function readOptions<Options extends object>(
  name: string,
  given: Options | undefined,
  kinds: NoInfer<OptionKinds<Options>>,
): Options {
  const loose: unknown = isSignal(given) ? { signal: given } : (given ?? {});
  const known = Object.keys(kinds) as (keyof Options & string)[];
  if (!isRecord(loose)) {
    warnProgrammer(`${name} takes its options as an object, and ignored ${kindOf(loose)}.`);
    return {} as Options;
  }
  const { values, unknown } = sortKeys(loose, known);
  warnOfUnknownKeys(name, Object.fromEntries(unknown.map((key) => [key, true])), known);
  const options = Object.entries(values).flatMap(([key, value]) => {
    const kind: keyof typeof KINDS | Kind = kinds[key as keyof typeof kinds];
    const [expected, read] = typeof kind === 'string' ? KINDS[kind] : kind;
    // As `wanted && callback` gives.
    if (value === false && kind !== 'flag' && kind !== 'any') return [];
    const option: unknown = read(value);
    // The options may be an instance of a class, whose methods need their `this`.
    if (option !== undefined) return [[key, kind === 'callback' ? (option as () => void).bind(loose) : option]];
    throw invalidInput(`The option ${key} of ${name} must be ${expected}.`, `It is ${kindOf(value)} now.`);
  });
  return Object.fromEntries(options) as Options;
}

/** For a function whose only option is `signal`. */
export function signalOf(name: string, options: { signal?: AbortSignal } | undefined): AbortSignal | undefined {
  return options === undefined ? undefined : readOptions(name, options, { signal: 'signal' }).signal;
}
