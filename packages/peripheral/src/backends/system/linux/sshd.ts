import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { NuskitError, parseHostKey, type HostKey, type Login, type Warning } from '@nuskit/protocol';
import { removeDurably } from '../../../host/durable-file.ts';
import type { SshdState } from '../backend.ts';
import { hostHas, readHostFile, writeHostFile, type Host } from './host.ts';
import { hasShell, passwordOf, readAccounts } from './passwd.ts';
import { findUnits, type Unit } from './units.ts';

const SSHD = '/usr/sbin/sshd';
const DEFAULT_PORT = 22;
/** sshd keeps the first value that it reads, and cloud-init's 50-cloud-init.conf may allow passwords. */
const KEYS_ONLY_FILE = 'etc/ssh/sshd_config.d/00-nuskit-keys-only.conf';
const KEYS_ONLY = `# nuskit started sshd, for keys only. Remove this file to allow passwords.
PasswordAuthentication no
KbdInteractiveAuthentication no
`;
/** In the order in which ssh prefers them. */
const KEY_TYPES = ['ssh-ed25519', 'ecdsa-', 'ssh-rsa'];

/** Debian calls it ssh and others sshd. Ubuntu starts it from a socket. */
function sshUnits(host: Host): Promise<Unit[]> {
  return findUnits(host, 'ssh.service', 'sshd.service', 'ssh.socket', 'sshd.socket');
}

/** Finds a server that is not one of those units, such as dropbear. */
async function listensOnDefaultPort(host: Host): Promise<boolean> {
  const tables = await Promise.all(['tcp', 'tcp6'].map((name) => readHostFile(host, `proc/net/${name}`)));
  return /^\s*\d+: \w+:0016 \w+:0000 0A /m.test(tables.join('\n'));
}

export async function sshdState(host: Host): Promise<SshdState> {
  const units = await sshUnits(host);
  const isRunning = units.some(({ isActive }) => isActive);
  // Whatever started another server will presumably do so again.
  if (!isRunning && (await listensOnDefaultPort(host))) return { isRunning: true, startsAtBoot: true };
  return { isRunning, startsAtBoot: units.some(({ isEnabled }) => isEnabled) };
}

/** Gives the values that sshd would use for a setting, by its name in lower case. */
async function readSettings(host: Host, user?: string): Promise<(name: string) => string[]> {
  // sshd checks for this folder even when it only prints its settings, and its unit makes it only on starting.
  if (!hostHas(host, 'run/sshd')) await host.runTool('install', '-d', '-m', '755', '/run/sshd');
  const connection = user === undefined ? [] : ['-C', `user=${user},host=client,addr=192.0.2.1`];
  const lines = (await host.run(SSHD, '-T', ...connection)).split('\n').map((line) => line.split(' '));
  return (wanted) => lines.flatMap(([name, ...values]) => (name === wanted ? values : []));
}

async function makeHostKey(host: Host): Promise<void> {
  const names = await readdir(join(host.root, 'etc/ssh'));
  if (names.some((name) => /^ssh_host_\w+_key$/.test(name))) return;
  // Not `-A`, whose RSA key takes a small board a minute.
  await host.run('ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', '/etc/ssh/ssh_host_ed25519_key');
}

async function allowKeysOnly(host: Host): Promise<void> {
  await writeHostFile(host, KEYS_ONLY_FILE, KEYS_ONLY);
  const setting = await readSettings(host);
  if (![...setting('passwordauthentication'), ...setting('kbdinteractiveauthentication')].includes('yes')) return;
  const message = "The device's sshd_config allows passwords before it reads sshd_config.d, so sshd was not started.";
  throw new NuskitError('backend-failed', message, 'Start that file with "Include /etc/ssh/sshd_config.d/*.conf".');
}

