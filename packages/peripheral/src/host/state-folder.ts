import { chmod, mkdir, readdir, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, NuskitError } from '@nuskit/protocol';
import * as v from 'valibot';
import type { Log } from './log.ts';
import { storageFailure, syncPath } from './durable-file.ts';
import { fileStore } from './file-store.ts';
import type { Store } from './store.ts';

/** The files of the state folder. docs/agent.md describes each. */
export const STATE_FILES = {
  identity: 'identity.json',
  spareIdentity: 'identity-spare.json',
  ledger: 'requests.json',
  stepInputs: 'requests-inputs.json',
  staged: 'staged',
  simulatedWifi: 'simulated-wifi.json',
  simulatedSystem: 'simulated-system.json',
} as const;

const STICKY = 0o1000;
const WRITABLE_BY_ALL = 0o002;
/** All that the agent puts in the folder. */
const OWN_ENTRY =
  /^((identity|requests|simulated|kind|adapter|spent|wifi)[\w-]*\.json.*|files|staged|certificates|agent\.sock)$/;
const SPENT_FORMAT = { version: 1, schema: v.object({ digests: v.array(v.string()) }) };
const KIND_FORMAT = { version: 1, schema: v.object({ simulated: v.boolean() }) };

/** A simulated device keeps away from the real one's state, and needs no root. */
export function defaultStateDir(simulated: boolean): string {
  if (!simulated) return '/var/lib/nuskit';
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'nuskit-simulated');
}

export function unusableStateDir(path: string, error: unknown): NuskitError {
  const hint = 'Run this with sudo, or name another folder with --state-dir.';
  return new NuskitError('state-unusable', `Cannot use ${path} for the agent's state: ${messageOf(error)}.`, hint);
}

/**
 * Makes the state folder, private to its owner, and gives its full path. A folder that holds other things keeps its
 * mode: each of the agent's files is private by itself.
 */
export async function prepareStateDir(path: string): Promise<string> {
  let mode: number;
  try {
    await mkdir(path, { recursive: true, mode: 0o700 });
    ({ mode } = await stat(path));
    const isOurs = !(mode & STICKY) && (await readdir(path)).every((name) => OWN_ENTRY.test(name));
    // Only when it must be, since a disk that has turned read-only is to be reported to clients.
    if (isOurs && (mode & 0o777) !== 0o700) await chmod(path, (mode = 0o700));
  } catch (error) {
    throw unusableStateDir(path, error);
  }
  // Windows reports every folder as writable by all.
  if (!(mode & (STICKY | WRITABLE_BY_ALL)) || process.platform === 'win32') return resolve(path);
  const message = `All users share ${path}, and the agent's state must be private.`;
  throw new NuskitError('state-unusable', message, 'Name a folder inside it.');
}

/** Whether the agent that last ran here was simulated. It outlasts `reset`, which leaves real networks alone by it. */
export function folderKind(stateDir: string, log: Log): Store<{ simulated: boolean }> {
  return fileStore(join(stateDir, 'kind.json'), KIND_FORMAT, log);
}

/** The digests of each `nuskit.txt` that was taken in and could not be removed. It outlasts `reset` too. */
export function spentLabels(stateDir: string, log: Log): Store<{ digests: string[] }> {
  return fileStore(join(stateDir, 'spent-labels.json'), SPENT_FORMAT, log);
}

async function removeFrom(stateDir: string, isUnwanted: (name: string) => boolean): Promise<void> {
  try {
    const names = (await readdir(stateDir)).filter(isUnwanted);
    for (const name of names) await rm(join(stateDir, name), { recursive: true });
    if (names.length > 0) await syncPath(stateDir);
  } catch (error) {
    throw storageFailure(stateDir, error);
  }
}

/** Removes the half-written files that power cuts leave. */
export function removeDrafts(stateDir: string): Promise<void> {
  return removeFrom(stateDir, (name) => OWN_ENTRY.test(name) && /\.json\.[0-9a-f]{8}\.tmp$/.test(name));
}

/** Removes the identity and the outcomes, with their drafts and damaged copies. */
export function eraseState(stateDir: string): Promise<void> {
  return removeFrom(stateDir, (name) => Object.values(STATE_FILES).some((file) => name.startsWith(file)));
}
