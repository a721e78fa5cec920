import { isDBusError, RemoteInterface, variant, Variant } from '@nuskit/dbus';
import { firstOf, printable, sameBytes } from '@nuskit/protocol';
import {
  concatMap,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  merge,
  mergeMap,
  share,
  skipUntil,
  timeout,
  type Observable,
} from 'rxjs';
import type { AccessPoint } from '../backend.ts';
import type { Clue } from '../linux/diagnosis.ts';
import { scanFailed } from '../linux/failures.ts';
import { bandOf } from '../linux/kernel.ts';
import { SUPPLICANT, supplicantClues, supplicantUnder } from '../linux/supplicant-interface.ts';
import { readEach, unlessVanished, type Daemon } from '../linux/system-bus.ts';
import * as api from './api.ts';
import { DeviceState, NETWORK_MANAGER } from './api.ts';

/** NetworkManager remembers an access point for minutes, and a single scan often misses one. */
const RECENT_SECONDS = 25;
const PROBE_ROUNDS = 3;

/** One Wi-Fi interface under NetworkManager, with its properties as they were when it was found. */
export class WifiDevice {
  readonly path: string;
  readonly properties: api.DeviceProperties;
  readonly #daemon: Daemon;
  readonly #wireless: RemoteInterface;

  constructor(daemon: Daemon, path: string, properties: api.DeviceProperties) {
    this.#daemon = daemon;
    this.path = path;
    this.properties = properties;
    this.#wireless = daemon.object(path, `${NETWORK_MANAGER}.Device.Wireless`);
  }

  wireless(): Promise<api.WirelessProperties> {
    return this.#wireless.getAll();
  }

