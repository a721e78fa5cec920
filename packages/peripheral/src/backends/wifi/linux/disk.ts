import { execFile } from 'node:child_process';
import { readdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { errnoOf } from '@nuskit/protocol';
import { syncPath } from '../../../host/durable-file.ts';
import { asStorageFailure, storageFailed } from './failures.ts';

/**
 * For the `catch` of a read: gives nothing for a file or folder that is missing, or closed to the agent. Any other
 * failure must not pass for "empty", or a removal would succeed falsely and a rewrite would lose the owner's lines.
 */
export function ifAbsent(error: unknown): undefined {
  return ['ENOENT', 'ENOTDIR', 'EACCES'].includes(errnoOf(error) ?? '') ? undefined : asStorageFailure(error);
}

export async function textOf(path: string, encoding: BufferEncoding = 'utf8'): Promise<string> {
  return (await readFile(path, encoding).catch(ifAbsent)) ?? '';
}

export async function namesIn(folder: string): Promise<string[]> {
  return (await readdir(folder).catch(ifAbsent)) ?? [];
}

/** Netplan keeps the real profile elsewhere, and gives NetworkManager a copy under /run. */
function isCopy(file: string): boolean {
  return /^(\/var)?\/run\//.test(file);
}

/** Flushes files that were written or deleted, and their folders. The daemons answer before they have. */
export async function flush(files: readonly string[]): Promise<void> {
  try {
    let everything = files.some((file) => isCopy(file) || !file.startsWith('/'));
    for (const path of everything ? [] : new Set([...files, ...files.map((file) => dirname(file))])) {
      await syncPath(path).catch((error: unknown) => {
        const code = errnoOf(error);
        // A deleted file needs only its folder flushed. What the agent may not open needs the blunt way.
        if (code === 'EACCES' || (code === 'ENOENT' && !files.includes(path))) everything = true;
        else if (code !== 'ENOENT') throw error;
      });
    }
    if (everything) await promisify(execFile)('sync', { timeout: 60_000 });
  } catch (error) {
    asStorageFailure(error);
  }
}

/** Whether `path` is on an overlay whose writable layer is in memory, going by the text of /proc/self/mounts. */
export function isOnMemoryOverlay(path: string, mounts: string): boolean {
  const mountOf = (target: string): string[] | undefined =>
    mounts
      .split('\n')
      .map((line) => line.split(' '))
      .filter(([, point]) => point !== undefined && (point === '/' || `${target}/`.startsWith(`${point}/`)))
      .sort((a, b) => (a[1]?.length ?? 0) - (b[1]?.length ?? 0))
      .at(-1);
  const [, , type, options = ''] = mountOf(path) ?? [];
  const upper = type === 'overlay' ? /upperdir=([^,]+)/.exec(options)?.[1] : undefined;
  return upper !== undefined && mountOf(upper)?.[2] === 'tmpfs';
}

/** Flushes newly saved files, and fails if they would not outlast a reboot. */
export async function makeLasting(files: readonly string[]): Promise<void> {
  const mounts = await readFile('/proc/self/mounts', 'utf8').catch(() => '');
  if (files.some((file) => isOnMemoryOverlay(isCopy(file) ? '/etc/netplan' : file, mounts))) {
    throw storageFailed(
      'its root file system is an overlay in memory, so they would be gone after a reboot.',
      "Turn the overlay off while provisioning, or put the network daemon's folder on a writable partition.",
    );
  }
  await flush(files);
}
