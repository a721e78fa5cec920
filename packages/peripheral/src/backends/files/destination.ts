import { existsSync } from 'node:fs';
import { lstat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { errnoOf, NuskitError, quoted, utf8 } from '@nuskit/protocol';
import { PinnedFolder } from '../../host/pinned-folder.ts';
import type { Destination } from './inbox.ts';

/** Marks files that are still arriving. */
export const PARTIAL_PREFIX = '.nuskit-partial-';
const OWN_FILE = /^\.nuskit-(partial|old|none|draft)-/;
const MAX_DEPTH = 16;

export function fileRefused(message: string, hint: string): NuskitError {
  return new NuskitError('file-refused', message, hint);
}

/** A relative name goes into the first folder. An absolute one must lie inside one of them. */
export function destinationOf(name: string, folders: readonly string[]): Destination {
  const roots = folders.map((folder) => resolve(folder));
  const root = name.startsWith('/') ? roots.find((folder) => name.startsWith(`${folder}/`)) : roots[0];
  const parts = name
    .slice(name.startsWith('/') ? root?.length : 0)
    .split('/')
    .filter((part) => part !== '' && part !== '.');
  const shown = quoted(name.slice(0, 200));
  if (root === undefined || parts.includes('..')) {
    throw fileRefused(`${shown} is outside the folders that take files.`, `Use a name inside ${roots.join(' or ')}.`);
  }
  const isPlain = (part: string): boolean =>
    !/[\p{Cc}\\]/u.test(part) && utf8(part).length <= 255 && !OWN_FILE.test(part);
  const fileName = parts.at(-1);
  if (fileName === undefined || name.endsWith('/') || parts.length > MAX_DEPTH || !parts.every(isPlain)) {
    throw fileRefused(`${shown} cannot be a file's name.`, 'Use a plain name, such as app/settings.json.');
  }
  return { root, subfolders: parts.slice(0, -1), fileName };
}

export function pathOf({ root, subfolders, fileName }: Destination): string {
  return join(root, ...subfolders, fileName);
}

/** Opens the folder that the file goes in, making what is missing. */
export async function openFolderOf(destination: Destination): Promise<PinnedFolder> {
  return (await findFolderOf(destination, 0o755)).folder;
}

/**
 * Opens the folder that the file goes in. If it does not exist and there is no `createWithMode`, this opens the nearest
 * folder above it, and counts the `missing` ones. No symbolic link below the root is followed.
 */
export async function findFolderOf(
  { root, subfolders, fileName }: Destination,
  createWithMode?: number,
  wrongKind = inTheWay,
): Promise<{ folder: PinnedFolder; missing: number }> {
  const names = [...subfolders];
  let nearest = root;
  for (; !existsSync(nearest); nearest = dirname(nearest)) names.unshift(basename(nearest));
  let folder = await PinnedFolder.open(nearest);
  for (const [at, name] of names.entries()) {
    const parent = folder;
    try {
      folder = await parent.subfolder(name, createWithMode);
    } catch (error) {
      const errno = errnoOf(error);
      if (errno === 'ENOENT' && createWithMode === undefined) return { folder, missing: names.length - at };
      await parent.close();
      throw errno === 'ENOTDIR' || errno === 'ELOOP' ? wrongKind(name) : error;
    }
    await parent.close();
  }
  const existing = await lstat(folder.entry(fileName)).catch(() => undefined);
  if (!existing || existing.isFile()) return { folder, missing: 0 };
  await folder.close();
  throw wrongKind(fileName);
}

function inTheWay(name: string): NuskitError {
  return fileRefused(`${quoted(name)} is in the way: it is a link, or the wrong kind of file.`, 'Choose another name.');
}

/** A file that replaces another keeps its owner and mode, so that its application can still read it. */
export async function inheritOwner(file: FileHandle, folder: PinnedFolder, fileName: string): Promise<void> {
  const replaced = await lstat(folder.entry(fileName)).catch(() => undefined);
  const { uid, gid } = replaced?.isFile() ? replaced : await folder.handle.stat();
  if (process.getuid?.() === 0) await file.chown(uid, gid);
  if (replaced?.isFile()) await file.chmod(replaced.mode & 0o777);
}
