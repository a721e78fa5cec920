import { isRecord, NuskitError, toNuskitError } from '@nuskit/protocol';

/** Shorter values are no secrets, and hiding them would garble ordinary words. */
const SHORTEST_SECRET = 4;
/** From this length on, a value is hidden inside a longer word too. */
const LONG_SECRET = 8;

/** Each text in `value`, line by line, in the forms that a program may print it in, and with the key that holds it. */
function* textsIn(value: unknown, key: string): Generator<[text: string, key: string]> {
  if (Array.isArray(value)) for (const item of value) yield* textsIn(item, key);
  else if (typeof value === 'string' || typeof value === 'number') {
    for (const line of String(value)
      .split('\n')
      .map((untrimmed) => untrimmed.trim())) {
      if (line.length < SHORTEST_SECRET) continue;
      for (const form of new Set([line, JSON.stringify(line).slice(1, -1), encodeURIComponent(line)]))
        yield [form, key];
    }
  } else if (isRecord(value) && !(value instanceof Uint8Array)) {
    for (const [inner, field] of Object.entries(value)) yield* textsIn(field, inner);
  }
}

/** A method's error may repeat its input. This puts `<token>` where the value of the key `token` stood. */
export function withoutInputs(thrown: unknown, inputs: unknown): NuskitError {
  const { code, message, hint } = toNuskitError(thrown);
  const texts = [...textsIn(inputs, 'input')].sort(([one], [other]) => other.length - one.length);
  const hide = (words: string): string =>
    texts.reduce((shown, [text, key]) => {
      const placeholder = (): string => `<${key}>`;
      if (text.length >= LONG_SECRET) return shown.replaceAll(text, placeholder);
      const escaped = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
      return shown.replace(new RegExp(`(?<![\\w<])${escaped}(?![\\w>])`, 'g'), placeholder);
    }, words);
  return NuskitError.from({ code, message: hide(message), hint: hide(hint) });
}
