import { constants } from 'node:fs';
import { mkdir, open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoringErrno } from '@nuskit/protocol';

const { O_DIRECTORY, O_NOFOLLOW, O_RDONLY } = constants;

/**
 * An open folder. The agent runs as root, in folders that others may write to: paths that go through the descriptor
 * stay inside it even if someone swaps a symbolic link in on the way. Node has no openat, so /proc stands in for it.
 */
export class PinnedFolder {
  /** The folder's name for people. */
  readonly path: string;
  readonly handle: FileHandle;

  private constructor(path: string, handle: FileHandle) {
    this.path = path;
    this.handle = handle;
  }

  /** Follows links, since whoever configured this path chose them. */
  static async open(path: string): Promise<PinnedFolder> {
    return new PinnedFolder(path, await open(path, O_RDONLY | O_DIRECTORY));
  }

  /** A path to use for `name` inside this folder. */
  entry(name: string): string {
    return process.platform === 'linux' ? `/proc/self/fd/${this.handle.fd}/${name}` : join(this.path, name);
  }

  /**
   * Opens a subfolder, first making it if `createWithMode` is given. A new one belongs to this folder's owner. A link or
   * a file there is ENOTDIR or ELOOP.
   */
  async subfolder(name: string, createWithMode?: number): Promise<PinnedFolder> {
    const isNew =
      createWithMode !== undefined &&
      (await mkdir(this.entry(name), createWithMode).then(() => true, ignoringErrno('EEXIST')));
    const handle = await open(this.entry(name), O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
    if (isNew) {
      const { uid, gid } = await this.handle.stat();
      // FAT has no owners, and only root may give a folder away.
      await handle.chown(uid, gid).catch(() => undefined);
      await this.handle.sync().catch(async (error: unknown) => {
        await handle.close();
        throw error;
      });
    }
    return new PinnedFolder(join(this.path, name), handle);
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
