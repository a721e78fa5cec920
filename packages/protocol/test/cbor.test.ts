import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeCbor, encodeCbor, fromHex, toHex } from '@nuskit/protocol';

const { value: plainData } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 5 },
    fc.oneof(
      fc.constant(null),
      fc.boolean(),
      fc.maxSafeInteger(),
      fc.double().filter((n) => !Object.is(n, -0)),
    ),
    fc.string({ unit: 'binary' }),
    fc.uint8Array(),
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(
      fc.string().filter((key) => key !== '__proto__'),
      tie('value'),
      { maxKeys: 4, noNullPrototype: true },
    ),
  ),
}));

describe('CBOR', () => {
  it('round-trips plain data', () =>
    fc.assert(
      fc.property(plainData, (value) => void expect(decodeCbor(encodeCbor(value))).toEqual(value)),
      { numRuns: 500 },
    ));

  it('writes plain RFC 8949, with no tags and no undefined', () => {
    const bytes = encodeCbor({ a: 1, gone: undefined, b: [Uint8Array.of(7), 'é', null] });
    expect(toHex(bytes)).toBe('a2616101616283410762c3a9f6');
  });

  it('refuses half a character, which has no UTF-8', () => {
    expect(() => encodeCbor('\ud800')).toThrow(expect.objectContaining({ code: 'invalid-input' }));
  });

  it('gives results that share no memory with the input or with each other', () => {
    const input = encodeCbor({ data: Uint8Array.of(1, 2, 3) });
    const copy = input.slice();
    encodeCbor('something else entirely');
    expect(input).toEqual(copy);
    const decoded = decodeCbor(input);
    input.fill(0);
    expect(decoded).toEqual({ data: Uint8Array.of(1, 2, 3) });
  });

  it.each([
    ['a tag', 'd81c80', /tag/],
    ['an indefinite length', '9f01ff', /indefinite/],
    ['depth 17', `${'81'.repeat(17)}00`, /deeper/],
    ['a repeated key', 'a2616101616102', /repeated/],
    ['the key __proto__', 'a1695f5f70726f746f5f5f00', /reserved/],
    ['a key that is no text', 'a10102', /not text/],
    ['bad UTF-8', '62c328', /UTF-8/],
    ['a count beyond its bytes', '9affffffff00', /too early/],
    ['a huge integer', '1bffffffffffffffff', /53 bits/],
    ['undefined', 'f7', /simple/],
    ['trailing bytes', '0000', /after its end/],
    ['nothing', '', /too early/],
    ['more than 64 KiB', `5a00010000${'00'.repeat(65_536)}`, /64 KiB/],
  ])('refuses %s', (_, hex, why) => expect(() => decodeCbor(fromHex(hex))).toThrow(why));

  it('takes depth 16, and will not send what a peer must refuse', () => {
    const deep = decodeCbor(fromHex(`${'81'.repeat(16)}00`));
    expect(toHex(encodeCbor(deep))).toBe(`${'81'.repeat(16)}00`);
    for (const value of [[deep], new Date(), new Map(), () => 0, new Uint8Array(65_536)]) {
      expect(() => encodeCbor(value)).toThrow(expect.objectContaining({ code: 'invalid-input' }));
    }
  });

  it('meets damaged messages with a value or with protocol-error', () =>
    fc.assert(
      fc.property(plainData, fc.nat(), fc.nat(255), (value, at, byte) => {
        const bytes = encodeCbor(value);
        bytes[at % bytes.length] = byte;
        try {
          encodeCbor(decodeCbor(bytes));
        } catch (error) {
          expect(error.code).toBe('protocol-error');
        }
      }),
      { numRuns: 2000 },
    ));
});
