import { realpath, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errnoOf } from '@nuskit/protocol';
import { syncPath, writeDurably } from '../../../host/durable-file.ts';
import type { SystemValue } from '../backend.ts';
import { announceName } from './avahi.ts';
import { keepNameFromCloudInit } from './cloud-init.ts';
import { failedTo, readHostFile, type Host } from './host.ts';

/** Debian gives the machine's own name this address, and sudo stalls when the name does not resolve. */
const OWN_ENTRY = /^127\.0\.1\.1[ \t].*\n?/m;

/** `hosts` with `name` in place of `before`. Other names on the line stay. */
function withOwnName(hosts: string, before: string, name: string): string {
  const [entry] = OWN_ENTRY.exec(hosts) ?? [];
  const [names = '', comment] = (entry ?? '').split(/(?=#)/);
  const others = names.trim().split(/\s+/).slice(1);
  const all = [name, ...others.filter((other) => other !== before && other !== name)].filter(Boolean);
  const line = all.length > 0 ? `127.0.1.1\t${all.join(' ')}${comment ? ` ${comment.trim()}` : ''}\n` : '';
  return entry === undefined ? hosts.replace(/(?<=[^\n])$/, '\n') + line : hosts.replace(OWN_ENTRY, () => line);
}

/**
 * What systemd makes of a name in /etc/hostname. An undo may have to put back one that hostnamed refuses, such as
 * `sensor_01`, which the kernel knew as `sensor01`.
 */
function usableName(name: string): string {
  const labels = name
    .replace(/[^a-z0-9.-]/gi, '')
    .slice(0, 64)
    .split('.');
  return labels
    .map((label) => label.replace(/^-+|-+$/g, ''))
    .filter(Boolean)
    .join('.');
}

async function replaceFile(path: string, content: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  await writeDurably(target, content, { mode: 0o644 }).catch(async (error: unknown) => {
    // In a container the file is a mount point, which cannot be renamed over.
    if (!(error instanceof Error) || errnoOf(error.cause) !== 'EBUSY') throw error;
    await writeFile(target, content, { flush: true });
  });
}

export function hostnameSetting(host: Host): SystemValue {
  const path = join(host.root, 'etc/hostname');
  const get = async (): Promise<string> =>
    /^[^#\s]\S*/m.exec((await readHostFile(host, 'etc/hostname')) ?? '')?.[0] ?? '';

  async function set(name: string): Promise<void> {
    const before = await get();
    const usable = usableName(name);
    await keepNameFromCloudInit(host, before, name);
    if (await host.callSystemd('hostname1', 'SetStaticHostname', usable)) {
      if (usable !== name) await replaceFile(path, `${name}\n`);
      // hostnamed does not sync, and removes the file for an empty name.
      await syncPath(path).catch(() => undefined);
      await syncPath(join(host.root, 'etc'));
    } else {
      await replaceFile(path, `${name}\n`);
      await writeFile(join(host.root, 'proc/sys/kernel/hostname'), name || 'localhost');
    }
    const hosts = await readHostFile(host, 'etc/hosts');
    const updated = hosts === undefined ? undefined : withOwnName(hosts, before, name);
    if (updated !== undefined && updated !== hosts) await replaceFile(join(host.root, 'etc/hosts'), updated);
    await announceName(host);
  }

  return {
    get,
    set: (name) => set(name).catch(failedTo('set its hostname')),
  };
}
