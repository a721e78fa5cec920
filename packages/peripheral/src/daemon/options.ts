import type { Permission } from '../agent/device.ts';
import type { Log } from '../agent/log.ts';
import type { CustomMethod } from '../methods/custom-methods.ts';
import type { SimulatedNetwork } from '../wifi/simulated.ts';

export interface AgentOptions {
  /** Where the identity and the outcomes are kept. Default: `/var/lib/nuskit`, or with `simulate` a folder of the user's. */
  stateDir?: string;
  /** Advertised exactly. Default: `nuskit-` and the end of the device's id. */
  name?: string;
  /** The setup code, in place of the stored one. */
  code?: string;
  /** Runs with no code, so that anyone in range can set the device up. Sessions are still encrypted. */
  open?: boolean;
  /** Serves only these `udp://HOST:PORT?mtu=N` addresses, and not Bluetooth. */
  listen?: readonly string[];
  /** Replaces Wi-Fi and the system with simulated ones, which have these networks in range. */
  simulate?: readonly SimulatedNetwork[];
  /** The Bluetooth adapter, by name (`hci1`) or address. */
  adapter?: string;
  /** Default: the first Wi-Fi interface. */
  wifiInterface?: string;
  /** Set one to `false` to forbid it. */
  allow?: Partial<Record<Permission, boolean>>;
  /** Where pushed files may land (default: `files` in the state folder), and how large they may be (default: 16 MiB). */
  files?: { folders?: readonly string[]; maxBytes?: number };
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
