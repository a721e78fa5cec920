import { randomBytes } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errnoOf, ignoringErrno, messageOf, NuskitError } from '@nuskit/protocol';

/** Says in plain words why the device could not write to `path`. */
export function storageFailure(path: string, error: unknown): NuskitError {
  if (error instanceof NuskitError) return error;
  const full: [string, string] = ['its disk is full', 'Free some space on the device, and try again.'];
  const denied: [string, string] = ['permission was denied', 'Run the agent as root, or let it write there.'];
  const reasons: Record<string, [string, string]> = {
    ENOSPC: full,
    EDQUOT: full,
    EROFS: ['its disk is read-only', 'Make that folder writable on the device, and try again.'],
    EACCES: denied,
    EPERM: denied,
  };
  const [reason, hint] = reasons[errnoOf(error) ?? ''] ?? [messageOf(error), "Check the device's disk."];
  return new NuskitError('storage-failed', `The device cannot write ${path}: ${reason}.`, hint, { cause: error });
}

/** Syncs a file or a folder. A rename or a removal survives a power cut only once its folder is synced. */
export async function syncPath(path: string): Promise<void> {
  // Windows cannot sync a folder, and only a simulated device runs there.
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

/** Removes a file, if it is there, so that a power cut does not bring it back. */
export async function removeDurably(path: string): Promise<void> {
  try {
    await rm(path);
    await syncPath(dirname(path));
  } catch (error) {
    if (errnoOf(error) !== 'ENOENT') throw storageFailure(path, error);
  }
}

/** Replaces a file so that a power cut leaves the old content or the new. */
export async function writeDurably(
  path: string,
  content: string | Uint8Array,
  { mode = 0o600, owner }: { mode?: number; owner?: { uid: number; gid: number } } = {},
): Promise<void> {
  const draft = `${path}.${randomBytes(4).toString('hex')}.tmp`;
  try {
    const file = await open(draft, 'wx', mode);
    try {
      // FAT has no modes, and says so.
      await file.chmod(mode).catch(ignoringErrno('EPERM'));
      if (owner) await file.chown(owner.uid, owner.gid);
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
    await syncPath(dirname(path));
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw storageFailure(path, error);
  }
}
