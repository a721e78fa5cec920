// What `nuskit ssh` learns from the device before it starts ssh, and the words for what is missing.
import { invalidInput, NuskitError, parseHostKey, protocolError, quoted } from '@nuskit/protocol';
import type { HostKey, Warning } from '@nuskit/protocol';
import type { Device } from '../device/device.ts';
import { USER_NAME } from '../device/login.ts';
import { tooOldTo } from '../device/reboot.ts';
import { partsOf } from '../device/streams.ts';

const BY_HAND = "To check the host key yourself, run: ssh -o ProxyCommand='nuskit tunnel DEVICE' USER@DEVICE";

export interface SshLogin {
  readonly user: string;
  /** `undefined` for sshd's usual port. */
  readonly port: number | undefined;
  readonly hostKey: HostKey;
  readonly hasKeys: boolean;
  readonly warnings: readonly Warning[];
}

function addKey(user: string): string {
  return `nuskit provision DEVICE --no-wifi --user ${user} --ssh-key ~/.ssh/id_ed25519.pub`;
}

export function noSshd(user: string, cause?: NuskitError): NuskitError {
  const message = cause
    ? `The device's SSH server cannot be reached. ${cause.message}`
    : 'No SSH server runs on the device.';
  const hint = `If one is installed, start it with \`${addKey(user)}\`. \`nuskit logs\` and \`nuskit pull\` work without SSH.`;
  return new NuskitError('port-closed', message, hint, { details: cause?.details });
}

export function unprovenHostKey(): NuskitError {
  const message = 'With no setup code, nothing proves that a host key belongs to the device.';
  return invalidInput(message, BY_HAND.replace('tunnel', 'tunnel --open'));
}

/** Throws unless ssh has a server to talk to, an account to ask for, and a host key to hold the server to. */
export async function findLogin(
  device: Device,
  named: string | undefined,
  signal: AbortSignal | undefined,
): Promise<SshLogin> {
  const { requests } = partsOf(device);
  if (!device.authenticated) throw unprovenHostKey();
  if (named !== undefined && !USER_NAME.test(named)) {
    throw invalidInput(`${quoted(named)} is not a user name.`, 'Use letters, digits, dots, hyphens and underscores.');
  }
  const reply = await requests.repeatable('login', { user: named }, signal).catch(tooOldTo('carry ssh'));
  const { login, exists, hasKeys, warnings = [] } = reply;
  const user = named ?? login.user;
  if (!USER_NAME.test(user))
    throw protocolError(`The device named the account ${quoted(user)}, which is no user name.`);
  if (!login.sshd) throw noSshd(user);
  if (!exists) {
    throw invalidInput(`The device has no account ${quoted(user)}.`, `Name another, or make it with: ${addKey(user)}`);
  }
  // Read afresh, since the device's words end up in a known_hosts file.
  const hostKey = login.hostKey && parseHostKey(`${login.hostKey.type} ${login.hostKey.key}`);
  if (hostKey) return { user, port: login.port, hostKey, hasKeys, warnings };
  const message = "The device could not name its SSH server's host key. It can do so only for OpenSSH under systemd.";
  throw new NuskitError('backend-missing', message, BY_HAND);
}

/** Why sshd may have refused the login. It may take passwords or certificates, so none of this stops ssh from trying. */
export function refusalWarnings({ user, hasKeys, warnings }: SshLogin): Warning[] {
  const message = hasKeys
    ? `If ssh said "Permission denied", this computer has none of the keys of the account ${user}.`
    : `The account ${user} has no SSH key on the device.`;
  const hint = `Add yours with: ${addKey(user)}. If you have none, ssh-keygen makes one.`;
  return [...warnings, { code: 'no-ssh-key', message, hint }];
}
