import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { invalidInput, NuskitError, quoted, type Warning } from '@nuskit/protocol';
import { removeDurably } from '../../../host/durable-file.ts';
import type { AccountChange } from '../backend.ts';
import { hostHas, writeHostFile, type Host } from './host.ts';
import { findAccount, hasShell, isPerson, passwordOf, readAccounts, readTable, type Account } from './passwd.ts';
import { hasKeys, noSuchAccount } from './ssh-keys.ts';
import { findUnits } from './units.ts';

/** Raspberry Pi OS's tool. It renames the account with uid 1000, moves its home, and disables the wizard. */
const USERCONF = '/usr/lib/userconf-pi/userconf';
const WIZARD = 'userconfig.service';
const FIRST_UID = 1000;
const ADMIN_GROUPS = ['sudo', 'wheel', 'admin'];
/** What an image's first user belongs to, so as to use the board's hardware and read its logs. */
const USUAL_GROUPS = 'sudo adm dialout audio video plugdev users input render netdev gpio i2c spi'.split(' ');

/** It sorts first, so any rule of the image's own for this user wins. */
function sudoFile(name: string): string {
  return `etc/sudoers.d/005_nuskit-${name}`;
}

function loginShell(host: Host): string {
  return hostHas(host, 'bin/bash') ? '/bin/bash' : '/bin/sh';
}

/** sudo asks for the user's password, so its group is no use to a user who has only keys. */
async function lacksSudo(host: Host, name: string): Promise<boolean> {
  if (hostHas(host, sudoFile(name))) return false;
  const isAdmin = (await readTable(host, 'etc/group')).some(
    ([group = '', , , members = '']) => ADMIN_GROUPS.includes(group) && members.split(',').includes(name),
  );
  return !isAdmin || (await passwordOf(host, name)) === 'none';
}

/** Whether this is the account that an image ships for its owner to name. One that anyone uses is never renamed. */
async function isUnclaimed(host: Host, account: Account, hasWizard: boolean): Promise<boolean> {
  if (account.uid !== FIRST_UID || !hostHas(host, USERCONF) || (hasShell(account) && !hasWizard)) return false;
  return (await passwordOf(host, account.name)) === 'none' && !(await hasKeys(host, account));
}

export async function planAccount(
  host: Host,
  user: string | undefined,
  sshUser: string | undefined,
): Promise<AccountChange> {
  if (sshUser !== undefined && (user ?? sshUser) !== sshUser) {
    const message = `This device's configuration gives SSH keys to ${quoted(sshUser)} alone. Nothing was changed.`;
    throw new NuskitError('not-permitted', message, 'Leave the user out, or change sshUser in the configuration.');
  }
  const accounts = await readAccounts(host);
  const people = accounts.filter(isPerson);
  const name = user ?? sshUser ?? (people.find(hasShell) ?? people[0])?.name ?? 'root';
  const account = accounts.find((other) => other.name === name);
  if (!account && user === undefined) throw noSuchAccount(name);
  // What the image's maker chose stays as they made it.
  if (account && (account.uid === 0 || name === sshUser)) return { name };
  if (account && !isPerson(account)) {
    throw invalidInput(`${quoted(name)} is the account of a service on the device.`, 'Choose another user name.');
  }
  if (!account && hostHas(host, `home/${name}`)) {
    const message = `The device has no account ${quoted(name)}, but has someone's files in /home/${name}.`;
    throw invalidInput(message, 'Choose another user name.');
  }

  const endsWizard = hostHas(host, USERCONF) && (await findUnits(host, WIZARD)).some(({ isEnabled }) => isEnabled);
  const first = account ?? people.find(({ uid }) => uid === FIRST_UID);
  const isClaiming = first !== undefined && (await isUnclaimed(host, first, endsWizard));
  const existing = isClaiming ? first : account;
  return {
    name,
    isNew: !existing,
    renames: existing?.name === name ? undefined : existing?.name,
    replacesShell: existing && !hasShell(existing) ? existing.shell : undefined,
    addsSudo: sshUser === undefined && (user !== undefined || isClaiming) && (await lacksSudo(host, name)),
    endsWizard,
  };
}

async function addAccount(host: Host, name: string, isAdmin: boolean): Promise<void> {
  const groups = (await readTable(host, 'etc/group')).map(([group = '']) => group);
  const wanted = isAdmin ? USUAL_GROUPS.filter((group) => groups.includes(group)) : [];
  await host.runTool(
    ...['useradd', '--create-home', '--home-dir', `/home/${name}`, '--shell', loginShell(host)],
    // No password matches `*`. The default, `!`, also locks keys out where sshd runs without PAM.
    ...['--password', '*', groups.includes(name) ? '--no-user-group' : '--user-group'],
    ...(wanted.length > 0 ? ['--groups', wanted.join()] : []),
    name,
  );
}

