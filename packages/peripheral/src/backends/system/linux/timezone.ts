import { readlink, rename, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { syncPath } from '../../../host/durable-file.ts';
import type { SystemValue } from '../backend.ts';
import { unknownTimezone, zoneNames } from '../zone-names.ts';
import { failedTo, readHostFile, writeHostFile, type Host } from './host.ts';

export function timezoneSetting(host: Host): SystemValue {
  const link = join(host.root, 'etc/localtime');

  async function set(zone: string): Promise<void> {
    if (!(await host.callSystemd('timedate1', 'SetTimezone', zone))) {
      await rm(`${link}.nuskit`, { force: true });
      await symlink(`/usr/share/zoneinfo/${zone}`, `${link}.nuskit`);
      await rename(`${link}.nuskit`, link);
    }
    // Older Debian programs read this file, and not every timedated keeps it in step.
    const named = await readHostFile(host, 'etc/timezone');
    if (named !== undefined && named.trim() !== zone) await writeHostFile(host, 'etc/timezone', `${zone}\n`);
    await syncPath(join(host.root, 'etc'));
  }

  return {
    async get() {
      const linked = /zoneinfo\/(.+)$/.exec(await readlink(link).catch(() => ''))?.[1];
      return linked ?? ((await readHostFile(host, 'etc/timezone'))?.trim() || 'UTC');
    },
    set: (zone) => set(zone).catch(failedTo('set its time zone')),
    async check(zone) {
      const isInstalled = async (name: string): Promise<boolean> =>
        (await readHostFile(host, `usr/share/zoneinfo/${name}`))?.startsWith('TZif') ?? false;
      for (const name of [...zoneNames(zone), zone]) if (await isInstalled(name)) return name;
      throw unknownTimezone(zone);
    },
  };
}
