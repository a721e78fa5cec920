import { sha256 } from '@noble/hashes/sha2.js';
import {
  fromHex,
  isRawKey,
  NuskitError,
  sameBytes,
  SECURITIES,
  sleep,
  systemClock,
  toHex,
  utf8,
  type Band,
  type Clock,
  type SavedNetwork,
  type Security,
  type WifiStatus,
} from '@nuskit/protocol';
import { BehaviorSubject, distinctUntilChanged, map } from 'rxjs';
import * as v from 'valibot';
import { memoryStore, type Store } from '../../host/store.ts';
import type { AccessPoint, JoinFailure, JoinOptions, NetworkBackend, Radio, ResolvedNetwork } from './backend.ts';
import type { PathProbe } from './path.ts';

/** One access point that a simulated device has in range. */
export interface SimulatedNetwork {
  readonly ssid: string | Uint8Array;
  /** Default: `wpa2` with a password, and `open` without. */
  readonly security?: Security;
  readonly password?: string;
  /** The user that an `enterprise` network knows. Default: any. */
  readonly identity?: string;
  /** In dBm. Default: -60. */
  readonly signal?: number;
  /** Default: `2.4`. The device has 2.4 and 5 GHz, so it cannot see a network on `6`. */
  readonly band?: Band;
  /** The device sees channels 12 and 13 only once it has a country. */
  readonly channel?: number;
  readonly hidden?: boolean;
  /** Whether it hands out addresses. Default: true. */
  readonly dhcp?: boolean;
  /** The one gateway that answers. Default: any. */
  readonly gateway?: string;
  readonly portal?: boolean;
  /** What has stopped answering behind the access point. The device stays joined, and counts as offline. */
  readonly outage?: 'gateway' | 'dns';
  /** How long joining takes. Default: 0. */
  readonly joinMs?: number;
}

// A profile holds no password, so that a simulated device's folder can be shared without a thought.
const profileSchema = v.object({
  changeId: v.string(),
  ssidHex: v.string(),
  security: v.picklist(SECURITIES),
  hidden: v.boolean(),
  priority: v.number(),
  /** Set once it has been joined. */
  address: v.optional(v.string()),
  /** Set if that address is static. */
  fixed: v.optional(v.object({ gateway: v.optional(v.string()) })),
  /** What it was joined with, as `checkOf` gives it. A profile from an earlier release has none, and suits any password. */
  checks: v.optional(v.object({ password: v.string(), identity: v.string() })),
});
type SimulatedProfile = v.InferOutput<typeof profileSchema>;

export const SIMULATED_WIFI_FORMAT = { version: 1, schema: v.object({ profiles: v.array(profileSchema) }) };

export interface SimulatedWifiOptions {
  readonly disk?: Store<{ profiles: SimulatedProfile[] }>;
  readonly clock?: Clock;
  /** The country that the simulated system has, or empty text. */
  readonly country?: () => Promise<string>;
}

/** From the range that RFC 7042 keeps for documentation. */
const MAC_ADDRESS = '00:00:5e:00:53:01';
const LEASES = '192.0.2.';
const BANDS: readonly Band[] = ['2.4', '5'];

function accessPointOf({ ssid, security, password, signal = -60, band = '2.4' }: SimulatedNetwork): AccessPoint {
  const bytes = typeof ssid === 'string' ? utf8(ssid) : ssid;
  return { ssid: bytes, security: security ?? (password === undefined ? 'open' : 'wpa2'), signal, band };
}

function profileOf(
  changeId: string,
  { ssid, security, hidden = false, priority = 0 }: ResolvedNetwork,
): SimulatedProfile {
  return { changeId, ssidHex: toHex(ssid), security, hidden, priority };
}

/** 24 bits of a salted hash: enough to notice a changed password, and too few to single the password out. */
function checkOf(changeId: string, secret = ''): string {
  return toHex(sha256(utf8(`${changeId} ${secret}`)).subarray(0, 3));
}

/** Whether the network still takes the credentials that the profile was joined with. */
function admits({ password, identity }: SimulatedNetwork, { changeId, security, checks }: SimulatedProfile): boolean {
  if (!checks || ['open', 'owe'].includes(security)) return true;
  const knowsIdentity = identity === undefined || checks.identity === checkOf(changeId, identity);
  return knowsIdentity && checks.password === checkOf(changeId, password);
}

/** An earlier release did not mark a static address, so one outside the leases counts as static too. */
function givesAddress({ dhcp = true }: SimulatedNetwork, { fixed, address }: SimulatedProfile): boolean {
  return dhcp || fixed !== undefined || !address?.startsWith(LEASES);
}

