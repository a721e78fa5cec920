import { createReadStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { errnoOf, invalidInput, messageOf, NuskitError, onAbort, printable } from '@nuskit/protocol';

/** Says in plain words why a file that the user named cannot be read. */
export function unreadable(path: string, error: unknown): NuskitError {
  if (error instanceof NuskitError) return error;
  const reasons: Record<string, [string, string]> = {
    ENOENT: ['there is no such file', 'Check the path.'],
    EISDIR: ['it is a folder', 'Name a file.'],
    EACCES: ['permission was denied', "Check the file's owner and mode."],
  };
  const [reason, hint] = reasons[errnoOf(error) ?? ''] ?? [printable(messageOf(error)), 'Check the path.'];
  return invalidInput(`Cannot read ${printable(path)}: ${reason}.`, hint);
}

/** Reads a stream to its end, and stops as soon as it passes `maxBytes`. */
export async function readStream(
  stream: Readable,
  { name, maxBytes, signal }: { name: string; maxBytes: number; signal?: AbortSignal },
): Promise<Uint8Array> {
  const stopWatching = onAbort(signal, (error) => stream.destroy(error));
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((size += chunk.length) > maxBytes) {
        const limit = maxBytes >= 2 ** 20 ? `${Math.round(maxBytes / 2 ** 20)} MiB` : `${maxBytes / 1024} KiB`;
        throw invalidInput(`${printable(name)} is over the limit of ${limit}.`, 'Check that it is the right one.');
      }
    }
  } catch (error) {
    throw unreadable(name, error);
  } finally {
    stopWatching();
  }
  return new Uint8Array(Buffer.concat(chunks));
}

/** Reads a file that the user named. Pipes work too. */
export async function readUserFile(path: string, maxBytes: number): Promise<Uint8Array> {
  if (path.includes('\0')) throw unreadable(path, { code: 'ENOENT' });
  return readStream(createReadStream(path), { name: path, maxBytes });
}
