import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as protocol from '@nuskit/protocol';
import { seededBytes } from '../../../test/support/world.ts';

const invalid = expect.objectContaining({ code: 'invalid-input' });

describe('setup codes', () => {
  it.each(['10K3-M9XQ', '10k3m9xq', ' io k3\tm9xq\r\n', 'LOK3–M9XQ', '１０Ｋ３M9XQ'])('reads %j', (typed) =>
    expect(protocol.normaliseSetupCode(typed)).toBe('10K3M9XQ'),
  );

  it.each(['', '7K3M-9XQ', '7K3M-9XQU', '7K3M_9XQD', 'A'.repeat(33)])('refuses %j', (typed) =>
    expect(() => protocol.normaliseSetupCode(typed)).toThrow(invalid),
  );

  it.each(['12345678', '87654321', '1234567890', '00000000', 'abcdefgh', 'ABCD-ABCD', '11112222', 'password'])(
    'will not give a device the code %s',
    (typed) => expect(() => protocol.checkNewSetupCode(typed)).toThrow(/too easy/),
  );

  it('makes codes that it accepts, from the whole alphabet', () => {
    const random = seededBytes(1);
    const codes = Array.from({ length: 300 }, () => protocol.generateSetupCode(random));
    for (const code of codes) expect(protocol.checkNewSetupCode(protocol.formatSetupCode(code))).toBe(code);
    expect(new Set(codes.join('')).size).toBe(32);
  });
});

describe('text from devices', () => {
  it('never keeps a control character or a direction mark', () =>
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (text) => {
        expect(protocol.printable(`${text}\x1b[2J\u009b\u202e`)).not.toMatch(/[\p{Cc}\u202e]/u);
      }),
    ));

  it('shows an SSID readably, whatever its bytes', () => {
    expect(protocol.ssidText(protocol.utf8('客厅'))).toBe('客厅');
    expect(protocol.ssidText(protocol.fromHex('436166e9'))).toBe('Caf\\xe9');
    expect(protocol.ssidText(protocol.fromHex('e5aea2e58e41'))).toBe('客\\xe5\\x8eA');
  });
});

describe('label links', () => {
  it('carry any name, on their own or on a page', () =>
    fc.assert(
      fc.property(
        fc.string({ unit: 'grapheme', minLength: 1 }),
        fc.constantFrom(undefined, 'https://example.com/a?b#c'),
        (name, page) => {
          const link = protocol.formatLabelLink({ name, code: '7K3M9XQD' }, page);
          expect(protocol.isLabelLink(link)).toBe(true);
          expect(protocol.parseLabelLink(`${link}\r\n`)).toEqual({ name, code: '7K3M9XQD' });
        },
      ),
    ));

  it('are refused without repeating their code', () => {
    expect(() => protocol.parseLabelLink('nuskit:#code=7K3M-9XQD')).toThrow(/^The label's link has no device name.$/);
  });
});

describe('UDP addresses', () => {
  it('give the packet size of their MTU', () => {
    expect(protocol.parseUdpAddress('udp://[::1]:7000?mtu=23')).toEqual({ host: '::1', port: 7000, maxPacketSize: 20 });
  });

  it.each([
    'udp://host',
    'tcp://host:1',
    'udp://host:99999',
    'udp://host:1?mtu=22',
    'udp://host:1?mtu=x',
    'udp://host:1?mut=23',
  ])('refuse %s', (text) => expect(() => protocol.parseUdpAddress(text)).toThrow(invalid));
});

it('knows its own version', () => {
  expect(protocol.VERSION).toBe(
    JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')).version,
  );
});
