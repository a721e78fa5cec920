/** The public key by which an SSH client knows a device. `type` and `key` are the two fields of `known_hosts`. */
export interface HostKey {
  /** Such as `ssh-ed25519`. */
  type: string;
  /** In base64. */
  key: string;
  /** As ssh shows it: `SHA256:` and 43 characters. */
  fingerprint: string;
}

/** How to log in to a device. */
export interface Login {
  user: string;
  /** Whether an SSH server runs. If keys were sent and none does, a warning says why. */
  sshd: boolean;
  /** Left out when it is 22. */
  port?: number;
  hostKey?: HostKey;
}

/** Something that the user should know about a request that succeeded. `code` is stable, and for programs. */
export interface Warning {
  code: string;
  message: string;
  hint: string;
}
