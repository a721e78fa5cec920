import type { Band, SavedNetwork, Security, WifiSettings, WifiStatus } from '@nuskit/protocol';
import type { Observable } from 'rxjs';

/** One result of a scan. Several may share an SSID. */
export interface AccessPoint {
  readonly ssid: Uint8Array;
  readonly security: Security;
  /** In dBm. */
  readonly signal: number;
  readonly band?: Band;
}

/** What the device's Wi-Fi radio can do. */
export interface Radio {
  readonly bands: readonly Band[];
  /** The regulatory country, if one is set. */
  readonly country?: string;
}

/** Settings that have been validated, with the security decided. Never WEP. */
export type ResolvedNetwork = WifiSettings & { security: Security };

/** How far a join has got. */
export type JoinStep = 'associating' | 'authenticating' | 'getting-address' | 'checking-gateway';

/** Cancels a join, and hears of its steps. */
export interface JoinOptions {
  readonly signal: AbortSignal;
  readonly onStep: (step: JoinStep) => void;
}

/** Why the device's own try at a saved network failed. `code` is one of those of `join`. */
export interface JoinFailure {
  readonly ssid: Uint8Array;
  readonly code: string;
  readonly message: string;
  readonly hint: string;
}

/** What a backend sees while the device is not on Wi-Fi. */
export interface WifiInspection {
  readonly radio: 'on' | 'off-in-software' | 'off-in-hardware' | 'missing';
  /** The network that has let the device in, though it may have given no address. `signal` is in dBm. */
  readonly associated?: { readonly ssid: Uint8Array; readonly signal: number };
  /** A fresh scan. It is not needed if the device is associated, or has no network saved. */
  readonly heard?: readonly AccessPoint[];
}

/**
 * Drives the device's Wi-Fi. test/support/backend-contract.ts holds every backend to this.
 *
 * A change is `join`, `save`, `settle`, with `revert` in place of whatever follows a failure. Only one runs at a time,
 * and a change that only remembers networks starts at `save`. `changeId` is 32 hex digits. The agent notes on disk when
 * `save` has returned, and after a crash or a power cut calls `settle` if that note exists and `revert` if not. So both
 * must work in a new process from `changeId` alone, and be safe to repeat or to call for a change that never began.
 *
 * A `settle` or `revert` that fails is called again, and must then do all that is left, even what only the disk still
 * shows. So must `forget`. That retry can come late: after later changes were saved, settled or reverted, though never
 * in the middle of one. A late call leaves alone what a later change saved, and the network that it joined. And `revert`
 * brings back exactly what the change before it saved, whether or not that one has been settled.
 *
 * Every call ends in bounded time, and fails with a `NuskitError` that holds no secret.
 */
export interface NetworkBackend {
  readonly name: string;
  /**
   * Whether the device is on a network by any means, Ethernet too, with no portal in the way. Gives the present
   * value and then each change, without polling. It outlives restarts of the daemon, and never errors.
   */
  readonly online: Observable<boolean>;

  radio(): Promise<Radio>;
  status(): Promise<WifiStatus>;
  /**
   * A fresh scan: one entry an access point, and none for those that hide their name, unless `probe` names them.
   * A scan that fails is `scan-failed` or `radio-blocked`, never an empty list.
   */
  scan(options?: { probe?: Uint8Array; signal?: AbortSignal }): Promise<AccessPoint[]>;

  /** For a diagnosis, while the device is not on Wi-Fi. It changes nothing. Default: what `scan` tells. */
  inspect?(options: { signal: AbortSignal }): Promise<WifiInspection>;
  /** Why the device last failed to get back on a saved network by itself. A join, by anyone, clears it. */
  lastFailure?(): JoinFailure | undefined;

  /** Throws if this backend could never join or save such a network, so that nothing changes for it. */
  check?(network: ResolvedNetwork): Promise<void>;
  /**
   * Joins so that `revert` can still bring back the old profiles, and resolves once there is an IPv4 address (and a static gateway
   * answers). An association that times out is tried again before any error. Fails with `wrong-password`,
   * `network-not-found`, `association-failed`, `identity-rejected`, `certificate-rejected`, `no-address`,
   * `gateway-unreachable`, `radio-blocked`, `not-permitted`, `backend-missing` or `backend-failed`.
   */
  join(changeId: string, network: ResolvedNetwork, options: JoinOptions): Promise<void>;
  /**
   * Saves the joined network, and `standby` networks untried, beside the profiles that they will replace. They are
   * synced to disk when it resolves, and nothing rolls back by itself any more. A bad disk is `storage-failed`.
   */
  save(changeId: string, standby: readonly ResolvedNetwork[]): Promise<void>;
  /** Removes the older profiles that have the SSID of one that the change saved. */
  settle(changeId: string): Promise<void>;
  /** Removes all that the change made, saved or not, and waits a bounded time for the old network to be back. */
  revert(changeId: string): Promise<void>;

  saved(): Promise<SavedNetwork[]>;
  /** Removes every profile with this SSID, whoever saved it, and says how many there were. */
  forget(ssid: Uint8Array): Promise<number>;
  /** Removes the profiles that nuskit saved, and no others, and says how many there were. */
  forgetManaged(): Promise<number>;

  close(): Promise<void>;
}
