import type { WifiSettings } from './wifi.ts';

/** Everything that one request changes on a device. It applies whole or not at all. */
export interface Plan {
  /** The network to join now. */
  wifi?: WifiSettings;
  /** Networks to remember without trying them, such as those of the site that the device will move to. */
  standby?: WifiSettings[];
  /** The Wi-Fi regulatory country, as two capitals. */
  country?: string;
  hostname?: string;
  /** Such as `Europe/Berlin`. */
  timezone?: string;
  /** Sets the clock, in milliseconds since 1970. */
  time?: number;
  /** Public keys to add, each a line of `authorized_keys` with no options. */
  sshKeys?: string[];
}
