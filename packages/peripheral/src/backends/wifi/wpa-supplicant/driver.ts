import { ignoring, isDBusError, variant, type Bus, type RemoteInterface } from '@nuskit/dbus';
import { firstOf, NuskitError, sameBytes, sleep, type WifiStatus } from '@nuskit/protocol';
import { defer, EMPTY, map, merge, mergeMap, of, timeout, type Observable } from 'rxjs';
import type { AccessPoint, ResolvedNetwork } from '../backend.ts';
import { storeCertificates } from '../linux/certificates.ts';
import { tryOnce, type Clue } from '../linux/diagnosis.ts';
import { flush, makeLasting } from '../linux/disk.ts';
import type {
  AddressManager,
  Driver,
  DaemonProfile,
  OnFailedTry,
  ProfileFilter,
  Surroundings,
} from '../linux/driver.ts';
import { radioBlocked, scanFailed } from '../linux/failures.ts';
import { bandOf } from '../linux/kernel.ts';
import { freshAddressCheck, securityOf } from '../linux/link.ts';
import { joinedProfileId } from '../linux/profile-id.ts';
import { findAddressManager } from '../linux/static-addresses.ts';
import { SUPPLICANT, supplicantInterfaces, type InterfaceProperties } from '../linux/supplicant-interface.ts';
import { Daemon, readEach, unlessVanished } from '../linux/system-bus.ts';
import { pollFor } from '../linux/waiting.ts';
import { attempts } from './attempts.ts';
import { dropCachedKeys } from './cached-keys.ts';
import { profilesInFile, saveConfig } from './config-file.ts';
import { networkBlock, profileOf, TRIAL_PRIORITY } from './network-block.ts';
import { endPauses, pauseNetwork, resumeNetwork, setPriority } from './paused-networks.ts';
import { loweredPriorities, rank, recordLowered, withGivenPriority, type RankedProfile } from './ranking.ts';

interface BssProperties {
  SSID: Uint8Array;
  Mode: string;
  Privacy: boolean;
  WPA: { KeyMgmt?: string[] };
  RSN: { KeyMgmt?: string[] };
  Frequency: number;
  Signal: number;
  /** Seconds since it was last heard. */
  Age: number;
}

/** The supplicant remembers an access point for minutes, and a single scan often misses one. */
const RECENT_SECONDS = 30;
/** Each lasts one time limit for association. After many failures, the supplicant waits five minutes between its tries. */
const LISTENING_SPELLS = 12;
const SCAN_RETRY_MS = 500;
/** The kernel reports a lost carrier up to a second late. */
const LINK_DOWN_MS = 2000;

/** The files that could not be saved after a removal. Only an agent that may not read them needs to remember that. */
const staleFiles = new Set<string>();

/**
 * Wi-Fi through wpa_supplicant alone. A trial is a network in memory with the highest priority. `SelectNetwork` would
 * disable all the others, and strand the device if the agent died; this way the supplicant falls back by itself.
 */
export class SupplicantDriver implements Driver {
  readonly name = 'wpa-supplicant';
  readonly #daemon: Daemon;
  readonly #object: RemoteInterface;
  readonly #interfaceName: string;
  readonly #configFile: string;
  readonly #surroundings: Surroundings;

  private constructor(daemon: Daemon, object: RemoteInterface, found: InterfaceProperties, surroundings: Surroundings) {
    this.#daemon = daemon;
    this.#object = object;
    this.#interfaceName = found.Ifname;
    this.#configFile = found.ConfigFile ?? '';
    this.#surroundings = surroundings;
  }

  /** Only an interface with a configuration file will do. One without belongs to another daemon. */
  static async find(
    bus: Bus,
    interfaceName: string | undefined,
    surroundings: Surroundings,
  ): Promise<SupplicantDriver | undefined> {
    const daemon = await Daemon.find(bus, SUPPLICANT);
    if (!daemon) return undefined;
    const found = (await supplicantInterfaces(daemon)).find(
      ({ properties: { ConfigFile, Ifname } }) =>
        ConfigFile && (interfaceName ? Ifname === interfaceName : !/^(p2p-|eth|en)/.test(Ifname)),
    );
    return found && new SupplicantDriver(daemon, found.object, found.properties, surroundings);
  }

