import type { Bus } from '@nuskit/dbus';
import {
  hasCode,
  NuskitError,
  quotedSsid,
  sameBytes,
  throwIfAborted,
  type SavedNetwork,
  type WifiStatus,
} from '@nuskit/protocol';
import { ReplaySubject, takeUntil, type Observable } from 'rxjs';
import type {
  AccessPoint,
  JoinFailure,
  JoinOptions,
  NetworkBackend,
  Radio,
  ResolvedNetwork,
  WifiInspection,
} from '../backend.ts';
import { removeCertificates } from './certificates.ts';
import { laterChanges, recordChange } from './change-order.ts';
import { causeOf, joinOrDiagnose } from './diagnosis.ts';
import type { Driver, DaemonProfile, ProfileFilter, Surroundings } from './driver.ts';
import { backendError, isDaemonGone, noDaemon } from './failures.ts';
import { Rejoiner } from './rejoiner.ts';
import { linkStatus } from './link.ts';
import { networkChanges, watchOnline } from '../online.ts';
import { changePrefix, joinedProfileId, profileId } from './profile-id.ts';
import { checkStaticAddress, StaticAddresses } from './static-addresses.ts';
import type { SystemBus } from './system-bus.ts';
import { pollFor } from './waiting.ts';

export interface DaemonChoice {
  readonly findDriver: (bus: Bus) => Promise<Driver | undefined>;
  readonly interfaceName: string | undefined;
  readonly keepJoined: boolean;
}

/** The backend contract, over whichever daemon `findDriver` finds at each call. */
export class DaemonBackend implements NetworkBackend {
  readonly online: Observable<boolean>;
  /** The daemon that was found last. */
  name = 'none';

  readonly #bus: SystemBus;
  readonly #choice: DaemonChoice;
  readonly #addresses: StaticAddresses;
  readonly #rejoiner: Rejoiner | undefined;
  readonly #surroundings: Surroundings;
  readonly #closed = new ReplaySubject<void>(1);
  #joined: { changeId: string; network: ResolvedNetwork } | undefined;
  /** The network that the latest join left. */
  #former: { changeId: string; ssid: Uint8Array | undefined } | undefined;
  #lastFailure: JoinFailure | undefined;

