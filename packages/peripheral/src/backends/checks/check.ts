/** Why one of the image's `checks` failed. */
export type CheckFault = 'name' | 'refused' | 'silent' | 'certificate' | 'portal' | 'server';

/** It holds no part of the check's address, and nothing that the server wrote. */
export interface CheckResult {
  readonly fault?: CheckFault;
  /** Ends a sentence that starts with the check's label, such as "refuses the connection". */
  readonly words: string;
}

/** An address that the device must reach. */
export interface Check {
  /** The scheme, the host and the port. The rest of the address may hold a secret. */
  readonly label: string;
  /** Left out if the host is an IP address. */
  readonly hostName?: string;
  /** Ends in bounded time. It fails only when `signal` aborts. */
  run(signal: AbortSignal): Promise<CheckResult>;
}