  interfaceName(): Promise<string> {
    return Promise.resolve(this.#interfaceName);
  }

  addressManager(): Promise<AddressManager | undefined> {
    return findAddressManager(this.#interfaceName);
  }

  /** Making the block throws for a value that the supplicant would cut short. */
  check(network: ResolvedNetwork): void {
    networkBlock(network, { id: '', certificates: {}, eitherWpa: false });
  }

  async readyInterface(): Promise<string> {
    const block = await this.#surroundings.kernel.wifiBlock(this.#interfaceName);
    if (block) throw radioBlocked(block);
    return this.#interfaceName;
  }

  async status(): Promise<WifiStatus> {
    const { State, CurrentBSS } = await this.#object.getAll<InterfaceProperties>();
    const addresses = this.#surroundings.kernel.addresses(this.#interfaceName);
    const isUp = State === 'completed' && CurrentBSS !== '/' && addresses.length > 0;
    const bss = isUp ? await unlessVanished(this.#bss(CurrentBSS)) : undefined;
    if (bss?.Mode !== 'infrastructure') return { connected: false, addresses: [] };
    return { connected: true, ssid: bss.SSID, addresses, signal: bss.Signal, connectivity: 'unknown' };
  }

  /** The supplicant refuses to scan while it scans or associates, so this asks until one scan has finished. */
  async scan(probe: Uint8Array | undefined, signal?: AbortSignal): Promise<void> {
    const { limits } = this.#surroundings;
    const everyone = new Uint8Array();
    // A scan that may not choose a network can take the place of the supplicant's own, and it then stops looking for one.
    const mayChoose = !probe && (await this.#object.getAll<InterfaceProperties>()).State !== 'completed';
    const options = {
      Type: variant('s', 'active'),
      SSIDs: variant('aay', probe ? [probe, everyone] : [everyone]),
      AllowRoam: variant('b', mayChoose),
    };
    const request = (): Promise<unknown> => this.#object.call('Scan', 'a{sv}', [options]).catch(ignoring('ScanError'));
    const deadline = performance.now() + limits.scan;
    while (performance.now() < deadline) {
      const done = merge(
        this.#object.signals<[boolean]>('ScanDone').pipe(map(([succeeded]) => succeeded)),
        defer(request).pipe(mergeMap((accepted) => (accepted ? EMPTY : of(false)))),
        this.#daemon.stopped,
      );
      const timeLeft = Math.max(deadline - performance.now(), 1);
      if (await firstOf(done.pipe(timeout({ first: timeLeft, with: () => of(false) })), signal)) return;
      await sleep(SCAN_RETRY_MS, { signal });
    }
    throw scanFailed('the radio stayed busy.');
  }

  async accessPoints(): Promise<AccessPoint[]> {
    const current = await this.#object.get<string>('CurrentBSS');
    return readEach(await this.#object.get<string[]>('BSSs'), async (path) => {
      const { SSID, Mode, Privacy, WPA, RSN, Frequency, Signal, Age } = await this.#bss(path);
      // The supplicant does not scan while it is associated, so the age of that access point says nothing.
      const isStale = Age > RECENT_SECONDS && path !== current;
      if (isStale || Mode !== 'infrastructure' || SSID.every((byte) => byte === 0)) return undefined;
      const security = securityOf([...(WPA.KeyMgmt ?? []), ...(RSN.KeyMgmt ?? [])]) ?? (Privacy ? 'wep' : 'open');
      return { ssid: SSID, security, signal: Signal, band: bandOf(Frequency) };
    });
  }

  async addTrial(id: string, network: ResolvedNetwork): Promise<Observable<Clue>> {
    const networkPath = await this.#add(id, { ...network, priority: TRIAL_PRIORITY });
    let tries = 0;
    const prepare = async (signal: AbortSignal): Promise<void> => {
      // The supplicant chooses from its last scan if that is fresh, and so might never look for this network.
      const isHeard = (await this.accessPoints()).some(({ ssid }) => sameBytes(ssid, network.ssid));
      if (!isHeard) await this.scan(network.ssid, signal);
      await this.#disconnect();
      const others = (await this.profiles()).filter(({ path }) => path !== networkPath);
      if (network.enterprise) for (const { path } of others) await dropCachedKeys(this.#network(path));
      if (++tries > 1) for (const { path } of others) await pauseNetwork(this.#network(path));
    };
    const connect = async (): Promise<void> => {
      await this.#enable(networkPath); // which also ends the pause that follows a failure
      await this.#object.call('Reassociate');
    };
    const hasAddress = await freshAddressCheck(this.#interfaceName, this.#surroundings.kernel, network.ipv4?.address);
    return merge(attempts({ object: this.#object, networkPath, hasAddress, prepare, connect }), this.#daemon.stopped);
  }

  async save(networks: ReadonlyMap<string, ResolvedNetwork>): Promise<void> {
    const profiles = await this.profiles();
    for (const [id, network] of networks) {
      const trial = profiles.find((profile) => profile.id === id);
      if (trial) await setPriority(this.#network(trial.path), network.priority ?? 0);
      else await this.#enable(await this.#add(id, network, { eitherWpa: await this.#knowsSae() }));
    }
    await this.#saveConfig();
    await makeLasting([this.#configFile]);
  }

  /** Makes the network that the device is on beat the others of its priority, except those that later changes joined. */
  async settle(prefix: string, later: readonly string[]): Promise<void> {
    const profiles = (await this.profiles()).filter(({ trial }) => !trial);
    const joinedBy = (change: string): string | undefined =>
      profiles.find(({ id }) => id === joinedProfileId(change))?.path;
    const winner = joinedBy(prefix) ?? (await this.#object.get<string>('CurrentNetwork'));
    const ranked = [winner, ...later.flatMap((change) => joinedBy(change) ?? [])].reduce(rank, profiles);
    const moved = ranked.filter(
      ({ path, written }) => profiles.find((each) => each.path === path)?.written !== written,
    );
    // Until the file is saved, a network may have either priority.
    if (moved.length > 0) await recordLowered(this.#surroundings, [...profiles, ...moved]);
    for (const { path, written } of moved) await setPriority(this.#network(path), written);
    // Even if none moved, since an earlier try may have moved them in memory alone.
    await this.#saveConfig();
    await flush([this.#configFile]);
    if (moved.length > 0) await recordLowered(this.#surroundings, ranked);
  }

  async profiles(): Promise<RankedProfile[]> {
    const { lowered = [] } = (await loweredPriorities(this.#surroundings).read()) ?? {};
    return readEach(await this.#object.get<string[]>('Networks'), async (path) => {
      const profile = profileOf(path, await this.#network(path).get('Properties'));
      return profile && withGivenPriority(profile, lowered);
    });
  }

  /** After failures the supplicant leaves a network alone for up to five minutes. Enabling it again ends that. */
  async rejoin(signal: AbortSignal, onFailedTry: OnFailedTry): Promise<boolean> {
    if ((await this.#object.get('State')) === 'completed') return false;
    const [saved, heard] = await Promise.all([this.profiles(), this.accessPoints()]);
    const enabled: DaemonProfile[] = [];
    for (const each of saved) if (await this.#network(each.path).get<boolean>('Enabled')) enabled.push(each);
    const connect = async (): Promise<void> => {
      for (const { path } of enabled) await this.#enable(path);
      // A scan for a hidden name may have stopped its search.
      if (enabled.length > 0) await this.scan(undefined, signal).catch(() => undefined);
    };
    const [likeliest] = enabled
      .filter(({ ssid }) => heard.some((each) => sameBytes(each.ssid, ssid)))
      .sort((a, b) => b.priority - a.priority);
    if (!likeliest) return connect().then(() => saved.length > 0);
    // The supplicant does the trying, and another program gets the address. This only listens for why a try fails.
    const [prepare, hasAddress] = [() => Promise.resolve(), () => Promise.resolve(true)];
    const clues = attempts({ object: this.#object, networkPath: likeliest.path, hasAddress, prepare, connect });
    for (let spell = 1; ; spell++) {
      const outcome = await tryOnce(clues, this.#surroundings.limits, { signal });
      if ((await this.#object.get('State')) === 'completed') return false;
      if (outcome.kind === 'timed-out' && spell < LISTENING_SPELLS) continue;
      if (outcome.kind !== 'joined') onFailedTry(likeliest, outcome, heard);
      return true;
    }
  }

  async remove(isUnwanted: ProfileFilter): Promise<void> {
    const unwanted = (await this.profiles()).filter(isUnwanted);
    if (unwanted.some(({ trial }) => !trial)) staleFiles.add(this.#configFile);
    for (const { path } of unwanted) await unlessVanished(this.#object.call('RemoveNetwork', 'o', [path]));
    // Saving drops the file's comments, and may be what has just failed, so it is left alone where it can be.
    const inFile = await profilesInFile(this.#configFile);
    const isForeign = unwanted.some(({ managed }) => !managed);
    if (isForeign || (inFile?.some(isUnwanted) ?? staleFiles.has(this.#configFile))) await this.#saveConfig();
    if (inFile ?? staleFiles.has(this.#configFile)) await flush([this.#configFile]);
    staleFiles.delete(this.#configFile);
  }

  async undo(isMade: ProfileFilter, formerSsid: Uint8Array | undefined): Promise<void> {
    const { kernel, limits } = this.#surroundings;
    await this.#resumeAll();
    const profiles = (await this.profiles()).filter(isMade);
    if (profiles.length === 0) {
      // An earlier try may have left the profiles in the file, and the supplicant told to stay disconnected.
      if ((await this.#object.get('State')) === 'disconnected') await this.#reassociate();
      return this.remove(isMade);
    }
    if (formerSsid) await this.#returnTo(formerSsid, profiles).finally(() => this.#resumeAll());
    const { State, CurrentNetwork } = await this.#object.getAll<InterfaceProperties>();
    if (State === 'completed' && !profiles.some(({ path }) => path === CurrentNetwork)) {
      // It has fallen back already, or never left.
      await this.remove(isMade);
      await pollFor(async () => (await this.status()).connected, limits.restore);
      return;
    }
    const hasAddress = await freshAddressCheck(this.#interfaceName, kernel);
    await this.#disconnect();
    await this.remove(isMade).finally(() => this.#reassociate());
    const [saved, heard] = await Promise.all([this.profiles(), this.accessPoints()]);
    if (!saved.some(({ ssid, hidden }) => hidden || heard.some((each) => sameBytes(each.ssid, ssid)))) return;
    await pollFor(() => this.#isUp(hasAddress), limits.restore);
  }

  /**
   * By itself the supplicant would take any saved network, and shun the former one if that is where the trial failed.
   * The change's profiles are still there meanwhile, so a new process would undo it again and end the pause.
   */
  async #returnTo(ssid: Uint8Array, made: readonly DaemonProfile[]): Promise<void> {
    const { kernel, limits } = this.#surroundings;
    const kept = (await this.profiles()).filter(({ path }) => !made.some((profile) => profile.path === path));
    const named = kept.filter((profile) => sameBytes(profile.ssid, ssid));
    // A change that is not settled yet leaves an older profile beside the one that it joined.
    const joined = named.findLast(({ id, trial }) => !trial && id?.endsWith(joinedProfileId('')));
    const former = joined ? [joined] : named;
    const rivals = kept.filter((profile) => !former.includes(profile));
    const { State, CurrentNetwork } = await this.#object.getAll<InterfaceProperties>();
    const isBack = State === 'completed' && former.some(({ path }) => path === CurrentNetwork);
    if (isBack || former.length === 0 || rivals.length === 0) return;
    const hasAddress = await freshAddressCheck(this.#interfaceName, kernel);
    await this.#disconnect();
    for (const { path } of made) await this.#network(path).set('Enabled', variant('b', false));
    for (const { path } of rivals) await pauseNetwork(this.#network(path));
    if (await this.#reassociate()) await pollFor(() => this.#isUp(hasAddress), limits.restore);
  }

  /** Says whether the supplicant agreed, which it does not while the radio is off. */
  async #reassociate(): Promise<boolean> {
    return (await this.#object.call('Reassociate').catch(ignoring('InterfaceDisabled'))) !== undefined;
  }

  /** A paused network would be saved as disabled. */
  async #saveConfig(): Promise<void> {
    await this.#resumeAll();
    await saveConfig(this.#object, this.#configFile);
  }

  async #isUp(hasAddress: () => Promise<boolean>): Promise<boolean> {
    return (await this.status()).connected && hasAddress();
  }

  async #resumeAll(): Promise<void> {
    for (const { path } of await this.profiles()) await resumeNetwork(this.#network(path));
    endPauses();
  }

  /** Going straight from one network to the next looks like roaming to a DHCP client, which then keeps its lease. */
  async #disconnect(): Promise<void> {
    await this.#object.call('Disconnect').catch(ignoring('NotConnected'));
    const { kernel } = this.#surroundings;
    await pollFor(() => Promise.resolve(kernel.addresses(this.#interfaceName).length === 0), LINK_DOWN_MS);
  }

  async #add(id: string, network: ResolvedNetwork, { eitherWpa = false } = {}): Promise<string> {
    const certificates = await storeCertificates(this.#surroundings.stateDir, id, network.enterprise);
    const block = networkBlock(network, { id, certificates, eitherWpa });
    try {
      return (await this.#object.call<[string]>('AddNetwork', 'a{sv}', [block]))[0];
    } catch (error) {
      if (!isDBusError(error, 'InvalidArgs')) throw error;
      const message = `The device's wpa_supplicant does not accept these ${network.security} settings.`;
      throw new NuskitError('unsupported-security', message, 'It may be too old, or built without them. Try WPA2.');
    }
  }

  async #knowsSae(): Promise<boolean> {
    return (await this.#object.get<{ KeyMgmt?: string[] }>('Capabilities')).KeyMgmt?.includes('sae') ?? false;
  }

  #enable(path: string): Promise<void> {
    return this.#network(path).set('Enabled', variant('b', true));
  }

  #network(path: string): RemoteInterface {
    return this.#daemon.object(path, `${SUPPLICANT}.Network`);
  }

  #bss(path: string): Promise<BssProperties> {
    return this.#daemon.object(path, `${SUPPLICANT}.BSS`).getAll();
  }
}