  /** The access point that it has joined, with an address. Nothing while it is a hotspot itself. */
  async joinedAccessPoint(): Promise<api.AccessPointProperties | undefined> {
    if (this.properties.State !== DeviceState.activated) return undefined;
    const { Mode, ActiveAccessPoint } = await this.wireless();
    if (Mode !== api.MODE_INFRASTRUCTURE || ActiveAccessPoint === api.NO_OBJECT) return undefined;
    return unlessVanished(this.#accessPoint(ActiveAccessPoint));
  }

  async activeConnection(): Promise<{ Uuid: string; State: number } | undefined> {
    const path = await this.#device.get<string>('ActiveConnection');
    if (path === api.NO_OBJECT) return undefined;
    return unlessVanished(this.#daemon.object(path, `${NETWORK_MANAGER}.Connection.Active`).getAll());
  }

  /** Scans until `probe` is heard, a few times at most. A hidden profile must be there to ask for it. */
  async scan(probe: Uint8Array | undefined, ms: number, signal: AbortSignal | undefined): Promise<void> {
    const request = async (): Promise<void> => {
      try {
        await this.#wireless.call('RequestScan', 'a{sv}', [{}]);
      } catch (error) {
        if (!isDBusError(error, 'NotAllowed')) throw error;
        if (!error.message.includes('already scanning')) throw scanFailed(`${printable(error.message)}.`);
      }
    };
    const tooLong = (): never => {
      throw scanFailed('the radio did not finish in time.');
    };
    const scans = merge(
      this.#wireless.changes<api.WirelessProperties>().pipe(filter(({ LastScan }) => LastScan !== undefined)),
      defer(request).pipe(ignoreElements()),
      this.#daemon.stopped,
    ).pipe(timeout({ each: ms, with: tooLong }));

    // The scan that ends first may have begun before the probe was asked for, or be the supplicant's own.
    const isDone = async (round: number): Promise<boolean> => {
      if (!probe || round === PROBE_ROUNDS) return true;
      await request().catch(() => undefined);
      return (await this.accessPoints()).some(({ ssid }) => sameBytes(ssid, probe));
    };
    await firstOf(
      scans.pipe(
        concatMap((_scan, index) => isDone(index + 1)),
        filter(Boolean),
      ),
      signal,
    );
  }

  async accessPoints(): Promise<AccessPoint[]> {
    const { AccessPoints, ActiveAccessPoint, LastScan } = await this.wireless();
    return readEach(AccessPoints, async (path) => {
      const found = await this.#accessPoint(path);
      const isRecent = path === ActiveAccessPoint || found.LastSeen >= Number(LastScan) / 1000 - RECENT_SECONDS;
      // An attempt at a network that is not there leaves a made-up access point, which was never seen.
      if (!isRecent || found.LastSeen < 0 || found.Mode !== api.MODE_INFRASTRUCTURE) return undefined;
      if (found.Ssid.every((byte) => byte === 0)) return undefined;
      const band = bandOf(found.Frequency);
      return { ssid: found.Ssid, security: api.securityOf(found), signal: api.dbmOf(found.Strength), band };
    });
  }

  async activate(profilePath: string): Promise<void> {
    const manager = this.#daemon.object(api.MANAGER_PATH, NETWORK_MANAGER);
    await manager.call('ActivateConnection', 'ooo', [profilePath, this.path, api.NO_OBJECT]);
  }

  /** Each subscription activates the profile, and reports how that goes. */
  async attempts(profilePath: string, uuid: string, { byWpa2 = false } = {}): Promise<Observable<Clue>> {
    const supplicant = await supplicantUnder(this.#daemon.bus, this.properties.Interface);
    const witness = !supplicant ? EMPTY : byWpa2 ? this.#withoutWpa3(supplicant) : supplicantClues(supplicant);
    const states = this.#device.signals<[number, number, number]>('StateChanged').pipe(share());
    const began = states.pipe(filter(([state]) => state === DeviceState.prepare));
    const clues = merge(states.pipe(mergeMap(([state, , reason]) => stateClues(state, reason))), witness);
    return merge(
      // Until then, whatever is reported concerns the network that is being left.
      clues.pipe(
        skipUntil(began),
        mergeMap(async (clue): Promise<Clue> => {
          const isAnother = clue.kind === 'joined' && (await this.activeConnection())?.Uuid !== uuid;
          return isAnother ? { kind: 'timed-out' } : clue;
        }),
      ),
      defer(() => this.activate(profilePath)).pipe(ignoreElements()),
      this.#daemon.stopped,
    );
  }

  get #device(): RemoteInterface {
    return this.#daemon.object(this.path, `${NETWORK_MANAGER}.Device`);
  }

  #accessPoint(path: string): Promise<api.AccessPointProperties> {
    return this.#daemon.object(path, `${NETWORK_MANAGER}.AccessPoint`).getAll();
  }

  /**
   * Before 1.56 no profile keeps NetworkManager from offering WPA3, so this takes WPA3 out of each network that it gives
   * the supplicant. One WPA3 exchange may have begun by then, and its failure is no clue.
   */
  #withoutWpa3(supplicant: RemoteInterface): Observable<Clue> {
    const wpa2 = new Variant('a{sv}', { key_mgmt: variant('s', 'WPA-PSK WPA-PSK-SHA256') });
    const narrow = (path: string): Promise<void> =>
      new RemoteInterface(this.#daemon.bus, SUPPLICANT, path, `${SUPPLICANT}.Network`).set('Properties', wpa2);
    return merge(
      supplicant.signals<[string]>('NetworkAdded').pipe(
        mergeMap(([path]) => narrow(path).catch(() => undefined)),
        ignoreElements(),
      ),
      supplicantClues(supplicant).pipe(filter(({ kind }) => kind !== 'authentication-refused')),
    );
  }
}

function stateClues(state: number, reason: number): Clue[] {
  if (state === DeviceState.ipConfig) return [{ kind: 'getting-address' }];
  if (state === DeviceState.activated) return [{ kind: 'joined' }];
  // It also passes through "need auth" with no reason: to fetch the stored password, and after a timeout.
  if (state === DeviceState.needAuth)
    return reason === api.REASON_SUPPLICANT_DISCONNECT ? [{ kind: 'key-refused' }] : [];
  if (state > DeviceState.disconnected && state < DeviceState.activated) return [];
  return [{ kind: api.ADDRESS_REASONS.includes(reason) ? 'no-address' : 'timed-out' }];
}
