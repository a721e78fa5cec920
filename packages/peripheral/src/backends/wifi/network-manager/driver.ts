import type { Bus, RemoteInterface } from '@nuskit/dbus';
import { isRawKey, NuskitError, sameBytes, type Band, type WifiStatus } from '@nuskit/protocol';
import { defer, type Observable } from 'rxjs';
import type { AccessPoint, ResolvedNetwork } from '../backend.ts';
import { tryOnce, type Clue } from '../linux/diagnosis.ts';
import type { Driver, DaemonProfile, OnFailedTry, ProfileFilter, Surroundings } from '../linux/driver.ts';
import { radioBlocked } from '../linux/failures.ts';
import { Daemon, readEach, unlessVanished } from '../linux/system-bus.ts';
import { pollFor } from '../linux/waiting.ts';
import * as api from './api.ts';
import { DeviceState, NETWORK_MANAGER } from './api.ts';
import { Profiles } from './profiles.ts';
import { WifiDevice } from './wifi-device.ts';

const CONNECTIVITY_CHECK_MS = 8000;
/** Setting the country may have just lifted a block, which NetworkManager takes a moment to notice. */
const UNBLOCK_MS = 1500;

/**
 * Wi-Fi through NetworkManager. A trial is a profile in memory that notes which one was active before it. Checkpoints
 * would do the same, but they die with the daemon, and a new process cannot tell its own from another program's.
 */
export class NetworkManagerDriver implements Driver {
  readonly name = 'network-manager';
  readonly #daemon: Daemon;
  readonly #manager: RemoteInterface;
  readonly #profiles: Profiles;
  readonly #interfaceName: string | undefined;
  readonly #surroundings: Surroundings;

  private constructor(daemon: Daemon, interfaceName: string | undefined, surroundings: Surroundings) {
    this.#daemon = daemon;
    this.#manager = daemon.object(api.MANAGER_PATH, NETWORK_MANAGER);
    this.#profiles = new Profiles(daemon, surroundings.stateDir);
    this.#interfaceName = interfaceName;
    this.#surroundings = surroundings;
  }

  static async find(
    bus: Bus,
    interfaceName: string | undefined,
    surroundings: Surroundings,
  ): Promise<NetworkManagerDriver | undefined> {
    const daemon = await Daemon.find(bus, NETWORK_MANAGER);
    // As it starts and as it stops, it has its name and no objects.
    const state = daemon && (await unlessVanished(daemon.object(api.MANAGER_PATH, NETWORK_MANAGER).get('State')));
    return daemon && state !== undefined ? new NetworkManagerDriver(daemon, interfaceName, surroundings) : undefined;
  }

