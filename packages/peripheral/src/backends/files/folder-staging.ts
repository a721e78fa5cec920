import { constants } from 'node:fs';
import { access, link, lstat, open, readdir, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errnoOf, quoted, toHex, type FileToPlace } from '@nuskit/protocol';
import { storageFailure } from '../../host/durable-file.ts';
import type { PinnedFolder } from '../../host/pinned-folder.ts';
import { destinationOf, fileRefused, findFolderOf, inheritOwner, openFolderOf, pathOf } from './destination.ts';
import type { Placement, Staging } from './inbox.ts';

/**
 * While a change is open, each of its files has up to one of these beside it. `old` is the file that it replaced, and
 * `none` says that there was no such file. So the folder itself tells an undo how far the change had got.
 */
function markers(folder: PinnedFolder, { tag }: Placement): Record<'old' | 'none' | 'draft', string> {
  const marker = (kind: string): string => folder.entry(`.nuskit-${kind}-${tag}`);
  return { old: marker('old'), none: marker('none'), draft: marker('draft') };
}

async function exists(path: string): Promise<boolean> {
  return lstat(path).then(
    () => true,
    (error: unknown) => (errnoOf(error) === 'ENOENT' ? false : Promise.reject(error as Error)),
  );
}

async function writeDraft(from: string, folder: PinnedFolder, placement: Placement): Promise<void> {
  const path = markers(folder, placement).draft;
  await rm(path, { force: true });
  const source = await open(from);
  try {
    const draft = await open(path, 'wx', 0o600);
    try {
      await writeFile(draft, source.createReadStream({ autoClose: false }));
      await inheritOwner(draft, folder, placement.fileName);
      await draft.sync();
    } finally {
      await draft.close();
    }
  } finally {
    await source.close();
  }
}

/** Runs `work` in the placement's folder, if that exists, and then syncs the folder. */
async function inFolder(
  placement: Placement,
  work: (folder: PinnedFolder) => Promise<void>,
  create = false,
): Promise<void> {
  let folder: PinnedFolder | undefined;
  try {
    const found = create ? { folder: await openFolderOf(placement), missing: 0 } : await findFolderOf(placement);
    folder = found.folder;
    if (found.missing > 0) return;
    await work(folder);
    await folder.handle.sync();
  } catch (error) {
    throw storageFailure(placement.path, error);
  } finally {
    await folder?.close();
  }
}

async function removeMarkers(folder: PinnedFolder, placement: Placement): Promise<void> {
  for (const path of Object.values(markers(folder, placement))) if (await exists(path)) await rm(path);
}

/** Staged files wait in `stagingFolder`, named by their hash. */
export function folderStaging(stagingFolder: string, folders: readonly string[]): Staging {
  const stagedPath = ({ sha256 }: FileToPlace): string => join(stagingFolder, toHex(sha256));
  return {
    async plan(file, tag) {
      const destination = destinationOf(file.name, folders);
      const path = pathOf(destination);
      if (!(await exists(stagedPath(file)))) {
        const message = `The content of ${quoted(file.name)} is no longer on the device. Nothing was changed.`;
        throw fileRefused(message, 'Send the setup again.');
      }
      try {
        const { folder, missing } = await findFolderOf(destination);
        await access(folder.entry('.'), constants.W_OK).finally(() => folder.close());
        return { ...destination, path, tag, newFolders: missing };
      } catch (error) {
        throw storageFailure(path, error);
      }
    },

    place(file, placement) {
      async function swapIn(folder: PinnedFolder): Promise<void> {
        const [{ old, none, draft }, target] = [markers(folder, placement), folder.entry(placement.fileName)];
        await writeDraft(stagedPath(file), folder, placement);
        if (!(await exists(old)) && !(await exists(none))) {
          // A link keeps the old file readable under its name. FAT has no links.
          if (await exists(target)) await link(target, old).catch(() => rename(target, old));
          else await writeFile(none, '', { flag: 'wx' });
          await folder.handle.sync();
        }
        await rename(draft, target);
      }
      return inFolder(placement, swapIn, true);
    },

    async restore(placement) {
      await inFolder(placement, async (folder) => {
        const [{ old, none }, target] = [markers(folder, placement), folder.entry(placement.fileName)];
        if (await exists(old)) await rename(old, target);
        else if (await exists(none)) await rm(target, { force: true });
        await folder.handle.sync();
        await removeMarkers(folder, placement);
      });
      // A folder that has other files in it by now stays.
      for (let [path, left] = [dirname(placement.path), placement.newFolders]; left > 0; left--, path = dirname(path)) {
        await rmdir(path).catch(() => undefined);
      }
    },

    keep: (placement) => inFolder(placement, (folder) => removeMarkers(folder, placement)),

    async discard(files) {
      const all = async (): Promise<string[]> =>
        (await readdir(stagingFolder)).map((name) => join(stagingFolder, name));
      try {
        for (const path of files?.map(stagedPath) ?? (await all())) await rm(path, { force: true });
        await rmdir(stagingFolder);
      } catch {
        // Other files are staged, or the next start of the agent tries again.
      }
    },
  };
}
