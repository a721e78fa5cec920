// What the library returns. It is all plain JSON, and `--json` prints the same.
import {
  REPORTED_SETTINGS,
  ssidText,
  toHex,
  type Connectivity,
  type Reported,
  type ResultOf,
  type Security,
  type Warning,
} from '@nuskit/protocol';
import type { Login } from './login.ts';

/** An SSID is bytes: `ssid` is for reading, and `ssidHex` is exact. */
export interface Ssid {
  readonly ssid: string;
  readonly ssidHex: string;
}

/** A network that the device sees. Access points with the same SSID and security are one entry. */
export interface Network extends Ssid {
  readonly security: Security | (string & {});
  /** Of its strongest access point, in dBm. */
  readonly signal: number;
  /** In GHz: `2.4`, `5` or `6`. */
  readonly bands: readonly string[];
}

/** A network that the device remembers. */
export interface RememberedNetwork extends Ssid {
  readonly security: Security | (string & {});
  readonly hidden: boolean;
  readonly priority: number;
  /** Whether nuskit saved it. */
  readonly managed: boolean;
}

/** The device's Wi-Fi. What does not apply while it is not connected is `null`. */
export interface WifiState {
  readonly connected: boolean;
  readonly ssid: string | null;
  readonly ssidHex: string | null;
  /** IPv4 first. */
  readonly addresses: readonly string[];
  /** In dBm. */
  readonly signal: number | null;
  /** `portal`: a sign-in page is in the way. `limited`: no internet. `unknown`: the device does not check. */
  readonly connectivity: Connectivity | (string & {});
  /** Of the Wi-Fi interface, also while it is not connected. It is `null` if the agent is too old to say. */
  readonly macAddress: string | null;
}

/** What a step of a setup gave. */
export interface StepResult {
  readonly method: string;
  /** It is `null` if the step gave nothing, or was marked `when: saved` and failed. A warning then says so. */
  readonly result: unknown;
  /** The method marks its result as secret. Only the program that called `provision` gets that result. */
  readonly secret?: true;
}

/** A change that the device has applied and saved. */
export interface Provisioned {
  readonly requestId: string;
  readonly wifi: WifiState;
  readonly hostname: string;
  /** The name that the device answers to on the local network, such as `pole-7.local`, if it has one. */
  readonly localName: string | null;
  /** How to log in. It is `null` if the setup had neither `user` nor `sshKeys`, or the agent is too old to say. */
  readonly login: Login | null;
  /** One entry for each of the setup's steps, in the setup's order. */
  readonly steps: readonly StepResult[];
  /** The keys of the setup that were not applied, because this library or the device's agent does not know them. */
  readonly ignored: readonly string[];
  /** What the user should know, though the change succeeded. Show each of them. */
  readonly warnings: readonly Warning[];
}

/** What a device is, how it is set up, and what it allows. */
export interface Status extends Reported {
  readonly wifi: WifiState;
  readonly hostname: string;
  readonly country: string | null;
  /** The bands of its radio, in GHz. */
  readonly bands: readonly string[];
  readonly model: string | null;
  readonly os: string | null;
  readonly agentVersion: string;
  /** What drives its Wi-Fi. */
  readonly backend: string;
  readonly simulated: boolean;
  /** What its configuration lets a client do. */
  readonly allows: readonly string[];
  /** Its custom methods. */
  readonly methods: readonly string[];
  /** What its agent can do that the first release could not, such as `user`. */
  readonly features: readonly string[];
  /** Why it is not on Wi-Fi, such as `wrong-password`. It is `null` if it is on Wi-Fi, or does not know why not. */
  readonly wifiFailure: Warning | null;
  /** What is amiss on it, such as a setting that a rollback could not put back. */
  readonly warnings: readonly Warning[];
}

export function withSsid<Entry extends { ssid: Uint8Array }>({ ssid, ...rest }: Entry): Ssid & Omit<Entry, 'ssid'> {
  return { ssid: ssidText(ssid), ssidHex: toHex(ssid), ...rest };
}

export function wifiStateOf(wifi: ResultOf<'status'>['wifi']): WifiState {
  const { connected, ssid, addresses, signal = null, connectivity = 'unknown', macAddress = null } = wifi;
  const names = ssid ? withSsid({ ssid }) : { ssid: null, ssidHex: null };
  return { connected, ...names, addresses, signal, connectivity, macAddress };
}

export function statusOf({ methodTimeoutsMs, ...status }: ResultOf<'status'>): Status {
  const { country = null, model = null, os = null, features = [], warnings = [], wifiFailure = null } = status;
  const whole = { ...status, wifi: wifiStateOf(status.wifi), country, model, os, features, wifiFailure, warnings };
  for (const { name } of REPORTED_SETTINGS) (whole as Record<string, unknown>)[name] ??= null;
  return whole as Status;
}
