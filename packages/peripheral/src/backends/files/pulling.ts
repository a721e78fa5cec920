import { createHash } from 'node:crypto';
import { NuskitError, onAbort, quoted, sameBytes, throwIfAborted } from '@nuskit/protocol';
import { fileRefused } from './destination.ts';
import { openForReading, readFailure, type ReadableFile } from './reading.ts';

/** The file is hashed before its first byte is sent, and a client waits five minutes for that. */
const MAX_BYTES = 1024 ** 3;
const CHUNK_BYTES = 64 * 1024;

const PEM_KEY = /-----BEGIN [A-Z0-9 ]{0,40}PRIVATE KEY/;
/** More than `PEM_KEY` can match, so that it is also found where two chunks meet. */
const OVERLAP = 64;
const DER_SEQUENCE = '30(?:[0-7].|80|81..|82.{4}|83.{6}|84.{8})';
/** In hex, how a key in DER begins: PKCS#1, PKCS#8, SEC 1 and PKCS#12 with a version, and an encrypted key with its scheme. */
const DER_KEY = new RegExp(`^${DER_SEQUENCE}(?:02010[013](?:02|04|30)|${DER_SEQUENCE}06..2a864886f70d01(?:05|0c))`);

/** The start of a file that the client has from an earlier pull. */
export interface Beginning {
  readonly size: number;
  readonly sha256: Uint8Array;
}

export interface FileToPull {
  readonly facts: { path: string; size: number; sha256: Uint8Array; offset: number };
  /** From `offset` up to `size`. What is appended to the file meanwhile is left out. */
  readonly content: AsyncIterable<Uint8Array>;
}

/** Opens and hashes a file in the folders for files. It stays open until `signal` aborts. */
export async function openForPull(
  { name, has }: { name: string; has?: Beginning },
  folders: readonly string[],
  signal: AbortSignal,
): Promise<FileToPull> {
  const file = await openForReading(name, folders);
  onAbort(signal, () => void file.handle.close().catch(() => undefined));
  const { path, size } = file;
  if (size > MAX_BYTES) throw fileRefused(`${quoted(path)} is over 1 GiB.`, 'Copy it over the network instead.');

  const hash = createHash('sha256');
  const resumeAt = Math.min(has?.size ?? 0, size);
  for await (const chunk of chunksOf(file, 0, resumeAt, signal)) hash.update(chunk);
  const offset = has && sameBytes(hash.copy().digest(), has.sha256) ? resumeAt : 0;
  for await (const chunk of chunksOf(file, resumeAt, size, signal)) hash.update(chunk);
  return { facts: { path, size, sha256: hash.digest(), offset }, content: chunksOf(file, offset, size, signal) };
}

/** Every read looks for a private key, so a key that is written after the hashing does not leave either. */
async function* chunksOf(
  { handle, path }: ReadableFile,
  start: number,
  end: number,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  for (let position = start; position < end;) {
    throwIfAborted(signal);
    const from = Math.max(0, position - OVERLAP);
    const wanted = Buffer.alloc(Math.min(end, position + CHUNK_BYTES) - from);
    const { bytesRead } = await handle.read(wanted, 0, wanted.length, from).catch((error: unknown) => {
      throw readFailure(path, error);
    });
    if (from + bytesRead <= position) {
      throw new NuskitError('file-corrupt', `${quoted(path)} shrank while it was being read.`, 'Pull it again.');
    }
    const read = wanted.subarray(0, bytesRead);
    if (PEM_KEY.test(read.toString('latin1')) || (from === 0 && DER_KEY.test(read.toString('hex', 0, 32)))) {
      const hint = 'Pull its certificate or its signing request instead, from a file of its own.';
      throw fileRefused(`${quoted(path)} holds a private key, and those stay on the device.`, hint);
    }
    yield read.subarray(position - from);
    position = from + bytesRead;
  }
}
