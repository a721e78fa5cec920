import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromHex, toHex, utf8 } from '../src/primitives/bytes.ts';
import { decodeImprovPacket, decodeImprovStrings, encodeImprovPacket, encodeImprovStrings } from '../src/improv.ts';

const packets = fc.record({ command: fc.nat(255), data: fc.uint8Array({ maxLength: 255, size: 'max' }) });

it("writes the specification's examples", () => {
  expect(toHex(encodeImprovPacket({ command: 2, data: new Uint8Array(0) }))).toBe('020002');
  const data = encodeImprovStrings(['MyWirelessAP', 'mysecurepassword'].map(utf8));
  expect(toHex(encodeImprovPacket({ command: 1, data }))).toMatch(/^011e0c4d79\w{20}106d79\w{28}\w\w$/);
});

it('reads back a whole packet, and waits for the rest of a part', () => {
  fc.assert(
    fc.property(packets, fc.nat(), (packet, cut) => {
      const bytes = encodeImprovPacket(packet);
      expect(decodeImprovPacket(bytes)).toEqual(packet);
      expect(decodeImprovPacket(bytes.subarray(0, cut % bytes.length))).toBe('incomplete');
      expect(decodeImprovPacket(Uint8Array.of(...bytes, cut))).toBe('invalid');
    }),
  );
});

it('takes no packet in which one byte has changed', () => {
  fc.assert(
    fc.property(packets, fc.nat(), fc.integer({ min: 1, max: 255 }), (packet, at, change) => {
      const bytes = encodeImprovPacket(packet);
      bytes[at % bytes.length] += change;
      expect(decodeImprovPacket(bytes)).toBeTypeOf('string');
    }),
  );
});

it('reads strings only from bytes that they fill exactly', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array()), fc.uint8Array({ max: 4 }), (strings, noise) => {
      expect(decodeImprovStrings(encodeImprovStrings(strings))).toEqual(strings);
      const read = decodeImprovStrings(noise);
      if (read) expect(encodeImprovStrings(read)).toEqual(noise);
    }),
  );
  expect(decodeImprovStrings(fromHex('0341'))).toBeUndefined();
});

it('refuses what one length byte cannot count', () => {
  expect(() => encodeImprovPacket({ command: 1, data: new Uint8Array(256) })).toThrow(RangeError);
});
