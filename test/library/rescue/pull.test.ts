import { createHash, createPrivateKey, createPublicKey } from 'node:crypto';
import {
  appendFileSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pullFile } from '@nuskit/client';
import { systemClock } from '@nuskit/protocol';
import { describe, expect, it, onTestFinished } from 'vitest';
import { pullOpener } from '../../../packages/peripheral/src/agent/streams/pull.ts';
import { serveStreams } from '../../../packages/peripheral/src/agent/streams/stream-server.ts';
import { openForPull } from '../../../packages/peripheral/src/backends/files/pulling.ts';
import { ROOT, scratch } from '../../support/commands.ts';
import { createWorld, failureOf, seededBytes } from '../../support/world.ts';

const CONTENT = Buffer.from(seededBytes(5)(300_000));
const CREDENTIALS = join(ROOT, 'packages/client/test/fixtures/credentials');
const fixture = (name) => readFileSync(join(CREDENTIALS, name));

/** A device whose folder has these files, and an empty folder to pull into. */
async function bench(files = { data: CONTENT }, { wrap = (opener) => opener, ...parts } = {}) {
  const [folder, here] = [scratch(files), scratch()];
  const streams = async () => serveStreams({ pull: wrap(pullOpener([folder])) });
  const world = await createWorld({ clock: systemClock, link: { mtu: 517 }, streams, ...parts });
  const device = await world.connect();
  onTestFinished(() => device.close().then(world.agent.close));
  const pull = (name = 'data', options) => pullFile(device, name, here, options);
  /** Calls `action` once, when a third of the file is here. */
  const partWay = (action) => {
    let isDue = true;
    return ({ bytes }) => isDue && bytes.done > 100_000 && ((isDue = false), action());
  };
  async function pullAThird() {
    const stop = new AbortController();
    const error = await failureOf(pull('data', { signal: stop.signal, onProgress: partWay(() => stop.abort()) }));
    expect(error.code).toBe('cancelled');
    expect(error.hint).toMatch(/kept in .*data\.nuskit-partial.*goes on from there/);
  }
  const pulled = () => readFileSync(join(here, 'data'));
  return { folder, here, world, device, pull, partWay, pullAThird, pulled };
}

it('fetches a file whole, through a lost link, for its owner alone', async () => {
  const { folder, here, world, pull, partWay, pulled } = await bench();
  const result = await pull('data', { onProgress: partWay(() => world.pairs[0].client.close()) });
  const sha256 = createHash('sha256').update(CONTENT).digest('hex');
  expect(result).toEqual({ path: join(folder, 'data'), file: join(here, 'data'), size: 300_000, sha256, resumedAt: 0 });
  expect([pulled().equals(CONTENT), world.pairs.length, readdirSync(here)]).toEqual([true, 2, ['data']]);
  expect(statSync(result.file).mode & 0o777).toBe(0o600);
});

it('fetches an empty file', async () => {
  const { pull, pulled } = await bench({ data: '' });
  await pull();
  expect(pulled()).toHaveLength(0);
});

describe('a second run', () => {
  it('goes on where the first stopped, also in a file that has grown, and the old file stays until then', async () => {
    const { folder, here, pull, pullAThird, pulled } = await bench();
    writeFileSync(join(here, 'data'), 'old');
    await pullAThird();
    expect(pulled().toString()).toBe('old');
    appendFileSync(join(folder, 'data'), 'more');
    expect((await pull()).resumedAt).toBeGreaterThan(100_000);
    expect(pulled().equals(Buffer.concat([CONTENT, Buffer.from('more')]))).toBe(true);
  });

  it.each([
    ['has changed', Buffer.from(CONTENT).fill(0, 10, 20)],
    ['has shrunk', CONTENT.subarray(0, 50)],
  ])('starts afresh if the file %s', async (_, content) => {
    const { folder, pull, pullAThird, pulled } = await bench();
    await pullAThird();
    writeFileSync(join(folder, 'data'), content);
    expect([(await pull()).resumedAt, pulled().equals(content)]).toEqual([0, true]);
  });
});

