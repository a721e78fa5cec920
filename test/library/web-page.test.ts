// The parts of the web page that need no browser.
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { normaliseSetupCode, NuskitError } from '@nuskit/protocol';
import { setupProblems } from '../../packages/client/src/device/setup.ts';
import { Bookmark } from '../../packages/client/src/web/page/bookmark.ts';
import { loadSettings } from '../../packages/client/src/web/page/branding.ts';
import { readCredential } from '../../packages/client/src/web/page/credential-file.ts';
import { readNumber, spellNumber } from '../../packages/client/src/web/page/typed-number.ts';
import { adviceFor, adviceOnAnswers, inOwnersWords } from '../../packages/client/src/web/page/wording.ts';

describe('a number field', () => {
  it.each([
    ['2,5', 'en', 2.5],
    ['2.5', 'de', 2.5],
    ['\u22120,125', 'de', -0.125],
    ['1.250', 'en', 1.25],
    ['1,250', 'en', /two ways/],
    ['1,250', 'de', /two ways/],
    ['1.250', 'de', /two ways/],
    ['1.250,5', 'de', /not a number/],
    ['2 5', 'en', /not a number/],
    ['0x10', 'en', /not a number/],
    ['-', 'en', /not a number/],
    ['12345678901234567890', 'en', /too many digits/],
  ])('reads %s in %s as %s', (typed, locale, expected) => {
    const read = readNumber(typed, locale);
    if (typeof expected === 'number') expect(read).toBe(expected);
    else expect(read.message).toMatch(expected);
  });

  it('reads back each number that it offers', () => {
    const numbers = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => Number(`${digits}e-${places}`));
    const check = (value, locale) => void expect(readNumber(spellNumber(value), locale)).toBe(value);
    fc.assert(fc.property(numbers, fc.constantFrom('en', 'de'), check), { examples: [[1.234, 'de']] });
  });
});