  constructor(bus: SystemBus, choice: DaemonChoice, surroundings: Surroundings) {
    this.#bus = bus;
    this.#choice = choice;
    this.#surroundings = surroundings;
    this.#addresses = new StaticAddresses(surroundings);
    const changes = networkChanges(bus, surroundings.kernel);
    this.online = watchOnline(changes, () => this.#isOnline()).pipe(takeUntil(this.#closed));
    const rejoin = async (signal: AbortSignal): Promise<boolean> => {
      const driver = await this.#driverNow();
      if (!driver) return false;
      await this.#followLink(driver);
      let failure: JoinFailure | undefined;
      const isUnfinished = await driver.rejoin(signal, (network, outcome, heard) => {
        const tried = { ssid: network.ssid, ...causeOf(network, outcome, heard).toJSON() };
        // The best network is tried first. A hidden one is tried even when it is not there.
        if (!failure || failure.code === 'network-not-found') this.#lastFailure = failure = tried;
      });
      if (!isUnfinished) this.#lastFailure = undefined;
      return isUnfinished;
    };
    this.#rejoiner = choice.keepJoined ? new Rejoiner(rejoin, changes, surroundings.limits) : undefined;
  }

  radio(): Promise<Radio> {
    return this.#with(async (driver) => {
      const { kernel } = this.#surroundings;
      const bands = await (driver.bands?.() ?? kernel.bands((await driver.interfaceName()) ?? ''));
      const country = await kernel.country();
      return { bands, ...(country && { country }) };
    });
  }

  async status(): Promise<WifiStatus> {
    const { kernel } = this.#surroundings;
    const [status, interfaceName] = await this.#with((driver) =>
      Promise.all([driver.status(), driver.interfaceName()]),
    ).catch(async (error: unknown) => {
      // Something that nuskit does not know may have joined a network.
      const name = this.#choice.interfaceName ?? (await kernel.wifiInterfaces())[0];
      const seen = name !== undefined && hasCode(error, 'backend-missing') && (await linkStatus(name, kernel));
      if (seen && seen.connected) return [seen, name] as const;
      throw error;
    });
    const macAddress = interfaceName && (await kernel.macAddress(interfaceName));
    return { ...status, ...(macAddress && { macAddress }) };
  }

  scan({ probe, signal }: { probe?: Uint8Array; signal?: AbortSignal } = {}): Promise<AccessPoint[]> {
    return this.#with(async (driver) => {
      await driver.readyInterface(signal);
      await driver.scan(probe, signal);
      const found = await driver.accessPoints();
      if (found.length > 0) return found;
      // The first scan after start-up can come back empty with networks in range.
      await driver.scan(probe, signal);
      return driver.accessPoints();
    }, signal);
  }

  async inspect({ signal }: { signal: AbortSignal }): Promise<WifiInspection> {
    const { inspectWifi } = await import('./inspection.ts');
    const isExplained = (): boolean => !this.#rejoiner || this.#lastFailure !== undefined;
    return this.#with((driver) => inspectWifi(driver, this.#surroundings, isExplained, signal), signal);
  }

  lastFailure(): JoinFailure | undefined {
    return this.#lastFailure;
  }

  check(network: ResolvedNetwork): Promise<void> {
    return this.#with((driver) => checkWith(driver, network));
  }

  join(changeId: string, network: ResolvedNetwork, options: JoinOptions): Promise<void> {
    return this.#with(async (driver) => {
      await checkWith(driver, network);
      await this.#rejoiner?.pause();
      this.#lastFailure = undefined;
      const interfaceName = await driver.readyInterface(options.signal);
      await recordChange(this.#surroundings, changePrefix(changeId));
      this.#former = { changeId, ssid: (await driver.status()).ssid };
      await this.#addAddress(driver, profileId(changeId, 0), network);
      const clues = await driver.addTrial(profileId(changeId, 0), network);
      await this.#addresses.follow(network.ssid);
      const accessPoints = async (): Promise<AccessPoint[]> => {
        await driver.readyInterface(options.signal); // the radio may have been switched off meanwhile
        return driver.accessPoints();
      };
      await joinOrDiagnose({ network, clues, accessPoints }, this.#surroundings.limits, options);
      await this.#checkGateway(interfaceName, network, options);
      await driver.checkConnectivity?.(options.signal);
      this.#joined = { changeId, network };
    }, options.signal);
  }

  save(changeId: string, standby: readonly ResolvedNetwork[]): Promise<void> {
    const networks = new Map(standby.map((network, index) => [profileId(changeId, index + 1), network]));
    if (this.#joined?.changeId === changeId) networks.set(profileId(changeId, 0), this.#joined.network);
    this.#joined = undefined;
    return this.#with(async (driver) => {
      await this.#rejoiner?.pause();
      await recordChange(this.#surroundings, changePrefix(changeId));
      for (const [id, network] of networks) await this.#addAddress(driver, id, network);
      await driver.save(networks);
    });
  }

  settle(changeId: string): Promise<void> {
    return this.#withRejoinerPaused(async (driver) => {
      const prefix = changePrefix(changeId);
      const later = await laterChanges(this.#surroundings, prefix);
      const saved = (await driver.profiles()).filter((profile) => madeBy([prefix], profile) && !profile.trial);
      if (saved.length === 0) return;
      // The trial of an earlier change is one whose revert has not finished.
      const isReplaced = ({ trial, ssid }: DaemonProfile): boolean =>
        trial || saved.some((each) => sameBytes(each.ssid, ssid));
      await this.#remove(driver, (profile) => !madeBy([prefix, ...later], profile) && isReplaced(profile));
      await driver.settle?.(prefix, later);
    });
  }

  revert(changeId: string): Promise<void> {
    this.#joined = undefined;
    return this.#withRejoinerPaused(async (driver) => {
      const prefix = changePrefix(changeId);
      const isMade = (profile: DaemonProfile): boolean => madeBy([prefix], profile);
      const laterJoins = (await laterChanges(this.#surroundings, prefix)).map(joinedProfileId);
      const profiles = await driver.profiles();
      // First, so that the old network comes back with its own address.
      await this.#addresses.remove(prefix);
      if (profiles.some((profile) => madeBy(laterJoins, profile) && !profile.trial)) {
        // The device stays on the network that the later change joined.
        await driver.remove(isMade);
      } else {
        const formerSsid = this.#former?.changeId === changeId ? this.#former.ssid : undefined;
        if (profiles.some(isMade)) await this.#addresses.follow(formerSsid);
        await driver.undo(isMade, formerSsid);
      }
      await this.#followLink(driver);
      await removeCertificates(this.#surroundings.stateDir, prefix);
    });
  }

  saved(): Promise<SavedNetwork[]> {
    return this.#with(async (driver) =>
      (await driver.profiles())
        .filter(({ trial }) => !trial)
        .map(({ ssid, security, hidden, priority, managed }) => ({ ssid, security, hidden, priority, managed })),
    );
  }

  async forget(ssid: Uint8Array): Promise<number> {
    const removed = await this.#withRejoinerPaused((driver) =>
      this.#remove(driver, (profile) => sameBytes(profile.ssid, ssid)),
    );
    if (removed === 0 || !(await this.saved()).some((profile) => sameBytes(profile.ssid, ssid))) return removed;
    throw new NuskitError(
      'not-permitted',
      `The device still knows ${quotedSsid(ssid)}, from a ${this.name} file that nuskit did not write and does not edit.`,
      `On the device, take the network out of its file in ${this.name === 'netplan' ? '/etc/netplan' : '/var/lib/connman'}.`,
    );
  }

  forgetManaged(): Promise<number> {
    return this.#withRejoinerPaused((driver) => this.#remove(driver, ({ managed }) => managed));
  }

  async close(): Promise<void> {
    this.#closed.next();
    await this.#rejoiner?.close();
    await this.#bus.close();
  }

  /** Waits a little for a daemon, since it may be starting or restarting. */
  async #with<T>(operation: (driver: Driver) => Promise<T>, signal?: AbortSignal): Promise<T> {
    try {
      throwIfAborted(signal);
      const driver = await pollFor(() => this.#driverNow(), this.#surroundings.limits.daemon, signal);
      if (driver) return await operation(driver);
      this.name = 'none';
      throw noDaemon();
    } catch (error) {
      throw backendError(error);
    }
  }

  /** The rejoiner could otherwise join a network while its profile is being removed. */
  #withRejoinerPaused<T>(operation: (driver: Driver) => Promise<T>): Promise<T> {
    return this.#with(async (driver) => {
      await this.#rejoiner?.pause();
      this.#lastFailure = undefined;
      return operation(driver);
    }).finally(() => this.#rejoiner?.resume());
  }

  async #driverNow(): Promise<Driver | undefined> {
    const driver = await this.#choice.findDriver(await this.#bus.get()).catch((error: unknown) => {
      if (!isDaemonGone(error)) throw error;
      return undefined;
    });
    this.name = driver?.name ?? this.name;
    return driver;
  }

  async #isOnline(): Promise<boolean> {
    const opinion = await this.#driverNow()
      .then(async (driver) => (driver?.online ? driver.online() : (await driver?.status())?.connected || undefined))
      .catch(() => undefined);
    return opinion ?? (await this.#surroundings.kernel.defaultRoutes()).length > 0;
  }

  async #remove(driver: Driver, isUnwanted: ProfileFilter): Promise<number> {
    const unwanted = (await driver.profiles()).filter(isUnwanted);
    // A profile goes last, since a retry finds its keys and its address through it.
    for (const id of unwanted.flatMap((profile) => profile.id ?? [])) {
      await removeCertificates(this.#surroundings.stateDir, id);
      await this.#addresses.remove(id);
    }
    await driver.remove(isUnwanted);
    await this.#followLink(driver);
    return unwanted.length;
  }

  /** While the device is on no network, the last address stays for when that network is back. */
  async #followLink(driver: Driver): Promise<void> {
    const name = (await driver.addressManager()) === 'networkd' ? await driver.interfaceName() : undefined;
    const link = name === undefined ? undefined : await this.#surroundings.kernel.link(name);
    await this.#addresses.follow(link?.ssid ?? 'last');
  }

  async #addAddress(driver: Driver, id: string, network: ResolvedNetwork): Promise<void> {
    const manager = await driver.addressManager();
    if (manager === undefined || manager === 'daemon') return;
    const interfaceName = await driver.interfaceName();
    if (interfaceName) await this.#addresses.add(id, network, { interfaceName, keeper: manager });
  }

  async #checkGateway(interfaceName: string, { ssid, ipv4 }: ResolvedNetwork, options: JoinOptions): Promise<void> {
    const gateway = ipv4?.gateway;
    if (gateway === undefined) return;
    options.onStep('checking-gateway');
    const { kernel, limits } = this.#surroundings;
    if (await pollFor(() => kernel.neighbourAnswers(interfaceName, gateway), limits.gateway, options.signal)) return;
    throw new NuskitError(
      'gateway-unreachable',
      `The device joined ${quotedSsid(ssid)}, but the gateway ${gateway} does not answer.`,
      "Check the static address, its prefix length and the gateway against the router's settings.",
    );
  }
}

async function checkWith(driver: Driver, network: ResolvedNetwork): Promise<void> {
  const manager = network.ipv4 && (await driver.addressManager());
  driver.check?.(network, manager === 'daemon');
  if (network.ipv4 && manager !== 'daemon') checkStaticAddress(network, manager);
}

function madeBy(prefixes: readonly string[], { id }: DaemonProfile): boolean {
  return prefixes.some((prefix) => id?.startsWith(prefix));
}
