// A change can be settled or reverted after later ones, and a daemon does not know which of two profiles is the newer.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import * as v from 'valibot';
import { fileStore } from '../../../host/file-store.ts';
import type { Surroundings } from './driver.ts';
import { asStorageFailure } from './failures.ts';

const FORMAT = { version: 1, schema: v.object({ prefixes: v.array(v.string()) }) };
const MAX_CHANGES = 100;

/** The changes that began after this one, oldest first, by `changePrefix`. An unlisted change is older than all. */
export async function laterChanges({ stateDir, log }: Surroundings, prefix?: string): Promise<string[]> {
  const { prefixes = [] } = (await fileStore(join(stateDir, 'wifi-changes.json'), FORMAT, log).read()) ?? {};
  return prefixes.slice(prefixes.findLastIndex((each) => each === prefix) + 1);
}

/** Call it before the change makes a profile. */
export async function recordChange(surroundings: Surroundings, prefix: string): Promise<void> {
  const { stateDir, log } = surroundings;
  const earlier = await laterChanges(surroundings);
  if (earlier.at(-1) === prefix) return;
  await mkdir(stateDir, { recursive: true, mode: 0o700 }).catch(asStorageFailure);
  const prefixes = [...earlier, prefix].slice(-MAX_CHANGES);
  await fileStore(join(stateDir, 'wifi-changes.json'), FORMAT, log).write({ prefixes });
}
