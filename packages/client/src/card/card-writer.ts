// Writes to a card so that it boots whenever it is pulled out.
import { existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm, statfs, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errnoOf, invalidInput, messageOf, NuskitError, printable, throwIfAborted } from '@nuskit/protocol';

export interface CardFile {
  /** Inside the boot partition. */
  readonly path: string;
  readonly bytes: Uint8Array;
  /** It only grows at its end. FAT cannot replace a file atomically, so such a file is written where it is. */
  readonly inPlace?: boolean;
}

/** For what the first boot writes, and for FAT's rounding of each file up to a cluster. */
const SPARE_BYTES = 2 ** 20;

/** Those of `files` that the card does not have yet. */
export async function filesToWrite(folder: string, files: readonly CardFile[]): Promise<CardFile[]> {
  const present = await Promise.all(files.map(({ path }) => readFile(join(folder, path)).catch(() => undefined)));
  return files.filter(({ bytes }, at) => !present[at]?.equals(bytes));
}

export async function checkRoom(folder: string, files: readonly CardFile[]): Promise<void> {
  const needed = files.reduce((sum, { bytes }) => sum + bytes.length, SPARE_BYTES);
  const { bavail, bsize } = await statfs(folder);
  if (files.length === 0 || needed <= bavail * bsize) return;
  const [free, wanted] = [Math.floor((bavail * bsize) / 2 ** 20), Math.ceil(needed / 2 ** 20)];
  const message = `${printable(folder)} has ${free} MiB free, and nuskit needs ${wanted} MiB. The card is unchanged.`;
  throw invalidInput(message, 'Remove files that you added there, and empty the trash. Or flash the card again.');
}

/** Windows cannot open a folder, and writes a removable drive through by itself. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

async function writeOne(path: string, { bytes, inPlace }: CardFile): Promise<void> {
  if (inPlace) return writeFile(path, bytes, { flag: 'r+', flush: true });
  const partial = `${path}.part`;
  // Not `recursive`, which reports a read-only card as ENOENT.
  if (!existsSync(dirname(path))) await mkdir(dirname(path));
  try {
    // FAT has no modes, but the folder may be copied into an image.
    await writeFile(partial, bytes, { flush: true, mode: path.endsWith('.sh') ? 0o755 : 0o600 });
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
  await syncFolder(dirname(path));
}

export function cannotWrite(path: string, error: unknown): NuskitError {
  const reasons: Record<string, [string, string]> = {
    EROFS: ['the card is read-only', "Slide the adapter's lock switch away from LOCK, and put the card in again."],
    EACCES: ['permission was denied', 'Mount the card as yourself, as the file manager does.'],
    EPERM: ['permission was denied', 'Check the lock switch, and let this terminal use removable drives.'],
  };
  const again = 'Put the card in again, and run the same command. The card boots as it is.';
  const [reason, hint] = reasons[errnoOf(error) ?? ''] ?? [printable(messageOf(error)), again];
  return invalidInput(`Cannot write ${printable(path)}: ${reason}.`, hint);
}

/** Each file is on the card before the next one is begun. `stale` goes first. */
export async function writeCard(
  folder: string,
  { files, stale }: { files: readonly CardFile[]; stale: readonly string[] },
  signal: AbortSignal,
): Promise<void> {
  const attempt = (path: string, work: (fullPath: string) => Promise<void>): Promise<void> => {
    throwIfAborted(signal);
    return work(join(folder, path)).catch((error: unknown) => Promise.reject(cannotWrite(join(folder, path), error)));
  };
  for (const path of stale) await attempt(path, (fullPath) => rm(fullPath, { force: true }));
  for (const file of files) await attempt(file.path, (fullPath) => writeOne(fullPath, file));
}