  async managesWifi(): Promise<boolean> {
    return (await this.#device()) !== undefined;
  }

  async interfaceName(): Promise<string | undefined> {
    return (await this.#device())?.properties.Interface;
  }

  addressManager(): Promise<'daemon'> {
    return Promise.resolve('daemon');
  }

  async readyInterface(signal?: AbortSignal): Promise<string> {
    return (await this.#readyDevice(signal)).properties.Interface;
  }

  async bands(): Promise<Band[]> {
    return api.bandsOf((await (await this.#device())?.wireless())?.WirelessCapabilities ?? 0);
  }

  async status(): Promise<WifiStatus> {
    const device = await this.#device();
    const joined = await device?.joinedAccessPoint();
    if (!device || !joined) return { connected: false, addresses: [] };
    return {
      connected: true,
      ssid: joined.Ssid,
      addresses: this.#surroundings.kernel.addresses(device.properties.Interface),
      signal: api.dbmOf(joined.Strength),
      connectivity: api.connectivityOf(await this.#manager.getAll(), device.properties.Ip4Connectivity),
    };
  }

  async online(): Promise<boolean | undefined> {
    const manager = await this.#manager.getAll<api.ManagerProperties>();
    if (api.connectivityOf(manager, manager.Connectivity) === 'portal') return false;
    // If not, an interface that it does not manage may still be online.
    return manager.State >= api.CONNECTED_SITE || (await this.status()).connected || undefined;
  }

  async scan(probe: Uint8Array | undefined, signal?: AbortSignal): Promise<void> {
    const device = await this.#readyDevice(signal);
    const scan = (): Promise<void> => device.scan(probe, this.#surroundings.limits.scan, signal);
    await (probe ? this.#profiles.whileProbing(probe, scan) : scan());
  }

  async accessPoints(): Promise<AccessPoint[]> {
    return (await this.#readyDevice()).accessPoints();
  }

  async addTrial(id: string, network: ResolvedNetwork): Promise<Observable<Clue>> {
    const device = await this.#readyDevice();
    const active = await device.activeConnection();
    const previous = active?.State === api.ACTIVE_CONNECTION_ACTIVATED ? active.Uuid : undefined;
    const path = await this.#profiles.addTrial(id, network, previous);
    const asSaved = await device.attempts(path, id);
    if (!network.security.startsWith('wpa2')) return asSaved;
    // NetworkManager picks WPA3 wherever it is offered. A key cannot do that, and some chips fail at it.
    const byWpa2 = await device.attempts(path, id, { byWpa2: true });
    let tries = 0;
    return defer(() => (tries++ > 0 || isRawKey(network.password ?? '') ? byWpa2 : asSaved));
  }

  /** Activates the saved networks in range, best first, unless the owner has disconnected the device. */
  async rejoin(signal: AbortSignal, onFailedTry: OnFailedTry): Promise<boolean> {
    const device = await this.#device();
    const { State = 0, StateReason, Autoconnect = true } = device?.properties ?? {};
    if (!device || State < DeviceState.disconnected || State === DeviceState.activated) return false;
    const saved = (await this.#profiles.list()).filter(({ autoconnect }) => autoconnect);
    if (saved.length === 0 || !Autoconnect || StateReason?.[1] === api.REASON_USER_REQUESTED) return false;
    const { limits } = this.#surroundings;
    // An activation that has only just begun may be the owner's.
    const isBusy = async (): Promise<boolean> => (await this.#device())?.properties.State !== DeviceState.disconnected;
    await pollFor(async () => !(await isBusy()), limits.selfHelp, signal);
    if ((await this.#device())?.properties.State === DeviceState.activated) return false;
    await device.scan(undefined, limits.scan, signal).catch(() => undefined);
    const heard = await device.accessPoints();
    for (const profile of saved.sort((a, b) => b.priority - a.priority || b.lastUsed - a.lastUsed)) {
      const offer = heard.find(({ ssid }) => sameBytes(ssid, profile.ssid));
      if (!offer && !profile.hidden) continue;
      const byWpa2 = profile.security === 'wpa2' && offer?.security !== 'wpa2';
      if (!byWpa2 && (await isBusy())) break;
      const attempt = await device.attempts(profile.path, profile.uuid, { byWpa2 });
      const outcome = await tryOnce(attempt, limits, { signal });
      if (outcome.kind === 'joined') return false;
      onFailedTry(profile, outcome, heard);
    }
    return true;
  }

  async checkConnectivity(signal: AbortSignal): Promise<void> {
    const options = { signal, timeoutMs: CONNECTIVITY_CHECK_MS };
    await this.#manager.call('CheckConnectivity', '', [], options).catch(() => undefined);
  }

  async save(networks: ReadonlyMap<string, ResolvedNetwork>): Promise<void> {
    for (const [id, network] of networks) await this.#profiles.save(id, network);
  }

  profiles(): Promise<DaemonProfile[]> {
    return this.#profiles.list();
  }

  async remove(isUnwanted: ProfileFilter): Promise<void> {
    await this.#profiles.remove((await this.profiles()).filter(isUnwanted));
  }

  async undo(isMade: ProfileFilter): Promise<void> {
    const made = (await this.profiles()).filter(isMade);
    const [previous] = await readEach(
      made.map(({ path }) => path),
      (path) => this.#profiles.previousOf(path),
    );
    try {
      await this.#profiles.remove(made);
    } finally {
      // A retry may no longer find the profile that names the old network. That network may have gone meanwhile.
      if (previous) await this.#returnTo(previous).catch(() => undefined);
    }
  }

  /** Autoconnect is not enough: it may be off for that profile, blocked, or prefer another. */
  async #returnTo(uuid: string): Promise<void> {
    const path = await this.#profiles.pathOf(uuid);
    if (!path) return;
    const device = await this.#readyDevice();
    const active = await device.activeConnection();
    if (active?.Uuid !== uuid || active.State > api.ACTIVE_CONNECTION_ACTIVATED) await device.activate(path);
    await pollFor(async () => {
      const now = await device.activeConnection();
      return now?.Uuid === uuid && now.State === api.ACTIVE_CONNECTION_ACTIVATED;
    }, this.#surroundings.limits.restore);
  }

  /** The first by name, so that every process picks the same one. */
  async #device(): Promise<WifiDevice | undefined> {
    const devices = await readEach(await this.#manager.get<string[]>('Devices'), async (path) => {
      const properties = await this.#daemon.object(path, `${NETWORK_MANAGER}.Device`).getAll<api.DeviceProperties>();
      const { DeviceType, State, Interface } = properties;
      const isWanted = DeviceType === api.DEVICE_TYPE_WIFI && Interface === (this.#interfaceName ?? Interface);
      return isWanted && State > DeviceState.unmanaged ? new WifiDevice(this.#daemon, path, properties) : undefined;
    });
    const rank = ({ properties: { Interface } }: WifiDevice): string => `${/^wl/.test(Interface) ? 0 : 1}${Interface}`;
    return devices.sort((a, b) => rank(a).localeCompare(rank(b)))[0];
  }

  /** A device is unavailable for some seconds after NetworkManager starts, or the radio is switched on. */
  async #readyDevice(signal?: AbortSignal): Promise<WifiDevice> {
    const began = performance.now();
    const ready = await pollFor(
      async () => {
        const device = await this.#device();
        if (device && device.properties.State >= DeviceState.disconnected) return device;
        if (performance.now() - began < UNBLOCK_MS) return undefined;
        const manager = await this.#manager.getAll<api.ManagerProperties>();
        if (!manager.WirelessHardwareEnabled) throw radioBlocked('hardware');
        if (!manager.WirelessEnabled) throw radioBlocked('software');
        return undefined;
      },
      this.#surroundings.limits.daemon,
      signal,
    );
    if (ready) return ready;
    throw new NuskitError(
      'backend-missing',
      `NetworkManager on the device has no usable Wi-Fi interface${this.#interfaceName ? ` named ${this.#interfaceName}` : ''}.`,
      'On the device, see `nmcli device`: the interface must exist and be managed, and wpa_supplicant be installed.',
    );
  }
}
