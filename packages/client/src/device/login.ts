import { parseHostKey, type HostKey, type ResultOf } from '@nuskit/protocol';

/** How to log in to a device over SSH. */
export interface Login {
  /** The account that has the keys. */
  readonly user: string;
  /** Whether an SSH server runs on the device. If none does, a warning says why. */
  readonly sshd: boolean;
  readonly port: number;
  /** The names and addresses that reach the device: its `.local` name first, if it answers to one. */
  readonly hosts: readonly string[];
  /** Such as `ssh pi@pole-7.local`. It is `null` if no SSH server runs, or the device has no known address. */
  readonly command: string | null;
  /** The SSH server's key. It can be trusted as far as the session is `authenticated`. */
  readonly hostKey: HostKey | null;
}

// The device's words end up in a shell and in known_hosts, so only these shapes are let through.
export const USER_NAME = /^\w[\w.-]*$/;
const LOCAL_NAME = /^[a-z0-9][\w-]*\.local$/i;

/** Whether it is safe in a command or a link. A link-local IPv6 address is of no use without an interface's name. */
export function isUsableAddress(address: string): boolean {
  return /^(\d{1,3}(\.\d{1,3}){3}|(?!fe80:)[0-9a-f]*:[0-9a-f:]+)$/i.test(address);
}

export function loginOf({ login, localName = '', wifi }: ResultOf<'provision'>): Login | null {
  if (!login) return null;
  const { user, sshd, port = 22, hostKey } = login;
  const hosts = [...(LOCAL_NAME.test(localName) ? [localName] : []), ...wifi.addresses.filter(isUsableAddress)];
  const [host] = hosts;
  const command =
    sshd && host && USER_NAME.test(user) ? `ssh ${port === 22 ? '' : `-p ${port} `}${user}@${host}` : null;
  // Read afresh, so that the fingerprint that is shown is sure to be that of the key.
  const checked = hostKey && parseHostKey(`${hostKey.type} ${hostKey.key}`);
  return { user, sshd, port, hosts, command, hostKey: checked ?? null };
}
