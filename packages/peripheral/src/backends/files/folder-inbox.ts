import { createHash } from 'node:crypto';
import { constants, existsSync } from 'node:fs';
import { copyFile, lstat, open, readdir, rename, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { MAX_FILES, NuskitError, TaskQueue, toHex, type ParamsOf } from '@nuskit/protocol';
import { storageFailure } from '../../host/durable-file.ts';
import { destinationOf, fileRefused, inheritOwner, openFolderOf, PARTIAL_PREFIX } from './destination.ts';
import type { FileInbox, KeyChecks, Staging } from './inbox.ts';
import type { PinnedFolder } from '../../host/pinned-folder.ts';

const DEFAULT_MAX_FILE_BYTES = 16 * 1024 * 1024;

const { O_CREAT, O_NOFOLLOW, O_RDWR } = constants;

interface Upload {
  readonly folder: PinnedFolder;
  readonly fileName: string;
  readonly partialName: string;
  readonly partial: FileHandle;
  readonly size: number;
  readonly sha256: string;
  received: number;
}

/** Streams pushed files into configured folders. A file appears under its name only whole and checked. */
export class FolderInbox implements FileInbox {
  readonly #folders: readonly string[];
  readonly #maxBytes: number;
  readonly #stagingFolder: string;
  #upload: Upload | undefined;
  readonly #queue = new TaskQueue();

  constructor(
    folders: readonly string[],
    maxBytes = DEFAULT_MAX_FILE_BYTES,
    stagingFolder = join(folders[0] ?? '.', '.nuskit-staged'),
  ) {
    this.#stagingFolder = stagingFolder;
    this.#folders = folders;
    this.#maxBytes = maxBytes;
  }

  begin({ name, size, sha256, staged }: ParamsOf<'push.begin'>): Promise<number> {
    return this.#inTurn(async () => {
      await this.#letGo();
      if (size > this.#maxBytes) {
        const message = `The file has ${size} bytes, and this device takes at most ${this.#maxBytes}.`;
        throw fileRefused(message, "Send a smaller file, or raise files.maxBytes in the agent's configuration.");
      }
      const wanted = destinationOf(name, this.#folders);
      const destination = staged ? { root: this.#stagingFolder, subfolders: [], fileName: toHex(sha256) } : wanted;
      const folder = await openFolderOf(destination);
      try {
        // Named by content, so that only the same bytes are ever resumed.
        const partialName = PARTIAL_PREFIX + toHex(sha256);
        await removeUnusablePartials(folder, partialName, size);
        if (staged) {
          await makeRoomForStaging(folder);
          // A file that is staged whole already need not travel again.
          await copyFile(folder.entry(destination.fileName), folder.entry(partialName)).catch(() => undefined);
        }
        const partial = await open(folder.entry(partialName), O_RDWR | O_CREAT | O_NOFOLLOW, 0o600);
        const { size: received } = await partial.stat();
        const { fileName } = destination;
        this.#upload = { folder, fileName, partialName, partial, size, sha256: toHex(sha256), received };
        return received;
      } catch (error) {
        await folder.close();
        throw error;
      }
    });
  }

  write(offset: number, data: Uint8Array): Promise<void> {
    return this.#inTurn(async () => {
      const upload = this.#upload;
      if (!upload) throw outOfStep('No file is being pushed to the device.');
      if (offset > upload.received) {
        throw outOfStep(
          `The device expected the file from byte ${upload.received} on, and got it from byte ${offset}.`,
        );
      }
      if (offset + data.length > upload.size) throw outOfStep(`The file is over the ${upload.size} bytes announced.`);
      for (let written = 0; written < data.length;) {
        const { bytesWritten } = await upload.partial.write(data, written, data.length - written, offset + written);
        written += bytesWritten;
      }
      upload.received = Math.max(upload.received, offset + data.length);
    });
  }

  finish(): Promise<string> {
    return this.#inTurn(async () => {
      if (!this.#upload) throw outOfStep('No file is being pushed to the device.');
      const { received, size } = this.#upload;
      if (received < size) throw outOfStep(`The device got only ${received} of the file's ${size} bytes.`);
      const { folder, fileName, partialName, partial, sha256 } = this.#upload;
      if ((await hashOf(partial)) !== sha256) {
        await this.#letGo({ discard: true });
        const hint = 'Check that the file is not being changed, and push it again.';
        throw new NuskitError('file-corrupt', 'What arrived does not match its hash, so it was dropped.', hint);
      }
      await inheritOwner(partial, folder, fileName);
      await partial.sync();
      await rename(folder.entry(partialName), folder.entry(fileName));
      await folder.handle.sync().catch(async () => {
        await this.#letGo();
        const message = "The file is in place, but the device's disk did not confirm it, so a power cut may undo that.";
        throw new NuskitError('outcome-unknown', message, "Check the device's disk, and push it again.");
      });
      await this.#letGo();
      return join(folder.path, fileName);
    });
  }

  suspend(): Promise<void> {
    return this.#inTurn(() => this.#letGo());
  }

  hasStagedFiles(): boolean {
    return existsSync(this.#stagingFolder);
  }

  async staging(): Promise<Staging> {
    return (await import('./folder-staging.ts')).folderStaging(this.#stagingFolder, this.#folders);
  }

  async readKey(name: string, checks: KeyChecks): Promise<Uint8Array> {
    return (await import('./private-key.ts')).readKey(name, this.#folders, checks);
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#queue.run(async () => {
      try {
        return await work();
      } catch (error) {
        // Half a file must not keep a disk full.
        if (!(error instanceof NuskitError)) await this.#letGo({ discard: true });
        throw storageFailure('the file', error);
      }
    });
  }

  async #letGo({ discard = false } = {}): Promise<void> {
    const upload = this.#upload;
    this.#upload = undefined;
    if (!upload) return;
    if (discard) await rm(upload.folder.entry(upload.partialName), { force: true }).catch(() => undefined);
    await Promise.allSettled([upload.partial.close(), upload.folder.close()]);
  }
}

/** Keeps the newest staged files: as many as two changes can have. */
async function makeRoomForStaging(folder: PinnedFolder): Promise<void> {
  const paths = (await readdir(folder.entry('.'))).map((name) => folder.entry(name));
  const files = await Promise.all(paths.map(async (path) => ({ path, age: -(await lstat(path)).mtimeMs })));
  for (const { path } of files.sort((one, other) => one.age - other.age).slice(2 * MAX_FILES)) await rm(path);
}

/** Keeps at most one partial file in a folder, and only one that we made. */
async function removeUnusablePartials(folder: PinnedFolder, wanted: string, size: number): Promise<void> {
  for (const name of await readdir(folder.entry('.'))) {
    if (!name.startsWith(PARTIAL_PREFIX)) continue;
    const found = await lstat(folder.entry(name));
    const isOurs = found.isFile() && found.nlink === 1 && found.uid === (process.getuid?.() ?? found.uid);
    if (name !== wanted || !isOurs || found.size > size) await rm(folder.entry(name), { force: true });
  }
}

async function hashOf(file: FileHandle): Promise<string> {
  const hash = createHash('sha256');
  const buffer = Buffer.alloc(65_536);
  for (let position = 0; ;) {
    const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
    if (bytesRead === 0) return hash.digest('hex');
    hash.update(buffer.subarray(0, bytesRead));
    position += bytesRead;
  }
}

function outOfStep(message: string): NuskitError {
  return new NuskitError('invalid-request', message, 'Push it again.');
}