export async function startSshd(host: Host): Promise<void> {
  const units = await sshUnits(host);
  const unit = units.find(({ isEnabled }) => isEnabled) ?? units[0];
  if (!unit) {
    const message = 'The device has no SSH server that systemd can start.';
    throw new NuskitError('backend-missing', message, 'Add the package openssh-server to its image.');
  }
  if (unit.isMasked) {
    const message = "The device's SSH server is masked, so nuskit leaves it off.";
    throw new NuskitError('not-permitted', message, `Run \`systemctl unmask ${unit.name}\` in its image.`);
  }
  await makeHostKey(host);
  if (!unit.isEnabled) {
    await allowKeysOnly(host);
    await host.runTool('systemctl', 'enable', unit.name);
  }
  await host.run('systemctl', 'restart', unit.name);
  await host.run('sync');
}

export async function restoreSshd(host: Host, before: SshdState): Promise<void> {
  for (const { name, isActive, isEnabled } of await sshUnits(host)) {
    if (isActive && !before.isRunning) await host.run('systemctl', 'stop', name);
    if (isEnabled && !before.startsAtBoot) await host.runTool('systemctl', 'disable', name);
  }
  // First, or a power cut could leave sshd enabled and taking passwords.
  await host.run('sync');
  if (!before.startsAtBoot) await removeDurably(join(host.root, KEYS_ONLY_FILE));
}

async function preferredHostKey(host: Host, paths: readonly string[]): Promise<HostKey | undefined> {
  const keys = await Promise.all(
    paths.map(async (path) => parseHostKey((await readHostFile(host, `${path}.pub`)) ?? '')),
  );
  return KEY_TYPES.map((type) => keys.find((key) => key?.type.startsWith(type))).find(Boolean);
}

/** The setting that would turn this user's key away. A list with patterns in it gets the benefit of the doubt. */
function refusingSetting(setting: (name: string) => string[], user: string): string | undefined {
  const allowed = setting('allowusers');
  if (setting('pubkeyauthentication').includes('no')) return 'PubkeyAuthentication';
  if (user === 'root' && /^(no|forced)/.test(setting('permitrootlogin').join())) return 'PermitRootLogin';
  if (setting('denyusers').includes(user)) return 'DenyUsers';
  if (allowed.length > 0 && !allowed.some((entry) => entry === user || /[*?@]/.test(entry))) return 'AllowUsers';
  return setting('authorizedkeysfile').some((file) => file.endsWith('.ssh/authorized_keys'))
    ? undefined
    : 'AuthorizedKeysFile';
}

/** Ubuntu ships `ubuntu` with that password, marked as expired, and the device has only now come onto a network. */
async function firstPasswordWarnings(host: Host, user: string): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const { name } of (await readAccounts(host)).filter(hasShell)) {
    if (name === user || (await passwordOf(host, name)) !== 'expired') continue;
    warnings.push({
      code: 'default-password',
      message: `The account ${name} still has its first password, and sshd accepts passwords.`,
      hint: `Log in, and run: sudo usermod --lock --expiredate 1 ${name}`,
    });
  }
  return warnings;
}

export async function describeSshd(host: Host, user: string): Promise<{ login: Login; warnings: Warning[] }> {
  const isOpenSsh = (await sshUnits(host)).some(({ isActive }) => isActive);
  const sshd = isOpenSsh || (await listensOnDefaultPort(host));
  // Another server has keys of its own, and a wrong one in known_hosts is worse than none.
  const setting = isOpenSsh ? await readSettings(host, user).catch(() => undefined) : undefined;
  if (!setting) return { login: { user, sshd }, warnings: [] };

  const ports = setting('port').map(Number);
  const port = ports.includes(DEFAULT_PORT) ? undefined : ports[0];
  const login = { user, sshd, port, hostKey: await preferredHostKey(host, setting('hostkey')) };
  const refusing = refusingSetting(setting, user);
  const warnings = setting('passwordauthentication').includes('yes') ? await firstPasswordWarnings(host, user) : [];
  if (refusing !== undefined) {
    const message = `${refusing} in the device's sshd configuration keeps this account from logging in with its keys.`;
    warnings.push({ code: 'login-refused', message, hint: 'Name another user, or change it in the image.' });
  }
  return { login, warnings };
}
