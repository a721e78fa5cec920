import type { SavedNetwork, WifiStatus } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { Log } from '../../../host/log.ts';
import type { AccessPoint, Radio, ResolvedNetwork } from '../backend.ts';
import type { Clue, Outcome } from './diagnosis.ts';
import type { Kernel } from './kernel.ts';
import type { Limits } from './limits.ts';

/** A program that gives an interface its addresses, beside a daemon that does not. */
export type AddressManager = 'networkd' | 'dhcpcd';

/** What a driver needs besides its daemon. */
export interface Surroundings {
  readonly kernel: Kernel;
  readonly limits: Limits;
  readonly stateDir: string;
  readonly log: Log;
}

export interface DaemonProfile extends SavedNetwork {
  /** Its object in the daemon, or its file. */
  readonly path: string;
  /** Set if nuskit made it. See profile-id.ts. */
  readonly id: string | undefined;
  /** Whether it is being tried, and has not been saved. */
  readonly trial: boolean;
}

/** Hears that a try at a saved network failed, and what was in range then. */
export type OnFailedTry = (network: SavedNetwork, outcome: Outcome, heard: readonly AccessPoint[]) => void;

export type ProfileFilter = (profile: DaemonProfile) => boolean;

/**
 * What differs between the daemons. A driver is made for one operation and keeps nothing, so no object path outlives
 * the daemon that gave it out.
 */
export interface Driver {
  readonly name: 'network-manager' | 'wpa-supplicant' | 'netplan' | 'iwd' | 'connman';
  /** The Wi-Fi interface, usable or not. */
  interfaceName(): Promise<string | undefined>;
  /** Who gives the interface its addresses: the daemon itself, another program, or none that nuskit knows. */
  addressManager(): Promise<'daemon' | AddressManager | undefined>;
  /** Throws if the daemon could never join such a network. `keepsAddress` says that it would have to set a static one. */
  check?(network: ResolvedNetwork, keepsAddress: boolean): void;
  /** The Wi-Fi interface, once it can be used. Fails with the reason why it cannot. */
  readyInterface(signal?: AbortSignal): Promise<string>;
  /** Default: what the kernel says. */
  bands?(): Promise<Radio['bands']>;
  status(): Promise<WifiStatus>;
  /** Whether the daemon counts the device as on a network, or nothing if it has no opinion. Default: by `status`. */
  online?(): Promise<boolean | undefined>;

  /** Scans, asking for `probe` by name, and resolves when that is over. */
  scan(probe: Uint8Array | undefined, signal?: AbortSignal): Promise<void>;
  /** The access points heard lately. */
  accessPoints(): Promise<AccessPoint[]>;

  /** Adds a profile in memory alone. Each subscription to the result tries it once. */
  addTrial(id: string, network: ResolvedNetwork): Promise<Observable<Clue>>;
  /** Finds out whether a portal is in the way, if the daemon can. Never fails. */
  checkConnectivity?(signal: AbortSignal): Promise<void>;
  /** Puts profiles on the disk, by id. One of them may be the trial. */
  save(networks: ReadonlyMap<string, ResolvedNetwork>): Promise<void>;

  /** Ends a saved change, once the profiles that it replaced are removed. Both arguments are from `changePrefix`. */
  settle?(prefix: string, later: readonly string[]): Promise<void>;

  profiles(): Promise<DaemonProfile[]>;
  /** Removes profiles from the daemon and from the disk. Also finishes a removal that failed half way. */
  remove(isUnwanted: ProfileFilter): Promise<void>;
  /**
   * Removes a change's profiles, and waits for the network that the device was on before. `formerSsid` names that one,
   * if this process saw it.
   */
  undo(isMade: ProfileFilter, formerSsid: Uint8Array | undefined): Promise<void>;

  /**
   * Does what the daemon will not do by itself to be on the right saved network. Says whether to call again in a while,
   * even if nothing changes.
   */
  rejoin(signal: AbortSignal, onFailedTry: OnFailedTry): Promise<boolean>;
}
