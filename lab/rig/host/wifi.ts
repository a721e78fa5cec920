import { createHash } from 'node:crypto';
import type { Machine } from './machine.ts';

/**
 * What manages wlan0. `wpa-supplicant` has dhcpcd beside it, and `iwd` sets addresses by itself. iwd, ConnMan and
 * netplan are on the `trixie` image alone, and whatever uses networkd, as netplan does, needs `init: 'systemd'`.
 */
export type WifiDaemon =
  | 'network-manager'
  | 'wpa-supplicant'
  | 'wpa-supplicant-networkd'
  | 'netplan'
  | 'iwd'
  | 'iwd-dhcpcd'
  | 'iwd-networkd'
  | 'connman';

export interface AccessPointOptions {
  ssid: string | Uint8Array;
  /** `wpa2` when there is a password, otherwise `open`. */
  security?: 'open' | 'owe' | 'wpa2' | 'wpa3' | 'mixed' | 'enterprise';
  /** For WPA2, 64 hex digits are the raw key. */
  password?: string;
  hidden?: boolean;
  /** Whether it gives out addresses, as it does by default. */
  dhcp?: boolean;
  /** 6 by default. */
  channel?: number;
  /** More lines for hostapd.conf. */
  hostapd?: readonly string[];
  /** More arguments for dnsmasq. */
  dnsmasq?: readonly string[];
}

/** On the air whenever a `useRig` block with Wi-Fi begins. */
export const HOME_NET = { ssid: 'Home Net', password: 'correct horse' } as const;

const SLOTS = [1, 2, 3, 4, 5, 6, 7, 8];

/** A router in range of the device. While on the air, it also outlasts the device's reboots. */
export class AccessPoint {
  /** The first three parts of its addresses. It leases those from .10 to .50. */
  readonly subnet: string;
  readonly gateway: string;
  /** For `ip netns exec`, to run something on the router. */
  readonly namespace: string;

  constructor(
    private readonly device: Machine,
    private readonly slot: number,
    private options: AccessPointOptions,
    private readonly release: () => void,
  ) {
    this.subnet = `10.77.${String(slot)}`;
    this.gateway = `${this.subnet}.1`;
    this.namespace = `ap${String(slot)}`;
  }

  /** Puts it on the air, or restarts it with changes such as a new password. */
  async start(changes: Partial<AccessPointOptions> = {}): Promise<void> {
    this.options = { ...this.options, ...changes };
    const { dhcp = true, dnsmasq = [] } = this.options;
    const leases = dhcp ? [`--dhcp-range=${this.subnet}.10,${this.subnet}.50`, ...dnsmasq] : [];
    await this.device.output(['access-point', 'start', String(this.slot), ...leases], {
      stdin: `${hostapdLines(this.options, this.slot).join('\n')}\n`,
    });
  }

  /** Takes it off the air until the next `start`. */
  async stop(): Promise<void> {
    await this.device.output(['access-point', 'stop', String(this.slot)]);
  }

  /** Stops it for good, and frees its radio for another. */
  async remove(): Promise<void> {
    await this.stop();
    this.release();
  }
}

/** The device's Wi-Fi surroundings: up to eight access points, and the daemon that manages wlan0. */
export class Wifi {
  /** "Home Net". */
  readonly home: AccessPoint;
  readonly #taken = new Set<number>();

  constructor(private readonly device: Machine) {
    this.home = this.#reserve(HOME_NET);
  }

  /** Puts another access point on the air. */
  async add(options: AccessPointOptions): Promise<AccessPoint> {
    const accessPoint = this.#reserve(options);
    await accessPoint.start();
    return accessPoint;
  }

  /** Stops whatever manages wlan0 and starts this daemon. Saved networks stay. */
  async restartDaemon(daemon: WifiDaemon): Promise<void> {
    await this.device.output(['wifi-daemon', 'start', daemon]);
  }

  async stopDaemon(): Promise<void> {
    await this.device.output(['wifi-daemon', 'stop']);
  }

  /** Returns to "Home Net" alone on the air, and a daemon with nothing saved. */
  async reset(daemon: WifiDaemon, quickScans = false): Promise<void> {
    await this.device.output(`set -e; wifi-radios; wifi-daemon forget
      iw reg set ${quickScans ? 'SY; touch' : '00; rm -f'} /etc/rig-quick-scans
      for slot in $(ls /etc/rig-access-points 2>/dev/null); do access-point stop $slot; done`);
    for (const slot of SLOTS.slice(1)) this.#taken.delete(slot);
    await this.home.start({ ...HOME_NET, security: 'wpa2', hidden: false, dhcp: true });
    await this.restartDaemon(daemon);
  }

  #reserve(options: AccessPointOptions): AccessPoint {
    const slot = SLOTS.find((candidate) => !this.#taken.has(candidate));
    if (slot === undefined) throw new Error('All eight radios are in use: remove an access point.');
    this.#taken.add(slot);
    return new AccessPoint(this.device, slot, options, () => this.#taken.delete(slot));
  }
}

function hostapdLines(options: AccessPointOptions, slot: number): string[] {
  const { password = '', channel = 6, security = password ? 'wpa2' : 'open' } = options;
  const key = /^[0-9a-f]{64}$/i.test(password) ? `wpa_psk=${password}` : `wpa_passphrase=${password}`;
  const protection = {
    open: [],
    owe: ['wpa_key_mgmt=OWE', 'ieee80211w=2'],
    wpa2: ['wpa_key_mgmt=WPA-PSK', key],
    wpa3: ['wpa_key_mgmt=SAE', 'ieee80211w=2', `sae_password=${password}`],
    mixed: ['wpa_key_mgmt=WPA-PSK SAE', 'ieee80211w=1', key],
    enterprise: ['wpa_key_mgmt=WPA-EAP', 'ieee8021x=1', 'eap_server=1'],
  }[security];
  // Another name on the same radio is another router, or the device's caches would mix the two up.
  const address = [2, ...createHash('sha256').update(options.ssid).digest().subarray(0, 4), slot];
  return [
    `bssid=${address.map((byte) => byte.toString(16).padStart(2, '0')).join(':')}`,
    `ssid2=${Buffer.from(options.ssid).toString('hex')}`,
    `hw_mode=${channel > 14 ? 'a' : 'g'}`,
    `channel=${String(channel)}`,
    `ignore_broadcast_ssid=${options.hidden ? '1' : '0'}`,
    ...(security === 'open' ? [] : ['wpa=2', 'rsn_pairwise=CCMP']),
    ...protection,
    ...(options.hostapd ?? []),
  ];
}
