import { chmod, chown, readFile, rm, stat, writeFile } from 'node:fs/promises';
import type { RemoteInterface } from '@nuskit/dbus';
import { NuskitError } from '@nuskit/protocol';
import { ifAbsent } from '../linux/disk.ts';
import type { DaemonProfile } from '../linux/driver.ts';
import { isDaemonGone, isRefusal, storageFailed } from '../linux/failures.ts';
import { profileOf } from './network-block.ts';

/** The networks in the file, which differ from those in memory after a failed save. Nothing if it may not be read. */
export async function profilesInFile(path: string): Promise<DaemonProfile[] | undefined> {
  const blocks = (await readFile(path, 'utf8').catch(ifAbsent))?.split(/^\s*network=\{/m).slice(1);
  return blocks?.flatMap((block) => {
    const fields = [...block.matchAll(/^\s*(\w+)=(".*"|[^#\s]*)/gm)].map(
      ([, name = '', value]) => [name, value] as const,
    );
    return profileOf('', Object.fromEntries(fields)) ?? [];
  });
}

/**
 * Has the supplicant save its networks, in a file that other users cannot read. It writes `FILE.tmp` and renames that,
 * with a mode that all can read unless `FILE.tmp` is there already. An agent that is not root can do nothing about it.
 */
export async function saveConfig(supplicant: RemoteInterface, path: string): Promise<void> {
  const draft = `${path}.tmp`;
  const keepPrivate = async (
    file: string,
    { mode, uid, gid }: { mode: number; uid: number; gid: number },
  ): Promise<void> => {
    await chmod(file, mode & 0o660);
    await chown(file, uid, gid);
  };
  const before = await stat(path).catch(() => undefined);
  if (before) {
    await writeFile(draft, '', { mode: 0o600 })
      .then(() => keepPrivate(draft, before))
      .catch(() => undefined);
  }
  try {
    await supplicant.call('SaveConfig');
  } catch (error) {
    if (error instanceof NuskitError || isRefusal(error) || isDaemonGone(error)) throw error;
    throw storageFailed(
      `wpa_supplicant could not write ${path}.`,
      'Check that the file has the line update_config=1, and that its disk is writable and not full.',
    );
  } finally {
    await rm(draft, { force: true }).catch(() => undefined);
  }
  if (before) await keepPrivate(path, before).catch(() => undefined);
}