async function nameFirstUser(host: Host, name: string): Promise<void> {
  // Its status is that of its last step alone, and it goes on after a failure. So the account is what counts.
  const failure = await host.runTool(USERCONF, name, '').catch((error: unknown) => error);
  const account = await findAccount(host, name);
  if (account && hostHas(host, account.home)) return;
  throw failure instanceof Error ? failure : new Error('userconf did not rename the first user, who may be logged in.');
}

export async function changeAccount(host: Host, change: AccountChange): Promise<void> {
  const { name, isNew, renames, replacesShell, addsSudo = false, endsWizard } = change;
  const first = (await readAccounts(host)).find(({ uid }) => uid === FIRST_UID);
  if (isNew) await addAccount(host, name, addsSudo);
  if (renames !== undefined) await nameFirstUser(host, name);
  else if (endsWizard) await nameFirstUser(host, first?.name ?? name);
  if (endsWizard) {
    // userconf leaves the wizard on the screen, where anyone could still rename the user and give it a password.
    await host.runTool('systemctl', 'disable', '--now', WIZARD);
    // A wizard that is stopped counts as failed, and the whole system as degraded.
    await host.run('systemctl', 'reset-failed', WIZARD).catch(() => undefined);
    await host.runTool('chvt', '1').catch(() => undefined);
  }
  if (replacesShell !== undefined) await host.runTool('usermod', '--shell', loginShell(host), name);
  if (addsSudo) {
    const tag = (await passwordOf(host, name)) === 'none' ? 'NOPASSWD: ' : '';
    await writeHostFile(host, sudoFile(name), `${name} ALL=(ALL:ALL) ${tag}ALL\n`, 0o440);
  }
  await host.run('sync');
}

/** An undo may be repeated days later, so it removes no home that has been used. */
async function removeAccount(host: Host, { name, home }: Account): Promise<void> {
  const list = (path: string): Promise<string[]> => readdir(join(host.root, path)).catch(() => []);
  const fresh = [...(await list('etc/skel')), '.ssh'];
  if (!(await list(home)).every((entry) => fresh.includes(entry))) throw new Error('its home has been used since.');
  await host.runTool('userdel', '--remove', name);
}

export async function undoAccount(host: Host, change: AccountChange): Promise<void> {
  const { name, isNew, renames, replacesShell, addsSudo, endsWizard } = change;
  if (addsSudo) await removeDurably(join(host.root, sudoFile(name)));
  const account = await findAccount(host, name);
  if (account && isNew) await removeAccount(host, account);
  if (account && replacesShell !== undefined && account.shell !== replacesShell) {
    await host.runTool('usermod', '--shell', replacesShell, name);
  }
  if (account && renames !== undefined) await nameFirstUser(host, renames);
  // It asks again from the next boot. Starting it now would wait for an answer.
  if (endsWizard && !(await findUnits(host, WIZARD)).some(({ isEnabled }) => isEnabled)) {
    await host.runTool('systemctl', 'enable', WIZARD);
  }
  await host.run('sync');
}

/** What keeps this account from being of use. */
export async function accountWarnings(host: Host, name: string): Promise<Warning[]> {
  const [account, password] = [await findAccount(host, name), await passwordOf(host, name)];
  const warnings: Warning[] = [];
  const warn = (code: string, message: string, hint: string): number => warnings.push({ code, message, hint });
  if (account && !hasShell(account)) {
    warn('login-refused', 'The account has no shell, so it cannot log in.', 'Give it one in the image.');
  }
  if (account && password === 'none' && !(await hasKeys(host, account))) {
    warn('no-credentials', 'The account has no password and no SSH key, so nobody can log in.', 'Send an SSH key.');
  }
  if (password === 'expired') {
    const message = "The account's password has expired, so the first login asks for it, and for a new one.";
    warn('password-expired', message, 'On Ubuntu the first password is "ubuntu". Or name a new user, who needs none.');
  }
  if (hostHas(host, sudoFile(name)) && !hostHas(host, 'etc/sudoers')) {
    warn('no-sudo', 'The device has no sudo, so the account cannot become root.', 'Send the keys for the user root.');
  }
  return warnings;
}
