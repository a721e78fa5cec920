const ODD_BYTES = [
  0x00, 0x09, 0x0a, 0x0d, 0x1b, 0x17, 0x18, 0x1f, 0x20, 0x7f, 0x80, 0xbf, 0xc0, 0xef, 0xf0, 0xf8, 0xff,
];
const ODD_TEXT = [
  ...'"\'\\,;:=#&*!|>%?-[]{}<\n\r\t “”’\u00a0\ufeff\u202e😀',
  ...['__proto__', 'constructor', '\\u', '%zz', '%ff', '1e999', '-1', '4294967296', '- ', ': ', '? ', '---', 'sep='],
].map((text) => Buffer.from(text));

/** A copy of `sample` with a few edits, and at most `maxBytes` long. `next` gives numbers from 0 up to 1. */
export function mutate(sample, { next, maxBytes, samples = [sample] }) {
  const below = (limit) => Math.floor(next() * limit);
  const pick = (items) => items[below(items.length)];
  const sliceOf = (bytes, longest) => {
    const start = below(bytes.length);
    return bytes.subarray(start, start + 1 + below(longest));
  };
  let bytes = Buffer.from(sample);

  for (let edits = 1 + below(1 + below(6)); edits > 0; edits--) {
    const at = below(bytes.length + 1);
    const splice = (removed, ...inserted) =>
      Buffer.concat([bytes.subarray(0, at), ...inserted, bytes.subarray(at + removed)]);
    // Long runs are what find quadratic time and deep recursion. Short ones are likelier, to keep the pace up.
    const run = (unit) => Buffer.alloc(Math.floor(maxBytes ** (next() ** 2)) * Math.sign(unit.length), unit);
    bytes = pick([
      () => splice(1, Buffer.of((bytes[at] ?? 0) ^ (1 << below(8)))),
      () => splice(below(2), Buffer.of(below(256))),
      () => splice(below(2), Buffer.of(pick(ODD_BYTES))),
      () => splice(below(2), pick(ODD_TEXT)),
      () => splice(1 + below(8)),
      () => splice(next() < 0.3 ? bytes.length : 1),
      () => splice(below(8), sliceOf(Buffer.from(pick(samples)), 40)),
      () => splice(0, run(next() < 0.5 || bytes.length === 0 ? pick(ODD_TEXT) : sliceOf(bytes, 12))),
    ])().subarray(0, maxBytes);
  }
  return new Uint8Array(bytes);
}
