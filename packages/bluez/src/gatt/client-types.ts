import type { NuskitError } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { AbortOptions } from '../adapter/adapter.ts';
import type { UuidLike } from '../identifiers/uuid.ts';
import type { GattFlag, GattValue } from './definitions.ts';

/** A descriptor of a connected device. */
export interface GattDescriptor {
  /** In full. */
  readonly uuid: string;
  /** The standard name, where nuskit knows it. */
  readonly name?: string;
  read(options?: AbortOptions): Promise<Uint8Array>;
  write(value: GattValue, options?: AbortOptions): Promise<void>;
}

/** How a value is written to a characteristic. */
export interface WriteOptions extends AbortOptions {
  /** Whether the device must confirm the write. Default: yes, if the characteristic allows it. */
  withResponse?: boolean;
}

/**
 * A characteristic of a connected device. Operations run in the order they were asked for. One that the flags do not
 * allow, or that the device refuses, fails with `gatt-failed`; after a disconnect, each fails with `link-lost`.
 */
export interface GattCharacteristic extends GattDescriptor {
  readonly flags: readonly GattFlag[];
  readonly descriptors: readonly GattDescriptor[];
  /** With a response it takes up to 512 bytes, and without one up to MTU - 3. */
  write(value: GattValue, options?: WriteOptions): Promise<void>;
  /**
   * Notifications or indications, turned on while subscribed. `onReady` is called once the device has agreed; a write
   * asked for after subscribing waits for that by itself. Completes on `close`, and errors when the link is lost.
   */
  watch(options?: { onReady?: () => void }): Observable<Uint8Array>;
}

/** A service of a connected device. */
export interface GattService {
  readonly uuid: string;
  readonly name?: string;
  readonly primary: boolean;
  readonly characteristics: readonly GattCharacteristic[];
}

/** Where a GATT connection stands. It never goes back. */
export type ConnectionState = 'connected' | 'disconnecting' | 'disconnected';

/** One connection to a peripheral. Its attributes die with it: after connecting again, look them up again. */
export interface GattConnection {
  readonly address: string;
  /** The ATT MTU now. BlueZ tells it from 5.62. */
  readonly mtu: number | undefined;
  /** The state now, then each change. Completes after `disconnected`. */
  readonly state: Observable<ConnectionState>;
  /** Resolves when the connection ends: with the fault, or with nothing if this side closed it. */
  readonly closed: Promise<NuskitError | undefined>;
  readonly services: readonly GattService[];
  /** The first characteristic with that UUID, in `service` if given. Throws `service-not-found`. */
  characteristic(uuid: UuidLike, service?: UuidLike): GattCharacteristic;
  /** Disconnects, which takes about two seconds. A connection that another program made stays up. Never rejects. */
  close(): Promise<void>;
}

/** How long to look for a device, and to try to connect. */
export interface ConnectOptions extends AbortOptions {
  /** How long to look for the device and to retry. Default: 45 seconds. */
  timeoutMs?: number;
}