it.each([
  ['other bytes than it hashed', { sha256: new Uint8Array(32) }, 'file-corrupt'],
  ['more than it announced', { size: 2 }, 'protocol-error'],
  ['from a byte that was not asked for', { offset: 1 }, 'protocol-error'],
])('leaves nothing if the device sends %s', async (_, lie, code) => {
  const wrap =
    (opener) =>
    async (...request) => {
      const opened = await opener(...request);
      return { ...opened, result: { ...opened.result, ...lie } };
    };
  const { here, pull } = await bench({ data: 'hello' }, { wrap });
  expect([(await failureOf(pull())).code, readdirSync(here)]).toEqual([code, []]);
});

it('reads nothing outside the folders for files', async () => {
  const outside = scratch({ secret: 'hunter2' });
  const { folder, here, pull } = await bench({});
  symlinkSync(join(outside, 'secret'), join(folder, 'soft'));
  symlinkSync(outside, join(folder, 'sub'));
  linkSync(join(outside, 'secret'), join(folder, 'hard'));
  for (const name of [
    join(outside, 'secret'),
    `../${outside.split('/').at(-1)}/secret`,
    'soft',
    'sub/secret',
    'hard',
    'no',
  ]) {
    expect((await failureOf(pull(name))).code, name).toBe('file-refused');
  }
  expect(readdirSync(here)).toEqual([]);
});

it('says why a folder or a link cannot be fetched', async () => {
  const { folder, pull } = await bench({ data: 'hello' });
  mkdirSync(join(folder, 'sub'));
  symlinkSync('data', join(folder, 'soft'));
  for (const name of ['sub', 'soft'])
    expect((await failureOf(pull(name))).message).toMatch(/is a link, .* or is not a regular file/);
});

it('is refused where files are forbidden', async () => {
  const { pull } = await bench(undefined, { forbidden: ['files'] });
  expect((await failureOf(pull())).code).toBe('not-permitted');
});

it('names a place that cannot be written', async () => {
  const { device, here } = await bench();
  for (const file of [join(here, 'no/such'), join(here, 'no/'), '-', join(here, '..', '\0')]) {
    expect((await failureOf(pullFile(device, 'data', file))).code, file).toBe('invalid-input');
  }
});

describe('a private key', () => {
  const [EC, RSA] = ['device.key', 'rsa.key'].map(fixture);
  const der = (pem, options) => createPrivateKey(pem).export({ format: 'der', ...options });
  const names = (pattern) => readdirSync(CREDENTIALS).filter((name) => pattern.test(name));

  async function open(content, has) {
    const [folder, over] = [scratch({ file: content }), new AbortController()];
    onTestFinished(() => over.abort());
    return { folder, ...(await openForPull({ name: 'file', has }, [folder], over.signal)) };
  }

  it.each([
    ...names(/\.(key|p12)$/).map((name) => [name, fixture(name)]),
    ['PKCS#8 in DER', der(RSA, { type: 'pkcs8' })],
    ['PKCS#1 in DER', der(RSA, { type: 'pkcs1' })],
    ['SEC 1 in DER', der(EC, { type: 'sec1' })],
    ['encrypted DER', der(EC, { type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'x' })],
    ['behind a certificate', `${fixture('device.pem')}${EC}`],
    ['in JSON', JSON.stringify({ key: String(EC) })],
    ['where two reads meet', `${' '.repeat(65_536 - 15)}${EC}`],
  ])('stays on the device: %s', async (_, content) => {
    expect((await failureOf(open(content))).message).toContain('holds a private key');
  });

  it('stays even if the client claims to have its first line', async () => {
    const has = { size: 40, sha256: createHash('sha256').update(EC.subarray(0, 40)).digest() };
    expect((await failureOf(open(EC, has))).code).toBe('file-refused');
  });

  it('stays even if it is written after the hashing', async () => {
    const { folder, content } = await open(' '.repeat(1000));
    writeFileSync(join(folder, 'file'), EC);
    expect((await failureOf(content.next())).code).toBe('file-refused');
  });

  it('is told from a certificate and a public key', async () => {
    const certificate = String(fixture('device.pem'));
    const inDer = Buffer.from(certificate.replace(/-----.*?-----/g, ''), 'base64');
    const publicKey = createPublicKey(RSA).export({ format: 'der', type: 'spki' });
    for (const content of [certificate, inDer, publicKey])
      expect((await open(content)).facts.size).toBe(content.length);
  });
});
