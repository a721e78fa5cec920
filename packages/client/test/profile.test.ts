import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { utf8 } from '@nuskit/protocol';
import { scratch } from '../../../test/support/commands.ts';
import { failureOf, SSH_KEY } from '../../../test/support/world.ts';
import { readProfile } from '../src/input/profile.ts';

const read = (content, files, environment = {}) =>
  readProfile(join(scratch({ 'p.yaml': content, ...files }), 'p.yaml'), { env: environment });
const utf16 = (text) => Buffer.from(text, 'utf16le');
const PEM = readFileSync(join(import.meta.dirname, 'fixtures/credentials/root.pem'), 'utf8');
const CLEAN = 'hostname: pole-7\nsetClock: true\nwifi:\n  ssid: Café\n  password: grüße-2024\n';
const MEANING = { hostname: 'pole-7', setClock: true, ssid: 'Café', password: 'grüße-2024' };

describe('a profile', () => {
  it.each([
    '00123456',
    '1e5',
    'yes',
    'null',
    '~',
    '0x1F',
    '1.10',
    '2024-01-01',
    'ab$HOME!cd9',
    '${HOME}',
    'a#b',
    "it's-my-key",
  ])('keeps the password %s as those characters', async (password) =>
    expect((await read(`ssid: a\npassword: ${password}  # a comment\n`)).password).toBe(password),
  );

  it.each([
    ['{"password": "a // b /* c */"}', 'a // b /* c */'],
    ['{password: abc //def\n}', 'abc //def'],
    ['password: ’tis the season', '’tis the season'],
    ['password: the “best” one', 'the “best” one'],
    ["password: '“quoted”'", '“quoted”'],
  ])('finds no comment and no quotes to remove in %j', async (content, password) =>
    expect((await read(content)).password).toBe(password),
  );

  it('takes values as routers and people write them', async () => {
    const content = `security: WPA2-Personal
country: united kingdom #home
timezone: America/New York
user: pi
enterprise: { domain: [a.example.com, b.example.net] }
ipv4: { address: 10.1.0.5, netmask: 255.255.252.0, dns: 9.9.9.9; }`;
    expect(await read(content)).toMatchObject({
      security: 'wpa2',
      country: 'GB',
      timezone: 'America/New_York',
      user: 'pi',
      enterprise: { domain: 'a.example.com;b.example.net' },
      ipv4: { address: '10.1.0.5/22', dns: ['9.9.9.9'] },
    });
  });

  it('keeps a number in JSON as it was written', async () => {
    expect(await read('{"ssid": 1.50, "password": 1e5, "hostname": null}')).toEqual({ ssid: '1.50', password: '1e5' });
  });

  it.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['UTF-16 with no mark', utf16(CLEAN)],
    ['big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['other letter cases', 'HostName: pole-7\nset_clock: Yes\nWi-Fi:\n  SSID: Café\n  PASSWORD: grüße-2024'],
    ['no wifi section', 'version: 1\n\nhostname: pole-7\nset clock: on\nssid: Café\npassword: grüße-2024\n'],
    ['JSON with tabs', JSON.stringify(MEANING, undefined, '\t')],
    ['comments in JSON', `// mine\n${JSON.stringify(MEANING, undefined, 1).replaceAll(',', ', // it\'s "so": a\n')}`],
    ['a block comment in JSON', JSON.stringify(MEANING).replace('{', '{/* "ssid": "old",\n*/').replace('}', ',}')],
    ['comments with two hashes', CLEAN.replaceAll('\n', '  ## a comment\n')],
    ['a comment close to a keyword', CLEAN.replace('true', 'true #always')],
    ['a no-break space after each key', CLEAN.replaceAll(': ', ':\u00a0')],
    ["Markdown's fences", `\`\`\`yaml\n${CLEAN}\`\`\`\n`],
    ['no-break spaces to indent', `${CLEAN.replaceAll('  ', '\u00a0\u00a0')}standby:\n`],
  ])('means the same with %s', async (_, content) => expect(await read(content)).toEqual(MEANING));

  it('reads any text that JSON can hold', () =>
    fc.assert(
      fc.asyncProperty(fc.string({ unit: 'binary' }), async (password) => {
        expect((await read(JSON.stringify({ password }))).password).toBe(password);
      }),
      { numRuns: 60 },
    ));

  it('takes secrets from the environment, and files from beside itself', async () => {
    const content = `wifi:
  ssidHex: 43 61 66 e9
  password: { env: SECRET }
  enterprise: { method: PEAP, identity: me, caCertificate: ca.pem }
  ipv4: { address: 10.0.0.5/24, dns: "9.9.9.9, 1.1.1.1" }
standby:
  - { ssid: Site, priority: 3 }
sshKeys: [keys.pub, ${SSH_KEY}]`;
    const files = {
      'ca.pem': utf16(`\ufeffBag Attributes\r\n${PEM.replaceAll('\n', '\r\n')}`),
      'keys.pub': `# mine\r\n${SSH_KEY}\r\n`,
    };
    expect(await read(content, files, { SECRET: 'hunter2' })).toEqual({
      ssid: Uint8Array.of(0x43, 0x61, 0x66, 0xe9),
      password: 'hunter2',
      enterprise: { method: 'peap', identity: 'me', caCertificate: utf8(PEM) },
      ipv4: { address: '10.0.0.5/24', dns: ['9.9.9.9', '1.1.1.1'] },
      standby: [{ ssid: 'Site', priority: 3 }],
      sshKeys: [SSH_KEY, SSH_KEY],
    });
  });

  it.each([
    ['wifi:\n  ssid: a\n  pasword: hunter2', /line 3: unknown key "pasword". The nearest known key is "password"/],
    ['ssid: a\nSSID: b', /line 2: ssid is given twice/],
    ['hidden: maybe\nhostname: -x', /line 1: hidden must be true or false.*\n.*line 2: "-x" is not a hostname/],
    ['password: &hunter2 x', /line 1: .*quotes/],
    ['password: !hunter2', /line 1: .*quotes/],
    ['password: *hunter2', /line 1: .*quotes/],
    ['password: @hunter2', /line 1: .*quotes/],
    ['password: {hunter2}', /line 1: .*quotes/],
    ['password: [hunter2]', /line 1: .*quotes/],
    ['password: hunter2: x', /line 1: .*quotes/],
    ['password: #hunter2', /line 1: # starts a comment/],
    ['password: my #hunter2', /line 1: # starts a comment/],
    ['ssid: a\npassword: ##hunter2', /line 2: # starts a comment/],
    ['password: hunter2 ###9', /line 1: # starts a comment/],
    ['standby:\n  - ssid: Flat ##2', /line 2: # starts a comment/],
    ...['“”', '“"', '””', '„“', '«»', '»«', '‘’', '’’', '‚‘', '「」', '"”', "'’"].map(([open, close]) => [
      `ssid: a\npassword: ${open}hunter2${close}\nhostname: "a"`,
      /line 2: the value is in curly quotes/,
    ]),
    ['password: “my # hunter2”', /line 1: .*curly quotes/],
    ['password: ‘my # hunter2’', /line 1: .*curly quotes/],
    ['password: hunter2”', /line 1: .*curly quotes/],
    ['ssid: "a”\npassword: “hunter2"', /line 1: .*curly quotes/],
    ['{“password”: "hunter2"}', /line 1: .*curly quotes/],
    ['user: Pi Admin', /line 1: "Pi Admin" is not a user name/],
    ['ipv4: { address: 10.0.0.5/255.0.255.0 }', /line 1: The subnet mask is not valid/],
    ['ipv4: { address: 10.0.0.5/24, netmask: 255.255.0.0 }', /prefix length 24, but its mask means 16/],
    ['<?xml version="1.0"?>\n<keyMaterial>hunter2</keyMaterial>', /line 1: this is XML/],
    ['network: Home', /unknown key "network"/],
    ['password: "C:\\hunter2"', /backslash/],
    ['wifi:\n  password: hunter2\n    hidden', /line 2: .*next line/],
    ['password:hunter2', /line 1: /],
    ['password: { env: UNSET }', /"UNSET" is not set/],
    ['wifi:\n\tssid: a', /line 2: a tab/],
    ['sshKeys: id', /is a private key/],
    ['', /the file is empty/],
    ['// mine\nssid: a', /line 1: .*A comment starts with #/],
    ['/* mine\n*/ {"ssid": "a",\n"pasword": "hunter2"}', /line 3: unknown key/],
    ['version: 2', /newer nuskit/],
    [Buffer.from('ssid: a\npassword: grüße-hunter2', 'latin1'), /line 2: .*UTF-8/],
    [`a: ${'['.repeat(100_000)}`, /line 1: /],
    [`ssid: a\nstandby:\n  ${'? - '.repeat(20_000)}x\nhidden: yes`, /line 3: this is nested deeper than 16/],
    [`hostname: ${'x'.repeat(100_000)}`, /^.{1,900} is not a hostname/],
    ['x: 1\n'.repeat(50_000), /line 20: unknown key "x"[^\n]*$/],
    ['#'.repeat(300_000), /over the limit of 256 KiB/],
    [Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 9, 9, 9, 0, 0]), /not text/],
  ])('refuses case %#, and says where without the secret', async (content, why) => {
    const { code, message, hint } = await failureOf(
      read(content, { id: '-----BEGIN OPENSSH PRIVATE KEY-----\nhunter2' }),
    );
    expect([code, message]).toEqual(['invalid-input', expect.stringMatching(why)]);
    expect(message + hint).not.toContain('hunter2');
  });
});
