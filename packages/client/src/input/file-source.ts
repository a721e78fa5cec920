import { accessSync, constants, statSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { expandHome, unreadable } from '@nuskit/command';
import { errnoOf, invalidInput, printable, textArgument } from '@nuskit/protocol';
import type { FileSource } from '../device/push.ts';

/** A path, also in the other forms that Node's own functions take. */
export function pathArgument(path: unknown, name: string): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  return Buffer.isBuffer(path) ? path.toString() : expandHome(textArgument(path, name));
}

/** Opens a file for `push`, to be read a part at a time. Close it afterwards. */
export async function openFileSource(path: string): Promise<FileSource & { close(): Promise<void> }> {
  path = pathArgument(path, "The file's path");
  const explain = (error: unknown): never => {
    throw unreadable(path, error);
  };
  // Looked at first, since opening a pipe would wait for its writer.
  const found = await stat(path).catch(explain);
  if (!found.isFile()) throw invalidInput(`${printable(path)} is not a regular file.`, 'Push one file at a time.');
  const file = await open(path).catch(explain);
  let buffer = new Uint8Array(0);
  return {
    size: found.size,
    async read(offset, length) {
      if (buffer.length < length) buffer = new Uint8Array(length);
      const { bytesRead } = await file.read(buffer, 0, length, offset).catch(explain);
      return buffer.subarray(0, bytesRead);
    },
    close: () => file.close(),
  };
}

/**
 * A file for a setup, which many rows of a fleet may share. It is opened for each read, so it needs no closing. Once the
 * file has changed every read fails, since the device would get something other than what was checked.
 */
export function fileOnDisk(path: string): FileSource {
  const { size, mtimeMs } = readableFile(path);
  return {
    size,
    async read(offset, length) {
      const hint = 'Leave the files alone while nuskit runs, and run it again.';
      // The path is left out, since it may come from a cell.
      const explain = (error: unknown): never => {
        throw invalidInput(`One of the setup's files cannot be read any more (${errnoOf(error) ?? 'error'}).`, hint);
      };
      const file = await open(path).catch(explain);
      try {
        const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, offset).catch(explain);
        const now = await file.stat().catch(explain);
        if (now.size === size && now.mtimeMs === mtimeMs) return buffer.subarray(0, bytesRead);
        throw invalidInput("One of the setup's files has changed since it was checked.", hint);
      } finally {
        await file.close();
      }
    },
  };
}

function readableFile(path: string): { size: number; mtimeMs: number } {
  try {
    const found = statSync(path);
    accessSync(path, constants.R_OK);
    if (found.isFile()) return found;
    throw invalidInput(`${printable(path)} is not a regular file.`, 'Name one file.');
  } catch (error) {
    throw unreadable(path, error);
  }
}
