import { constants } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoringErrno, NuskitError, quoted } from '@nuskit/protocol';
import { PinnedFolder } from '../../../host/pinned-folder.ts';
import { writeDurably } from '../../../host/durable-file.ts';
import type { SystemBackend } from '../backend.ts';
import { failedTo, type Host } from './host.ts';
import { hasShell, isPerson, readAccounts, type Account } from './passwd.ts';

export function noSuchAccount(name: string): NuskitError {
  const message = `The device has no account ${quoted(name)} to give SSH keys to.`;
  return new NuskitError('backend-failed', message, "Correct sshUser in the agent's configuration.");
}

function isKeyLine(line: string): boolean {
  return /^\s*[^#\s]/.test(line);
}

/** Two lines hold the same key when type and blob agree, whatever their options and comments. */
function holds(line: string, key: string): boolean {
  return isKeyLine(line) && line.split(/\s+/).includes(key.split(/ +/)[1] ?? key);
}

/** The file is handled as Latin-1, which keeps every byte of other people's lines as it was. */
function asStored(key: string): string {
  return Buffer.from(key).toString('latin1');
}

const unlessAbsent = ignoringErrno('ENOENT');

/** Gives the file's lines, and stores what `edit` makes of them. The account's links are never followed. */
async function visit(host: Host, account: Account, edit?: (lines: string[]) => string[]): Promise<string[]> {
  const home = await PinnedFolder.open(join(host.root, account.home));
  const folder = await home
    .subfolder('.ssh', edit && 0o700)
    .catch(unlessAbsent)
    .finally(() => home.close());
  if (!folder) return [];
  try {
    const path = folder.entry('authorized_keys');
    const flag = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
    const text = await readFile(path, { encoding: 'latin1', flag }).catch(unlessAbsent);
    const lines = text ? text.replace(/\n$/, '').split('\n') : [];
    const edited = edit?.(lines) ?? lines;
    if (edited.length === lines.length) return lines;
    // sshd ignores the keys in a folder that others can write to.
    await folder.handle.chmod(0o700);
    await folder.handle.chown(account.uid, account.gid);
    await writeDurably(path, Buffer.from(edited.map((line) => `${line}\n`).join(''), 'latin1'), { owner: account });
    return lines;
  } finally {
    await folder.close();
  }
}

export async function hasKeys(host: Host, account: Account): Promise<boolean> {
  return (await visit(host, account).catch(() => [])).some(isKeyLine);
}

export function authorizedKeys(host: Host, sshUser: string | undefined): SystemBackend['sshKeys'] {
  async function find(user = sshUser): Promise<Account | undefined> {
    const accounts = await readAccounts(host);
    const person = user === undefined && accounts.find((account) => isPerson(account) && hasShell(account));
    return person || accounts.find(({ name }) => name === (user ?? 'root'));
  }

  async function visitAs(user: string | undefined, edit?: (lines: string[]) => string[]): Promise<string[]> {
    const account = await find(user);
    if (!account) throw noSuchAccount(user ?? sshUser ?? 'root');
    return visit(host, account, edit).catch(failedTo('change its SSH keys'));
  }

  const absentFrom = (lines: readonly string[], keys: readonly string[]): string[] =>
    keys.filter((key, at) => ![...lines, ...keys.slice(0, at)].some((line) => holds(line, key)));
  return {
    missing: async (keys, user) => absentFrom(await visitAs(user), keys),
    async add(keys, user) {
      await visitAs(user, (lines) => [...lines, ...absentFrom(lines, keys).map(asStored)]);
    },
    async remove(keys, user) {
      // The change may have ended before it made the account, or its home.
      const account = await find(user);
      const lines = account && (await visit(host, account).catch(unlessAbsent).catch(failedTo('read its SSH keys')));
      const isOurs = (line: string): boolean => keys.map(asStored).includes(line);
      if (lines?.some(isOurs)) await visitAs(user, (all) => all.filter((line) => !isOurs(line)));
    },
  };
}
