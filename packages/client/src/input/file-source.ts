import { open, stat } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { expandHome, unreadable } from '@nuskit/command';
import { invalidInput, printable, textArgument } from '@nuskit/protocol';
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
