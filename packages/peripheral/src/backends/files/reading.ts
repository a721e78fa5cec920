import { constants } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { errnoOf, NuskitError, quoted } from '@nuskit/protocol';
import { destinationOf, fileRefused, findFolderOf, pathOf } from './destination.ts';

const { O_NOFOLLOW, O_NONBLOCK, O_RDONLY } = constants;

/** A regular file in the folders for files. The caller closes `handle`. */
export interface ReadableFile {
  readonly handle: FileHandle;
  readonly path: string;
  readonly size: number;
}

/** Opens the file that a push to `name` would replace. No link is followed, and each failure is `file-refused`. */
export async function openForReading(name: string, folders: readonly string[]): Promise<ReadableFile> {
  const destination = destinationOf(name, folders);
  const path = pathOf(destination);
  const missing = fileRefused(`The device has no file ${quoted(path)}.`, 'Check the name, and that the file was made.');
  const wrongKind = (): NuskitError =>
    fileRefused(
      `${quoted(path)} is a link, is inside a linked folder, or is not a regular file.`,
      'Name one file, not a folder. In place of a link, put a copy of the file there.',
    );
  let handle: FileHandle | undefined;
  try {
    const found = await findFolderOf(destination, undefined, wrongKind);
    try {
      if (found.missing > 0) throw missing;
      // Without O_NONBLOCK, a named pipe that is swapped in would block until someone writes to it.
      handle = await open(found.folder.entry(destination.fileName), O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    } finally {
      await found.folder.close();
    }
    const stats = await handle.stat();
    // A hard link may be the second name of a file outside the folders.
    if (stats.isFile() && stats.nlink <= 1) return { handle, path, size: stats.size };
    throw wrongKind();
  } catch (error) {
    await handle?.close();
    throw errnoOf(error) === 'ENOENT' ? missing : readFailure(path, error);
  }
}

export function readFailure(path: string, error: unknown): NuskitError {
  if (error instanceof NuskitError) return error;
  const message = `The device cannot read ${quoted(path)} (${errnoOf(error) ?? 'unknown error'}).`;
  return fileRefused(message, "Check the file's permissions, and the device's disk.");
}
