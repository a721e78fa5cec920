import type { Progress, Warning } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { Diagnosis } from './diagnose.ts';
import type { FileSource, Pushed } from './push.ts';
import type { Network, Provisioned, RememberedNetwork, Ssid, Status } from './results.ts';
import type { Setup } from './setup.ts';

/** The options of a call that has no others. */
export interface Abortable {
  /** Ends the call with the error `cancelled`. Where it is too late to stop the device, the call goes on to its end. */
  signal?: AbortSignal;
}

/** For `Device.networks`. */
export interface NetworksOptions extends Abortable {
  /** Sets the Wi-Fi country first, such as `GB`, and it lasts. A fresh Raspberry Pi cannot scan without one. */
  country?: string;
}

/** For `Device.forget`. */
export interface ForgetOptions extends Abortable {
  /** Is called with the warning `going-offline` if the device was on that network. */
  onWarning?: (warning: Warning) => void;
}

/** For `Device.provision`. */
export interface ProvisionOptions {
  /** Asks the device to roll back. The call then fails with `cancelled`, or succeeds if it was too late. */
  signal?: AbortSignal;
  /** 32 hex digits. Store one before the call, and a crashed program can repeat the request without applying it twice. */
  requestId?: string;
}

/** For `Device.call`. */
export interface CallOptions extends Abortable {
  /**
   * 32 hex digits. The same id again gives the first call's outcome, and does not run the method. The agent keeps ids
   * in memory only, so after it has restarted the method runs again.
   */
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
  /** The name that it advertises, as it proved it in the handshake. */
  readonly name: string;
  /** False with `open`: the session is encrypted, but nothing shows who is at the other end. */
  readonly authenticated: boolean;
  /** The steps of every request, and of reconnecting. It completes on `close`. */
  readonly progress: Observable<DeviceProgress>;

  /** What the device is, how it is set up, and what it allows. */
  status(options?: Abortable): Promise<Status>;
  /** Finds the first broken link from the radio to the image's `checks`. It changes nothing, and a problem is no error. */
  diagnose(options?: Abortable): Promise<Diagnosis>;
  /** A fresh scan by the device, strongest first. */
  networks(options?: NetworksOptions): Promise<Network[]>;
  /**
   * Resolves once the device has an address and has saved the setup. On failure it has rolled back, except after
   * `outcome-unknown`, whose `details.requestId` is for `outcome`.
   */
  provision(setup: Setup, options?: ProvisionOptions): Promise<Provisioned>;
  /** The result or the error of one of the device's last 16 changes. */
  outcome(requestId: string, options?: Abortable): Promise<Provisioned>;
  /** The networks that the device remembers. */
  savedNetworks(options?: Abortable): Promise<RememberedNetwork[]>;
  /** Removes the saved networks with this SSID, and gives how many there were. */
  forget(ssid: string | Uint8Array | Ssid, options?: ForgetOptions): Promise<number>;
  /** Makes the device blink or beep. */
  identify(options?: Abortable): Promise<void>;
  /**
   * Restarts the device, once. It waits for a change, a method or the end of a push, and resolves just before the device
   * goes down. A later call waits for the device to come back, for up to `reconnectMs`.
   */
  reboot(options?: Abortable): Promise<void>;
  /** Sends a file to `name` in the device's folder for files. One at a time. After any error but `outcome-unknown`, the old file stays. */
  push(name: string, content: Uint8Array | FileSource, options?: Abortable): Promise<Pushed>;
  /** Runs one of the device's custom methods, at most once, and gives its result. */
  call(method: string, input?: unknown, options?: CallOptions): Promise<unknown>;
  /** Disconnects. Never rejects. */
  close(): Promise<void>;
  /** Closes the device at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void>;
}
