/** The kinds of network that a device can see. `wpa2` also covers the first WPA. WEP is listed but never joined. */
export const SECURITIES = ['open', 'owe', 'wep', 'wpa2', 'wpa3', 'wpa2-wpa3', 'enterprise'] as const;
/** The kind of a network. `wpa2-wpa3` takes either. */
export type Security = (typeof SECURITIES)[number];

/** In GHz. */
export type Band = '2.4' | '5' | '6';

/** `portal`: a sign-in page is in the way. `limited`: no internet. `unknown`: the device does not check. */
export type Connectivity = 'full' | 'portal' | 'limited' | 'unknown';

/** `details.blockedBy` of the error `radio-blocked`. With `country`, sending a country switches Wi-Fi on. */
export type RadioBlock = 'hardware' | 'software' | 'country';

/** 802.1X. Certificates and keys are the bytes of PEM or DER files. */
export interface EnterpriseSettings {
  method: 'peap' | 'ttls' | 'tls';
  identity: string;
  anonymousIdentity?: string;
  /** The inner method of PEAP and TTLS. Default: `mschapv2`. */
  phase2?: 'mschapv2' | 'pap' | 'gtc';
  /** Who signed the server's certificate. Without it, `domain` is checked against the device's own trusted roots. */
  caCertificate?: Uint8Array;
  /** The server's certificate must name this domain, or one under it. Put a semicolon between several domains. */
  domain?: string;
  /** Joins without checking the server, which hands the credentials to anyone who copies the network's name. */
  insecureSkipServerVerification?: boolean;
  clientCertificate?: Uint8Array;
  privateKey?: Uint8Array;
  privateKeyPassword?: string;
}

/** A fixed IPv4 address, in place of DHCP. */
export interface StaticIpv4 {
  /** With its prefix length, as in `192.168.1.20/24`. */
  address: string;
  gateway?: string;
  dns?: string[];
}

/** One network to join or to remember. */
export interface WifiSettings {
  ssid: Uint8Array;
  /** The passphrase, a WPA2 key of 64 hex digits, or the password of PEAP and TTLS. None means an open network. */
  password?: string;
  /** Left out, the device works it out from its own scan. */
  security?: Security;
  hidden?: boolean;
  /** Of the saved networks in range, the device prefers the highest. From -999 to 999. */
  priority?: number;
  enterprise?: EnterpriseSettings;
  ipv4?: StaticIpv4;
}

/** A private key that is on the device already, and never leaves it. */
export interface KeyOnDevice {
  /** The name of a PEM or DER file in the device's folders for files, as for `push`. */
  onDevice: string;
}

export function isOnDevice(key: EnterpriseSetup['privateKey']): key is KeyOnDevice {
  return typeof (key as Partial<KeyOnDevice> | undefined)?.onDevice === 'string';
}

/** 802.1X as a setup gives it. A network backend gets `EnterpriseSettings`, whose key is always bytes. */
export interface EnterpriseSetup extends Omit<EnterpriseSettings, 'privateKey'> {
  privateKey?: Uint8Array | KeyOnDevice;
}

/** A network as a plan holds it. */
export interface PlannedNetwork extends Omit<WifiSettings, 'enterprise'> {
  enterprise?: EnterpriseSetup;
}

/** The network that the device is on, if any. */
export interface WifiStatus {
  connected: boolean;
  ssid?: Uint8Array;
  /** IPv4 first, without prefix lengths. */
  addresses: string[];
  /** In dBm. */
  signal?: number;
  connectivity?: Connectivity;
  /** Of the Wi-Fi interface, in lower case with colons. */
  macAddress?: string;
}

/** A network that the device remembers. */
export interface SavedNetwork {
  ssid: Uint8Array;
  security: Security;
  hidden: boolean;
  priority: number;
  /** Whether nuskit saved it. */
  managed: boolean;
}