/** Wi-Fi that exists only in memory and in `disk`. It joins on exact bytes only. */
export class SimulatedWifi implements NetworkBackend {
  readonly name = 'simulated';
  #networks: readonly SimulatedNetwork[];
  readonly #options: Required<SimulatedWifiOptions>;
  readonly #active = new BehaviorSubject<SimulatedProfile | undefined>(undefined);
  #profiles: SimulatedProfile[] = [];
  /** From the start of a join until its change is saved or reverted, the device joins nothing by itself. */
  #isChanging = false;

  readonly online = this.#active.pipe(
    map((profile) => profile && this.#networkOf(profile)),
    map((network) => network !== undefined && !network.portal && !network.outage),
    distinctUntilChanged(),
  );

  /** The simulated network beyond the access point. */
  readonly path: PathProbe = {
    interfaces: async () => {
      const { connected: isUp, addresses } = await this.status();
      const gateway = (this.#active.value?.fixed ?? { gateway: this.#joined?.gateway ?? `${LEASES}1` }).gateway;
      return [{ name: 'wlan0', kind: 'wifi', isUp, addresses, gateway: isUp ? gateway : undefined }];
    },
    gatewayAnswers: ({ gateway }) =>
      Promise.resolve(this.#joined?.outage !== 'gateway' && gateway === (this.#joined?.gateway ?? gateway)),
    askDns: () => Promise.resolve({ servers: [`${LEASES}1`], reply: this.#joined?.outage ? 'silent' : 'answered' }),
  };

  private constructor(networks: readonly SimulatedNetwork[], options: SimulatedWifiOptions) {
    this.#networks = networks;
    const { disk = memoryStore(), clock = systemClock, country = () => Promise.resolve('') } = options;
    this.#options = { disk, clock, country };
  }

  static async open(networks: readonly SimulatedNetwork[], options: SimulatedWifiOptions = {}): Promise<SimulatedWifi> {
    const wifi = new SimulatedWifi(networks, options);
    wifi.#profiles = (await wifi.#options.disk.read())?.profiles ?? [];
    wifi.#autoconnect();
    return wifi;
  }

  /** Replaces the networks in range. The device loses a network that is gone or has another password, and regains it. */
  setNetworks(networks: readonly SimulatedNetwork[]): void {
    this.#networks = networks;
    const active = this.#active.value;
    if (this.#isChanging || (active && this.#networkOf(active))) this.#active.next(active);
    else this.#autoconnect();
  }

  async radio(): Promise<Radio> {
    return { bands: BANDS, country: (await this.#options.country()) || undefined };
  }

  status(): Promise<WifiStatus> {
    const profile = this.#active.value;
    const network = profile && this.#networkOf(profile);
    const offline = { connected: false, addresses: [], macAddress: MAC_ADDRESS };
    if (!profile?.address || !network) return Promise.resolve(offline);
    const { ssid, signal } = accessPointOf(network);
    const connectivity = network.portal ? 'portal' : 'full';
    return Promise.resolve({ ...offline, connected: true, ssid, addresses: [profile.address], signal, connectivity });
  }

  async scan({ probe }: { probe?: Uint8Array } = {}): Promise<AccessPoint[]> {
    return (await this.#inRange(probe)).map(accessPointOf);
  }

  lastFailure(): JoinFailure | undefined {
    if (this.#active.value) return undefined;
    for (const profile of this.#profiles.filter(({ address }) => address).reverse()) {
      const offers = this.#networks.filter((network) => matches(network, profile));
      if (offers.length === 0) continue;
      const ssid = fromHex(profile.ssidHex);
      const error = offers.some((network) => admits(network, profile)) ? noAddress() : rejection(profile);
      return { ssid, ...error.toJSON() };
    }
    return undefined;
  }

  async join(changeId: string, wanted: ResolvedNetwork, { signal, onStep }: JoinOptions): Promise<void> {
    this.#isChanging = true;
    this.#active.next(undefined);
    onStep('associating');
    const profile = profileOf(changeId, wanted);
    const candidates = (await this.#inRange(wanted.hidden ? wanted.ssid : undefined)).filter((network) =>
      matches(network, profile),
    );
    const knowsUs = ({ password, identity }: SimulatedNetwork): boolean =>
      password === wanted.password && (identity === undefined || identity === wanted.enterprise?.identity);
    const network = candidates.find(knowsUs) ?? candidates[0];
    if (!network) throw new NuskitError('network-not-found', 'The network is not in range.', 'Check its name.');

    const { joinMs = 0, dhcp = true } = network;
    if (joinMs > 0) await sleep(joinMs, { signal, clock: this.#options.clock });
    if (!['open', 'owe'].includes(wanted.security)) {
      onStep('authenticating');
      if (!knowsUs(network)) throw rejection(wanted);
    }

    onStep(wanted.ipv4 ? 'checking-gateway' : 'getting-address');
    const gateway = wanted.ipv4?.gateway;
    if (gateway !== undefined && gateway !== (network.gateway ?? gateway)) {
      throw new NuskitError('gateway-unreachable', `The gateway ${gateway} does not answer.`, 'Check the addresses.');
    }
    if (!wanted.ipv4 && !dhcp) throw noAddress();
    const leased = `${LEASES}${10 + (this.#networks.indexOf(network) % 240)}`;
    const checks = {
      password: checkOf(changeId, wanted.password),
      identity: checkOf(changeId, wanted.enterprise?.identity),
    };
    this.#active.next({
      ...profile,
      checks,
      fixed: wanted.ipv4 && { gateway },
      address: wanted.ipv4?.address.split('/')[0] ?? leased,
    });
  }

  save(changeId: string, standby: readonly ResolvedNetwork[]): Promise<void> {
    this.#isChanging = false;
    const joined = this.#active.value?.changeId === changeId ? [this.#active.value] : [];
    // A write that fails may still have reached the disk, so `revert` must find these profiles.
    this.#profiles = [...this.#profiles, ...standby.map((network) => profileOf(changeId, network)), ...joined];
    return this.#options.disk.write({ profiles: this.#profiles });
  }

  async settle(changeId: string): Promise<void> {
    const saved = this.#profiles.filter((profile) => profile.changeId === changeId);
    const older = this.#profiles.slice(0, saved[0] ? this.#profiles.indexOf(saved[0]) : 0);
    await this.#remove(
      (profile) => older.includes(profile) && saved.some(({ ssidHex }) => ssidHex === profile.ssidHex),
    );
  }

  async revert(changeId: string): Promise<void> {
    this.#isChanging = false;
    await this.#remove((profile) => profile.changeId === changeId);
  }

  saved(): Promise<SavedNetwork[]> {
    return Promise.resolve(
      this.#profiles.map(({ ssidHex, security, hidden, priority }) => {
        return { ssid: fromHex(ssidHex), security, hidden, priority, managed: true };
      }),
    );
  }

  forget(ssid: Uint8Array): Promise<number> {
    return this.#remove(({ ssidHex }) => ssidHex === toHex(ssid));
  }

  forgetManaged(): Promise<number> {
    return this.#remove(() => true);
  }

  close(): Promise<void> {
    this.#active.complete();
    return Promise.resolve();
  }

  async #inRange(probe: Uint8Array | undefined): Promise<SimulatedNetwork[]> {
    const hasCountry = (await this.#options.country()) !== '';
    return this.#networks.filter((network) => {
      const { band = '2.4', channel = 0, hidden } = network;
      const isHeard = BANDS.includes(band) && (hasCountry || ![12, 13].includes(channel));
      return isHeard && (!hidden || (probe !== undefined && sameBytes(probe, accessPointOf(network).ssid)));
    });
  }

  get #joined(): SimulatedNetwork | undefined {
    return this.#active.value && this.#networkOf(this.#active.value);
  }

  #networkOf(profile: SimulatedProfile): SimulatedNetwork | undefined {
    return this.#networks.find(
      (network) =>
        BANDS.includes(network.band ?? '2.4') &&
        matches(network, profile) &&
        admits(network, profile) &&
        givesAddress(network, profile),
    );
  }

  async #remove(isUnwanted: (profile: SimulatedProfile) => boolean): Promise<number> {
    const profiles = this.#profiles.filter((profile) => !isUnwanted(profile));
    const removed = this.#profiles.length - profiles.length;
    if (removed > 0) await this.#options.disk.write({ profiles });
    this.#profiles = profiles;
    if (!this.#active.value || isUnwanted(this.#active.value)) this.#autoconnect();
    return removed;
  }

  /** Goes back to the network that was joined last, of those that are still saved. */
  #autoconnect(): void {
    this.#active.next(this.#profiles.findLast((profile) => profile.address && this.#networkOf(profile)));
  }
}

function matches(network: SimulatedNetwork, profile: SimulatedProfile): boolean {
  const { ssid, security } = accessPointOf(network);
  const suits = security.split('-').some((kind) => profile.security.split('-').includes(kind));
  return suits && toHex(ssid) === profile.ssidHex;
}

function noAddress(): NuskitError {
  const hint = "Check the router's DHCP server, or give a static address.";
  return new NuskitError('no-address', 'The device joined the network, but got no address.', hint);
}

function rejection({ security, password = '' }: Pick<ResolvedNetwork, 'security' | 'password'>): NuskitError {
  if (security === 'wpa3' && isRawKey(password)) {
    const hint = "Give the network's passphrase in place of the key.";
    return new NuskitError('unsupported-security', 'WPA3 cannot use a key of 64 hex digits.', hint);
  }
  return security === 'enterprise'
    ? new NuskitError('identity-rejected', 'The network rejected the identity or its password.', 'Check both.')
    : new NuskitError('wrong-password', 'The network rejected the password.', 'Check the password, and try again.');
}