describe('a file for 802.1X', () => {
  // The first bytes of each format, as OpenSSL writes them.
  const der = (start) => Buffer.from(start.replaceAll(' ', '').padEnd(96, '0'), 'hex');
  const [CERTIFICATE, KEY] = [der('30820310 308201f8 a003020102'), der('308204be 020100 300d0609')];
  const [PKCS7, PKCS12] = [der('30820341 06092a864886f70d010702'), der('308209cf 020103 30820985')];
  const pem = (label, bytes) => `-----BEGIN ${label}-----\r\n${bytes.toString('base64')}\r\n-----END ${label}-----\r\n`;
  const read = (field, name, content) => readCredential(new File([content], name), field);

  it.each([
    ['caCertificate', 'ca.p12', PKCS12, /"ca.p12" is a PKCS#12 bundle/],
    ['caCertificate', 'ca.cer', PKCS7, /PKCS#7 bundle/],
    ['caCertificate', 'java.der', der('3080 020103 3080'), /PKCS#12/],
    ['caCertificate', 'ca.pem', pem('PKCS7', PKCS7), /PKCS#7/],
    ['caCertificate', 'windows.cer', pem('CERTIFICATE', PKCS7), /PKCS#7/],
    ['caCertificate', 'bare.P7B', PKCS7.toString('base64'), /PKCS#7/],
    ['caCertificate', 'ca.der', KEY, /is a private key/],
    ['clientCertificate', 'me.pfx', PKCS12, /PKCS#12/],
    ['privateKey', 'me.pfx', PKCS12, /PKCS#12/],
    ['privateKey', 'me.der', CERTIFICATE, /is a certificate/],
    ['caCertificate', 'big.pem', 'A'.repeat(50_000), /cannot be used/],
  ])('refuses as %s the file %s', async (field, name, content, message) => {
    expect(await read(field, name, content)).toMatchObject({ field, message: expect.stringMatching(message) });
  });

  it.each([
    ['caCertificate', 'ca.der', CERTIFICATE],
    ['caCertificate', 'misnamed.p7b', pem('CERTIFICATE', CERTIFICATE)],
    ['privateKey', 'key.der', KEY],
    ['privateKey', 'encrypted.der', der('3082052d 3057 06092a864886f70d01050d')],
    ['privateKey', 'both.pem', pem('CERTIFICATE', CERTIFICATE) + pem('PRIVATE KEY', KEY)],
  ])('takes as %s the file %s', async (field, name, content) => {
    expect(await read(field, name, content)).toEqual(new Uint8Array(Buffer.from(content)));
  });
});

describe('page.json', () => {
  it.each([
    [403, '{}', /error 403/],
    [404, 'Not found', /error 404/],
    [429, '', /error 429/],
    [503, '', /error 503/],
    [200, '\n<!doctype html>', /a web page/],
    [200, '', /not JSON/],
  ])('stops the page when the host answers %i %j', async (status, body, message) => {
    vi.stubGlobal('fetch', async () => new Response(body, { status }));
    await expect(loadSettings()).rejects.toThrow(message);
  });
});

describe('the bookmark', () => {
  const label = { name: 'pump', code: '7K3M9XQD' };
  function storageOf(items = new Map()) {
    const storage = {
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, text) => items.set(key, text),
      removeItem: (key) => items.delete(key),
    };
    return { items, storage: () => storage };
  }

  it('opens what version 1 stored, for its own folder and for an hour', () => {
    const clock = vi.spyOn(Date, 'now').mockReturnValue(5000);
    onTestFinished(() => clock.mockRestore());
    const join = { requestId: 'a'.repeat(32), answersId: 'b'.repeat(32), deviceId: '1', deviceName: 'p', network: 'n' };
    const place = { label, nextLabel: label, answers: { room: 'Cellar', depth: 2.5, reports: true }, join };
    const { items, storage } = storageOf(new Map([['nuskit /a/', JSON.stringify({ version: 1, savedAt: 0, place })]]));
    expect(new Bookmark(storage, '/b/').place).toEqual({});
    expect(new Bookmark(storage, '/a/').place).toEqual(place);
    clock.mockReturnValue(5000 + 3_600_000);
    expect([new Bookmark(storage, '/a/').place, items.size]).toEqual([{}, 0]);
  });

  it.each(['{', '{"version":2}', 'null'])('starts afresh from %s', (text) => {
    expect(new Bookmark(storageOf(new Map([['nuskit /', text]])).storage, '/').place).toEqual({});
  });

  it('works from memory where storage is blocked', () => {
    const bookmark = new Bookmark(() => {
      throw new DOMException('Denied.', 'SecurityError');
    });
    bookmark.update({ label });
    expect(bookmark.place).toEqual({ label });
  });
});

describe('the wording', () => {
  const said = ({ message, hint }) => `${message} ${hint}`;
  const failure = (code, details, hint = 'Pass --country.') => new NuskitError(code, 'It failed.', hint, { details });

  it.each([failure('network-not-found', {}), failure('radio-blocked', { blockedBy: 'country' })])(
    'offers a country for $code only where one is allowed',
    (error) => {
      expect(adviceFor(error, ['country']).hint).toMatch(/choose .* country/i);
      expect(adviceFor(error, ['hostname']).hint).not.toMatch(/country/);
    },
  );

  it('passes on no flag and no command', () => {
    expect(adviceFor(failure('timeout')).hint).not.toMatch(/--/);
    expect(adviceFor(failure('timeout', {}, 'Run `nuskit status`.')).hint).not.toMatch(/nuskit/);
  });

  it.each([
    ['', /^Enter the setup code/],
    ['7K3', /too short/],
    ['7'.repeat(40), /not a setup code/],
    ['7K3M-9XQ!', /not a setup code/],
  ])('explains the code %j', async (code, expected) => {
    expect(await (async () => normaliseSetupCode(code))().catch((error) => said(adviceFor(error)))).toMatch(expected);
  });

  it.each([
    [{ password: 'short' }, /too short.*8 characters/],
    [{ password: 'x'.repeat(70) }, /too long/],
    [{ password: 'x'.repeat(200), security: 'wpa3' }, /too long/],
    [{ password: 'correct\0horse' }, /hidden character/],
    [{ ssid: 'x'.repeat(33) }, /too long for a network/],
  ])('counts no bytes for the setup %#', (setup, expected) => {
    const [problem] = setupProblems({ ssid: 'Home', security: 'wpa2', password: 'correct horse', ...setup });
    expect(said(inOwnersWords(problem))).toMatch(expected);
    expect(said(inOwnersWords(problem))).not.toMatch(/byte|hex|SSID|NUL/);
  });

  it('does not blame the answers on a network with no internet', () => {
    expect(adviceOnAnswers(failure('method-failed'), 'limited').hint).toMatch(/no internet/);
  });
});
