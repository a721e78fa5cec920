// These daemons cannot hold a profile in memory alone, so a trial is a file, and takes the place of any older file for
// the same network. One record lists nuskit's profiles, and holds a backup of each profile that was displaced. Removing
// a profile brings back the one that it displaced, so changes can be settled and reverted in any order.
import { mkdir } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { SECURITIES, sleep } from '@nuskit/protocol';
import * as v from 'valibot';
import { removeDurably, writeDurably } from '../../../host/durable-file.ts';
import { fileStore } from '../../../host/file-store.ts';
import type { Store } from '../../../host/store.ts';
import type { Surroundings } from '../linux/driver.ts';
import { asStorageFailure } from '../linux/failures.ts';

/** iwd and ConnMan watch their folders, and must have dropped one file before its successor appears. */
const NOTICE_MS = 700;

/** A file's bytes in base64, or null for no file. */
const content = v.nullable(v.string());
const files = v.record(v.string(), content);
export type Files = v.InferOutput<typeof files>;

const entry = v.object({
  /** Missing in the backup of a profile that someone else saved. */
  id: v.optional(v.string()),
  path: v.string(),
  ssidHex: v.string(),
  security: v.picklist(SECURITIES),
  hidden: v.boolean(),
  priority: v.number(),
  /** Only version 1 has `replaced`. */
  state: v.picklist(['trial', 'saved', 'replaced']),
  /** The network that the device was on when this profile was made. */
  formerSsidHex: v.optional(v.string()),
  /** Set while the profile is displaced. Of one network's backups, the highest `layer` was displaced last. */
  backup: v.optional(v.object({ content, layer: v.number() })),
});
export type Entry = v.InferOutput<typeof entry>;

const schema = v.object({
  /** Among those of one priority, the first is preferred. */
  profiles: v.array(entry),
  /** Files that may not match `profiles` yet, and the network to be on once the daemon has loaded them. */
  pending: v.optional(v.object({ files, ssidHex: v.optional(v.string()) })),
  /** Only in version 1: all as it was before the unfinished change. */
  undo: v.optional(v.object({ profiles: v.array(entry), files, formerSsidHex: v.optional(v.string()) })),
});
type Stored = v.InferOutput<typeof schema>;
export type ProfileRecord = Pick<Store<Stored>, 'write'> & { read(): Promise<Stored> };

export function profileRecord({ stateDir, log }: Surroundings): ProfileRecord {
  const store = fileStore<Stored>(join(stateDir, 'wifi-profiles.json'), { version: 2, schema }, log);
  return { ...store, read: async () => migrate((await store.read()) ?? { profiles: [] }) };
}

/** Turns the undo record of version 1 into backups. */
function migrate({ profiles, pending, undo }: Stored): Stored {
  if (!undo) return { profiles: profiles.filter(({ state }) => state !== 'replaced'), pending };
  const backedUp = (each: Entry): Entry => {
    return { ...each, state: 'saved', backup: { content: undo.files[each.path] ?? null, layer: 1 } };
  };
  const own = profiles.flatMap((each) => {
    if (each.state !== 'replaced') return { ...each, formerSsidHex: undo.formerSsidHex };
    return undo.profiles.some(({ id }) => id === each.id) ? backedUp(each) : [];
  });
  const foreign = Object.entries(undo.files).flatMap(([path, old]) => {
    // iwd and ConnMan put a network's name in its path, as text or in hex.
    const successor = profiles.find(
      (each) => parse(each.path).name === parse(path).name || new RegExp(`[=_]${each.ssidHex}[._]`, 'i').test(path),
    );
    const isForeign = old !== null && !undo.profiles.some((each) => each.path === path);
    return successor && isForeign ? backedUp({ ...successor, id: undefined, path, priority: 0 }) : [];
  });
  return { profiles: [...own, ...foreign] };
}

/** The layer of a network's latest backup, or 0. */
export function topLayer(profiles: readonly Entry[], ssidHex: string): number {
  return Math.max(0, ...profiles.map((each) => (each.ssidHex === ssidHex && each.backup?.layer) || 0));
}

/** The profiles that are left without `unwanted`, and the files to change. */
export function without(all: readonly Entry[], unwanted: readonly Entry[]): { profiles: Entry[]; files: Files } {
  const files: Files = {};
  for (const { path, backup } of unwanted) if (!backup) files[path] = null;
  const kept = all.filter((each) => !unwanted.includes(each));
  const profiles = kept.flatMap((each) => {
    const { backup, ssidHex } = each;
    const isDisplaced = kept.some((other) => other.ssidHex === ssidHex && !other.backup);
    if (isDisplaced || backup?.layer !== topLayer(kept, ssidHex)) return each;
    files[each.path] = backup.content;
    return each.id ? { ...each, backup: undefined } : [];
  });
  return { profiles, files };
}

export async function replaceFiles(files: Files): Promise<void> {
  for (const path of Object.keys(files)) await removeDurably(path);
  if (Object.values(files).some((content) => content !== null)) await sleep(NOTICE_MS);
  for (const [path, content] of Object.entries(files)) {
    if (content === null) continue;
    await mkdir(dirname(path), { recursive: true, mode: 0o700 }).catch(asStorageFailure);
    await writeDurably(path, Buffer.from(content, 'base64'));
  }
  await sleep(NOTICE_MS);
}
