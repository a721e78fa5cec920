import type { Progress } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { FileSource, Pushed } from './push.ts';
import type { Network, Provisioned, RememberedNetwork, Status } from './results.ts';
import type { Setup } from './setup.ts';

export interface Abortable {
  signal?: AbortSignal;
}

export interface ProvisionOptions {
  /** Asks the device to roll back. The call then fails with `cancelled`, or succeeds if it was too late. */
  signal?: AbortSignal;
  /** 32 hex digits. Store one before the call, and a crashed program can repeat the request without applying it twice. */
  requestId?: string;
}

/** A step of whatever the device or the connection is doing. */
export interface DeviceProgress extends Progress {
  /** While a file is pushed. */
  readonly bytes?: { readonly done: number; readonly total: number };
}

/** A connected device. A lost link is made again by itself, and every failure is a `NuskitError`. */
export interface Device {
  /** 16 hex digits, which stay the same until the device is reset. */
  readonly id: string;
  readonly name: string;
  /** False with `open`: the session is encrypted, but nothing shows who is at the other end. */
  readonly authenticated: boolean;
  /** Completes on `close`. */
  readonly progress: Observable<DeviceProgress>;

  status(options?: Abortable): Promise<Status>;
  /** A fresh scan by the device, strongest first. */
  networks(options?: Abortable): Promise<Network[]>;
  /**
   * Resolves once the device has an address and has saved the setup. On failure it has rolled back, except after
   * `outcome-unknown`, whose `details.requestId` is for `outcome`.
   */
  provision(setup: Setup, options?: ProvisionOptions): Promise<Provisioned>;
  /** The result or the error of one of the device's last 16 changes. */
  outcome(requestId: string, options?: Abortable): Promise<Provisioned>;
  savedNetworks(options?: Abortable): Promise<RememberedNetwork[]>;
  /** Removes the saved networks with this SSID, and gives how many there were. */
  forget(ssid: string | Uint8Array, options?: Abortable): Promise<number>;
  /** Makes the device blink or beep. */
  identify(options?: Abortable): Promise<void>;
  /** Sends a file to `name` in the device's folder for files. One at a time. */
  push(name: string, content: Uint8Array | FileSource, options?: Abortable): Promise<Pushed>;
  /** Runs one of the device's custom methods, at most once, and gives its result. */
  call(method: string, input?: unknown, options?: Abortable): Promise<unknown>;
  /** Disconnects. Never rejects. */
  close(): Promise<void>;
}
