import { readdir, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { errnoOf, NuskitError, printable } from '@nuskit/protocol';

/** A claim with our own process id is ours only if it is in here. Otherwise an earlier process had that id. */
const held = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}

function locked(path: string, claim: string): NuskitError {
  return new NuskitError(
    'journal-locked',
    `Another run is using the journal ${printable(path)}.`,
    `Let it finish. If none is running, delete ${printable(claim)}.`,
  );
}

/**
 * Claims a journal, and gives the way to let go. Each run writes a claim of its own and then looks for others, so two
 * that start together may both give way, but never both go on, even while they clear away a crashed run's claim.
 */
export async function lockJournal(path: string): Promise<() => Promise<void>> {
  const [folder, prefix, host] = [dirname(path), `${basename(path)}.lock-`, encodeURIComponent(hostname())];
  const own = join(folder, `${prefix}${process.pid}@${host}`);
  if (held.has(own)) throw locked(path, own);
  held.add(own);
  async function release(): Promise<void> {
    await rm(own, { force: true }).catch(() => undefined);
    held.delete(own);
  }

  try {
    await writeFile(own, '');
    for (const name of await readdir(folder)) {
      const [, pid, where] = (name.startsWith(prefix) && /^(\d+)@(.*)$/.exec(name.slice(prefix.length))) || [];
      const claim = join(folder, name);
      if (pid === undefined || claim === own) continue;
      if (where !== host || isRunning(Number(pid))) throw locked(path, claim);
      await rm(claim, { force: true });
    }
    return release;
  } catch (error) {
    await release();
    throw error;
  }
}
