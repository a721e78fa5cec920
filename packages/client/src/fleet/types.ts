import type { Failure, NuskitError, Warning } from '@nuskit/protocol';
import type { Device } from '../device/device.ts';
import type { Login } from '../device/login.ts';
import type { Provisioned, StepResult } from '../device/results.ts';
import type { Setup } from '../device/setup.ts';

/** One device of a fleet, and what to set up on it. */
export interface FleetRow {
  /** An advertised name, a Bluetooth address, a label's link, `spp://ADDRESS` or `udp://HOST:PORT`. */
  readonly device: string;
  /** What people call a device that is found by its address, such as "Gate camera". */
  readonly description?: string;
  /** Its setup code. A label's link brings its own. */
  readonly code?: string;
  readonly setup: Setup;
  /** The exact text of the row's cells, by heading. An empty cell is left out. They may be secrets. */
  readonly cells?: Readonly<Record<string, string>>;
}

/** How one row ended. It is plain JSON, and holds no secret. */
export interface FleetResult {
  /** A label's link appears as the name alone. */
  readonly device: string;
  readonly description: string | null;
  /** The device's own id. It is `null` if the device was not reached. */
  readonly id: string | null;
  /** `unknown`: the setup was sent, and its outcome is still to be collected. `not-tried`: the run stopped first. */
  readonly status: 'done' | 'failed' | 'not-found' | 'unknown' | 'not-tried';
  /** Whether an earlier run did it, so that this one left the device alone. */
  readonly skipped: boolean;
  readonly ssid: string | null;
  readonly ssidHex: string | null;
  /** As the device reported it if the row is done, and otherwise as the row has it. */
  readonly hostname: string | null;
  readonly addresses: readonly string[];
  /** What a person should know of a row that is done, such as that its network needs a sign-in. */
  readonly notes: readonly string[];
  /** What the device warned of. Show each of them. */
  readonly warnings: readonly Warning[];
  /** Of its Wi-Fi interface, also when the join failed. It is `null` if the device was not reached, or is too old to say. */
  readonly macAddress: string | null;
  /** How to log in, if the row is done and had a user or SSH keys. */
  readonly login: Login | null;
  /** What its steps gave, once the device is set up. Bytes are in base64, and a secret result is `null`. */
  readonly steps: readonly StepResult[];
  /** In ISO 8601. */
  readonly finishedAt: string;
  /** The time spent on the device, without the waits for it. */
  readonly seconds: number;
  readonly attempts: number;
  /** Why it is not done. */
  readonly error: Failure | null;
}

/** What happens in a run. `index` counts the rows from 0. Each row has one `result`, and `finished` comes last. */
export type FleetEvent =
  | {
      readonly kind: 'progress';
      readonly index: number;
      readonly device: string;
      /** `connecting`, `retrying`, `before`, `after`, or a step of the device's. */
      readonly step: string;
      readonly message: string;
    }
  | { readonly kind: 'result'; readonly index: number; readonly result: FleetResult }
  | { readonly kind: 'finished'; readonly ok: boolean; readonly results: readonly FleetResult[] };

/** Several devices in a row have failed on one network. */
export interface NetworkTrouble {
  readonly ssid: string;
  readonly failures: number;
  /** How many rows with that network are left. */
  readonly remaining: number;
  /** The latest failure. */
  readonly error: NuskitError;
}

/** The last argument of a fleet's `before` and `after`. */
export interface HookContext {
  /** Aborts when the run stops, or the hook's time is up. */
  readonly signal: AbortSignal;
}

/** A simulated agent that stands in for a row's device. `startAgent` gives one. */
export interface StandIn {
  /** One of them is a `udp://` address. */
  readonly addresses: readonly string[];
  close(): Promise<void>;
}

/** How a fleet is run. */
export interface FleetOptions {
  /** The file that lets a later run resume this one. Default: none. */
  journal?: string;
  /** How many devices to work on at once. Default: 8. */
  concurrency?: number;
  /** How many connections to ask of one Bluetooth adapter. Default: 4. */
  perAdapter?: number;
  /** The one Bluetooth adapter to use. Default: all that work. */
  adapter?: string;
  /** How long to listen for absent devices once there is nothing else to do. `Infinity` never gives up. Default: 20 s. */
  searchMs?: number;
  /** Whether to try a failing network's other rows. Default: no. Rows with other networks go on either way. */
  keepGoing?: (trouble: NetworkTrouble) => boolean | Promise<boolean>;
  /**
   * Is called before a row's setup is sent, and may give more settings for it. Files and steps are added to the row's,
   * and other settings replace the row's. It is called again only if that setup has failed or never arrived.
   */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- A hook need not return anything.
  before?: (device: Device, row: FleetRow, context: HookContext) => Setup | void | Promise<Setup | void>;
  /** Is called once a row's device is set up. Until it has succeeded the row is `failed`, and a later run calls it again. */
  after?: (device: Device, row: FleetRow, result: Provisioned, context: HookContext) => unknown;
  /** How long each call of `before` or `after` may take. Default: 2 minutes. */
  hookMs?: number;
  /** Sends a row again even though an earlier run left one of its steps possibly done. Default: no. */
  repeatSteps?: boolean;
  /**
   * Makes the run a rehearsal, which looks for no real device. Start a simulated agent with this name and code, and it
   * is closed after the row's attempt. The journal is kept in another file, whose name has `.rehearsal` added.
   */
  rehearse?: (label: { name: string; code: string }, row: FleetRow) => Promise<StandIn>;
  /** Winds the run up: devices in the middle of a change roll back, and every row still gets its result. */
  signal?: AbortSignal;
}

/** Prepares simulated agents with the agent's `configuration`, each with a state folder inside `folder`. */
export type OpenRehearsal = (
  configuration: string,
  folder: string,
) => Promise<Required<Pick<FleetOptions, 'rehearse'>> & { sharesFolders: boolean }>;
