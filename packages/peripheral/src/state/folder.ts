import { chmod, mkdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, NuskitError } from '@nuskit/protocol';

/** A simulated device keeps away from the real one's state, and needs no root. */
export function defaultStateDir(simulated: boolean): string {
  if (!simulated) return '/var/lib/nuskit';
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'nuskit-simulated');
}

/** Makes the state folder, private to its owner, and gives its full path. */
export async function prepareStateDir(path: string): Promise<string> {
  try {
    await mkdir(path, { recursive: true, mode: 0o700 });
    await chmod(path, 0o700);
    return resolve(path);
  } catch (error) {
    const hint = 'Run this with sudo, or name another folder with --state-dir.';
    throw new NuskitError('state-unusable', `Cannot use ${path} for the agent's state: ${messageOf(error)}.`, hint);
  }
}
