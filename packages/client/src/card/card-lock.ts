// Keeps two runs from writing to one card at once. Each run leaves a file that names its process, and then looks for
// the file of another run. So no run ever has to take over a lock that a crash left behind.
import { open, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errnoOf, invalidInput, secureRandom, toHex } from '@nuskit/protocol';
import { cannotWrite } from './card-writer.ts';

const LOCK_FILE = /^nuskit-([1-9]\d*)-[0-9a-f]+\.lock$/;
/** Two runs that start together see each other, so each steps back for a random time. */
const TRIES = 6;
const MAX_PAUSE_MS = 100;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errnoOf(error) === 'EPERM';
  }
}

async function remove(path: string): Promise<void> {
  await rm(path, { force: true }).catch(() => undefined);
}

/** The lock file of another run that is alive. Those of dead runs are removed. */
async function findRival(folder: string, own: string): Promise<string | undefined> {
  for (const name of await readdir(folder)) {
    const pid = LOCK_FILE.exec(name)?.[1];
    if (pid === undefined || name === own) continue;
    if (isRunning(Number(pid))) return name;
    await remove(join(folder, name));
  }
  return undefined;
}

export async function withCardLock<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const own = `nuskit-${process.pid}-${toHex(secureRandom(4))}.lock`;
  for (let tries = 1; ; tries++) {
    const file = await open(join(folder, own), 'w').catch((error: unknown) =>
      Promise.reject(cannotWrite(folder, error)),
    );
    try {
      await file.close();
      const rival = await findRival(folder, own);
      if (rival === undefined) return await work();
      if (tries === TRIES) {
        const hint = `Wait for it to finish, and run this again. If there is no other, delete ${rival} from the card.`;
        throw invalidInput('Another `nuskit card` is writing to this card.', hint);
      }
    } finally {
      await remove(join(folder, own));
    }
    await sleep(Math.random() * MAX_PAUSE_MS);
  }
}
