import type { Link } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { Permission } from '../agent/device.ts';
import type { Log } from '../host/log.ts';
import type { CustomMethod } from '../agent/methods/custom-methods.ts';
import type { NetworkBackend } from '../backends/wifi/backend.ts';
import type { SimulatedNetwork } from '../backends/wifi/simulated.ts';

export const AVAILABILITIES = ['always', 'offline', 'unprovisioned'] as const;

/** When clients are let in: at any time, while the device has no network, or until nuskit has saved one. */
export type Availability = (typeof AVAILABILITIES)[number];

/**
 * `waiting` for Bluetooth, `available` to clients, `connected` to one, `provisioning`, or `dormant` because its
 * availability says so.
 */
export type AgentState = 'waiting' | 'available' | 'connected' | 'provisioning' | 'dormant';

/** The settings of `startAgent`. They are those of the configuration file, with times in milliseconds. */
export interface AgentOptions {
  /** Where the identity and the outcomes are kept. Default: `/var/lib/nuskit`, or with `simulate` a folder of the user's. */
  stateDir?: string;
  /** Advertised exactly. Default: `nuskit-` and the end of the device's id. */
  name?: string;
  /** The setup code, in place of the stored one. */
  code?: string;
  /** Runs with no code, so that anyone in range can set the device up. Sessions are still encrypted. */
  open?: boolean;
  /** Where `nuskit.txt` is looked for. `true` finds the boot partition. Default: nowhere. */
  bootFolder?: string | boolean;
  /** Whether a code that the agent made is written to `nuskit-code.txt` in the boot folder. Default: true. */
  writeCode?: boolean;
  /** Default: `always`. */
  available?: Availability;
  /**
   * Up to 8 `https://…`, `http://…` and `tcp://HOST:PORT` addresses that the device must reach. `diagnose` tries them,
   * and an `offline` agent lets clients in while any of them fails.
   */
  checks?: readonly string[];
  /** How long clients are let in after each start, and after `openWindow`. Default: 2 minutes. */
  windowMs?: number;
  /** How long the network must be gone before an `offline` agent comes back. Default: 1 minute. */
  graceMs?: number;
  /** How long clients are still let in after a change or a session. Default: 2 minutes. */
  lingerMs?: number;
  /** Waits for Bluetooth at the start, in place of failing. Later faults are always waited out. */
  wait?: boolean;
  /** Lifts a soft rfkill block on Bluetooth. Default: the same as `wait`. */
  unblock?: boolean;
  /** Also serves over Classic SPP. */
  spp?: boolean;
  /** Also serves the text console, which is not encrypted. */
  console?: boolean;
  /** The console's code, in place of the stored one. */
  consoleCode?: string;
  /** Also serves Improv Wi-Fi, which has no encryption and no code. `window` lets it provision only in a window. */
  improv?: boolean | 'window';
  /** Also serves Espressif's "ESP BLE Provisioning" phone apps, which can set Wi-Fi and nothing else. */
  espressif?: boolean;
  /** The code for those apps, in place of the stored one. */
  espressifCode?: string;
  /** The https address where you publish the web page. The device's link and QR code then open it. */
  page?: string;
  /**
   * Serves the links of a radio of your own, and not Bluetooth. Give a new link for each client that connects. The
   * agent closes a link that has had no session for 20 s, and any that arrives while the agent is dormant.
   */
  links?: Observable<Link> | AsyncIterable<Link> | Iterable<Link>;
  /** Serves only these `udp://HOST:PORT?mtu=N` addresses, and not Bluetooth. */
  listen?: readonly string[];
  /** Replaces Wi-Fi and the system with simulated ones, which have these networks in range. */
  simulate?: readonly SimulatedNetwork[];
  /**
   * Drives Wi-Fi through a backend of your own, which the agent closes when it closes. Add `simulate: []` to leave the
   * hostname and the other system settings simulated.
   */
  network?: NetworkBackend;
  /** The Bluetooth adapter, by name (`hci1`) or address. */
  adapter?: string;
  /** Default: the first Wi-Fi interface. */
  wifiInterface?: string;
  /**
   * Set one to `false` to forbid it. `logs`, `pull`, `reboot` and `tunnel` need `true` if `sshKeys` is forbidden or the
   * agent is `open`. So does `pull` if `files` is forbidden.
   */
  allow?: Partial<Record<Permission, boolean>>;
  /** Where pushed files may land (default: `files` in the state folder), and how large they may be (default: 16 MiB). */
  files?: { folders?: readonly string[]; maxBytes?: number };
  /** A log file for `nuskit logs` to read. Default: the journal, and with `simulate` the agent's own latest lines. */
  logs?: { file?: string };
  /** The ports on the device's loopback that `nuskit tunnel` may reach. Default: sshd's, and with `simulate` none. */
  tunnel?: { ports?: readonly number[] };
  /** Whose `authorized_keys` get the SSH keys. Default: the first person's account, or else root. */
  sshUser?: string;
  /** The application's own steps, by name. */
  methods?: Readonly<Record<string, CustomMethod>>;
  /** Blinks or beeps for `nuskit identify`. */
  identify?: () => Promise<void> | void;
  /** Default: no log. */
  log?: Log;
  /** Stops the starting. It has no effect afterwards. */
  signal?: AbortSignal;
}
