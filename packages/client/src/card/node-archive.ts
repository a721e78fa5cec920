// The Node that goes on a card: an official build, or the user's own archive.
import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import { readUserFile } from '@nuskit/command';
import { invalidInput, messageOf, NuskitError, onAbort, printable, throwIfAborted } from '@nuskit/protocol';
import type { DeviceProgress } from '../device/device.ts';
import { faultInArchive, tooOld } from './node-contents.ts';
import type { Processor } from './partition.ts';

export interface NodeArchive {
  /** Its name on the card. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface DownloadOptions {
  readonly signal: AbortSignal;
  readonly onProgress: (progress: DeviceProgress) => void;
}

/** The last line of Node that has official 32-bit ARM builds. */
const RELEASE = 'latest-v22.x';
const SUMS = 'SHASUMS256.txt';
const MAX_BYTES = 200 * 2 ** 20;
const STALL_MS = 30_000;
const MAGIC = { 'node.tar.xz': 'fd377a585a00', 'node.tar.gz': '1f8b' };
const FITS: Record<Processor, string[]> = { arm64: ['linux-arm64'], armv7l: ['linux-armv7l', 'linux-armv6l'] };

export const ARCHIVE_NAMES = Object.keys(MAGIC);

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

function whereToGet(processor: Processor): string {
  return `node-VERSION-linux-${processor}.tar.xz from https://nodejs.org/dist/${RELEASE}/`;
}

/** Refuses an archive that the first boot could not unpack or run, by its name if that tells, or else by its content. */
export async function readNodeArchive(path: string, processor: Processor): Promise<NodeArchive> {
  const refuse = (why: string): NuskitError =>
    invalidInput(`${printable(path)} ${why}.`, `Give ${whereToGet(processor)}.`);
  const bytes = await readUserFile(path, MAX_BYTES);
  const start = Buffer.from(bytes.subarray(0, 6)).toString('hex');
  const [name] = Object.entries(MAGIC).find(([, magic]) => start.startsWith(magic)) ?? [];
  if (name === undefined) throw refuse('is not a .tar.xz or .tar.gz archive');
  const [, major, minor, platform] = /^node-v(\d+)\.(\d+)\.\d+(?:-([a-z0-9-]+))?\b/.exec(basename(path)) ?? [];
  if (major !== undefined) {
    if (platform === undefined) throw refuse("is Node's source code");
    if (!FITS[processor].includes(platform)) throw refuse(`is for ${platform}, and this card needs linux-${processor}`);
  }
  const fault = tooOld(Number(major), Number(minor)) ?? (await faultInArchive({ name, bytes }, processor));
  if (fault) throw refuse(fault);
  return { name, bytes };
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || usual, 'nuskit', 'node');
}

/** The checksums come from the same server, so only TLS vouches for them. */
function releaseUrl(): string {
  const mirror = (process.env.NUSKIT_NODE_MIRROR || 'https://nodejs.org/dist').replace(/\/+$/, '');
  if (URL.canParse(mirror) && /^(https:\/\/[^@]+$|http:\/\/(127\.0\.0\.1|localhost)(:\d+)?(\/|$))/.test(mirror)) {
    return `${mirror}/${RELEASE}`;
  }
  const message = 'NUSKIT_NODE_MIRROR is not an https address without a password.';
  throw invalidInput(message, 'Write it like https://nodejs.org/dist.');
}

async function download(
  url: string,
  signal: AbortSignal,
  onBytes?: (done: number, total: number) => void,
): Promise<Buffer> {
  const stop = new AbortController();
  const stopWatching = onAbort(signal, (error) => stop.abort(error));
  const timer = setTimeout(() => stop.abort(new Error('the server stopped answering')), STALL_MS);
  try {
    const response = await fetch(url, { signal: stop.signal });
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
    const chunks: Uint8Array[] = [];
    let done = 0;
    for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
      if ((done += chunk.length) > MAX_BYTES) throw new Error('it is over 200 MiB');
      chunks.push(chunk);
      timer.refresh();
      onBytes?.(done, Math.max(done, Number(response.headers.get('content-length'))));
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(timer);
    stopWatching();
    stop.abort();
  }
}

/** The archive's name and checksum, from Node's list. */
function entryFor(sums: string, processor: Processor): { line: string; digest: string; file: string } | undefined {
  const pattern = new RegExp(`^([0-9a-f]{64}) +(node-v[\\d.]+-linux-${processor}\\.tar\\.xz)\\r?$`, 'm');
  const [line, digest = '', file = ''] = pattern.exec(sums) ?? [];
  return line === undefined ? undefined : { line, digest, file };
}

/** One archive for each processor, beside its line of the list. A cache that cannot be written only costs time. */
async function keep(path: string, line: string, bytes: Uint8Array): Promise<void> {
  const partial = `${path}.${process.pid}`;
  await mkdir(cacheFolder(), { recursive: true });
  await writeFile(partial, bytes);
  await rename(partial, path);
  await writeFile(`${path}.sha256`, `${line}\n`);
}

/** The newest official build, checked against its published checksum. With no network, the one from last time. */
export async function officialNode(
  processor: Processor,
  { signal, onProgress }: DownloadOptions,
): Promise<NodeArchive> {
  const [name, release, path] = ['node.tar.xz', releaseUrl(), join(cacheFolder(), `linux-${processor}.tar.xz`)];
  const cached = await readFile(path).catch(() => undefined);
  const cachedDigest = cached && sha256(cached);
  try {
    const entry = entryFor((await download(`${release}/${SUMS}`, signal)).toString(), processor);
    if (!entry) throw new Error(`its ${SUMS} lists no build for linux-${processor}`);
    if (cached && cachedDigest === entry.digest) return { name, bytes: cached };
    const bytes = await download(`${release}/${entry.file}`, signal, (done, total) =>
      onProgress({ step: 'sending', message: `Downloading ${entry.file}`, bytes: { done, total } }),
    );
    if (sha256(bytes) !== entry.digest) throw new Error(`${entry.file} does not match its published checksum`);
    await keep(path, entry.line, bytes).catch(() => undefined);
    return { name, bytes };
  } catch (error) {
    throwIfAborted(signal);
    const earlier = entryFor(await readFile(`${path}.sha256`, 'utf8').catch(() => ''), processor);
    if (cached && cachedDigest === earlier?.digest) return { name, bytes: cached };
    const why = printable(messageOf(error instanceof Error && error.cause instanceof Error ? error.cause : error));
    throw new NuskitError(
      'missing-dependency',
      `Node could not be downloaded from ${printable(release)}: ${why || 'no connection'}. The card is unchanged.`,
      `Try again, or download ${whereToGet(processor)} yourself and pass it with --node.`,
    );
  }
}
