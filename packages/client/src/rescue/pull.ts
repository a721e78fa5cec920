import { createHash } from 'node:crypto';
import { constants } from 'node:fs';
import { open, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { errnoOf, ignoringErrno, invalidInput, NuskitError, protocolError, quoted } from '@nuskit/protocol';
import { readOptions, sameBytes, textArgument, toHex } from '@nuskit/protocol';
import type { Abortable, Device, DeviceProgress } from '../device/device.ts';
import { openStream } from '../device/streams.ts';

const { O_APPEND, O_CREAT, O_NOFOLLOW, O_RDWR } = constants;
const CUT_SHORT = ['cancelled', 'link-lost', 'interrupted', 'timeout'];

/** For `pullFile`. */
export interface PullOptions extends Abortable {
  /** Is told how much of the file is here, as it arrives. */
  onProgress?: (progress: DeviceProgress) => void;
}

/** A file that has been fetched whole. */
export interface Pulled {
  /** Where it is on the device. */
  readonly path: string;
  /** Where it is on this computer. */
  readonly file: string;
  readonly size: number;
  readonly sha256: string;
  /** How many of its bytes an earlier pull had fetched. */
  readonly resumedAt: number;
}

/**
 * Fetches `name` from the device's folders for files to `file`, or into it if it is a folder. `file` is replaced only
 * when all has arrived and matches its hash. Until then the bytes are in `FILE.nuskit-partial`, where a later call goes on.
 */
export async function pullFile(device: Device, name: string, file = '.', options?: PullOptions): Promise<Pulled> {
  const given = readOptions('pullFile', options, { signal: 'signal', onProgress: 'callback' });
  const target = await pullTarget(textArgument(name, "The file's name"), textArgument(file, 'The path to save it at'));
  const partialPath = `${target}.nuskit-partial`;
  try {
    const partial = await open(partialPath, O_RDWR | O_CREAT | O_APPEND | O_NOFOLLOW, 0o600);
    const facts = await fetchInto(partial, device, name, given).finally(() => partial.close());
    await rename(partialPath, target);
    return { ...facts, file: target };
  } catch (error) {
    const left = await stat(partialPath).catch(() => undefined);
    if (left?.size === 0) await rm(partialPath, { force: true }).catch(() => undefined);
    if (left?.size && error instanceof NuskitError) throw withResumeHint(error, partialPath);
    throw errnoOf(error) === undefined || error instanceof NuskitError ? error : cannotWrite(target, error);
  }
}

/** The path that a pull will replace. The device has no say in it. */
export async function pullTarget(name: string, file: string): Promise<string> {
  try {
    const isFolder = (await stat(file).catch(ignoringErrno('ENOENT')))?.isDirectory() ?? /[\\/]$/.test(file);
    const path = resolve(isFolder ? join(file, basename(posix.basename(name))) : file);
    const existing = await stat(path).catch(ignoringErrno('ENOENT'));
    if (file === '-' || (existing && !existing.isFile())) {
      throw invalidInput(`${quoted(file === '-' ? file : path)} is not a regular file.`, 'Name a file to save it as.');
    }
    return existing ? await realpath(path) : join(await realpath(dirname(path)), basename(path));
  } catch (error) {
    throw error instanceof NuskitError ? error : cannotWrite(file, error);
  }
}

/** Tells someone whose pull was cut short that the wait was not wasted. */
function withResumeHint(error: NuskitError, partialPath: string): NuskitError {
  if (!CUT_SHORT.includes(error.code)) return error;
  const kept = `What has arrived is kept in ${quoted(partialPath)}, and the same pull goes on from there.`;
  return NuskitError.from({ ...error.toJSON(), hint: `${error.hint} ${kept}` });
}

function cannotWrite(path: string, error: unknown): NuskitError {
  const message = `${quoted(path)} cannot be written (${errnoOf(error) ?? 'unknown error'}).`;
  return invalidInput(message, 'Check that its folder exists, and has room. Then pull again.');
}

async function fetchInto(
  partial: FileHandle,
  device: Device,
  name: string,
  { signal, onProgress }: PullOptions,
): Promise<Omit<Pulled, 'file'>> {
  const has = await contentOf(partial);
  const { stream, result } = await openStream(device, 'pull', { name, ...(has.size > 0 && { has }) }, { signal });
  const { path, size, sha256, offset } = result;
  void stream.end();
  try {
    if (offset !== has.size && offset !== 0) throw protocolError('The device went on from the wrong byte of the file.');
    if (offset === 0) await partial.truncate(0);
    let done = offset;
    const report = (): void =>
      onProgress?.({ step: 'pulling', message: 'Fetching the file', bytes: { done, total: size } });
    report();
    for await (const chunk of stream) {
      if ((done += chunk.length) > size) throw protocolError(`The device sent over the ${size} bytes announced.`);
      await partial.appendFile(chunk);
      report();
    }
  } finally {
    stream.abort(new NuskitError('cancelled', 'The client stopped fetching the file.', 'Pull it again.'));
  }
  // What counts is what is on the disk, which another pull may have written to as well.
  if (!sameBytes((await contentOf(partial)).sha256, sha256)) {
    await partial.truncate(0);
    const hint = 'Check that the file is not being changed on the device, and pull it again.';
    throw new NuskitError('file-corrupt', 'What arrived does not match its hash, so it was dropped.', hint);
  }
  await partial.sync();
  return { path, size, sha256: toHex(sha256), resumedAt: offset };
}

async function contentOf(file: FileHandle): Promise<{ size: number; sha256: Uint8Array }> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of file.createReadStream({ start: 0, autoClose: false }) as AsyncIterable<Buffer>) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { size, sha256: new Uint8Array(hash.digest()) };
}
