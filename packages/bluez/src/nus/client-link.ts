import { abortable, BaseLink, hasCode, NUS, readOptions, toNuskitError, type Link } from '@nuskit/protocol';
import type { Adapter } from '../adapter/adapter.ts';
import type { ConnectOptions, GattCharacteristic } from '../gatt/client-types.ts';
import { CONNECT_OPTIONS, connectAndPrepare } from '../gatt/connect.ts';
import type { BluezGattConnection } from '../gatt/connection.ts';
import { DEFAULT_MTU, maxNotificationSize, maxWriteSize } from '../gatt/definitions.ts';
import { findSerialLine, INSTANCE_OPTIONS, type InstanceOptions } from './serial-services.ts';

/** Far above any channel's window. A link may lose packets, so the excess is dropped. */
const MAX_QUEUED = 1024;

class NusClientLink extends BaseLink {
  readonly peer: string;
  /** Settles when notifications are on. */
  readonly ready: Promise<void>;

  readonly #connection: BluezGattConnection;
  readonly #rx: GattCharacteristic;
  #adoptedSize = maxWriteSize(DEFAULT_MTU);
  #queued = 0;

  constructor(connection: BluezGattConnection, options: InstanceOptions) {
    super();
    const { rx, tx } = findSerialLine(connection, [NUS], options);
    this.peer = connection.address;
    this.#connection = connection;
    this.#rx = rx;
    this.ready = new Promise((onReady, reject) => {
      tx.watch({ onReady }).subscribe({
        next: (packet) => this.deliver(packet),
        error: (error) => {
          reject(toNuskitError(error));
          this.end(toNuskitError(error));
        },
        complete: () => this.end(),
      });
    });
  }

  get maxPacketSize(): number {
    const { mtu } = this.#connection;
    return mtu === undefined ? this.#adoptedSize : maxWriteSize(mtu);
  }

  get maxReceiveSize(): number | undefined {
    const { mtu } = this.#connection;
    return mtu === undefined ? undefined : maxNotificationSize(mtu);
  }

  /** Before 5.62 BlueZ hides the MTU from a client, but the peripheral learns it from our writes. */
  adoptPacketSize(size: number): void {
    this.#adoptedSize = maxWriteSize(Math.max(size + 3, DEFAULT_MTU));
  }

  protected transmit(packet: Uint8Array): void {
    if (this.#queued >= MAX_QUEUED) return;
    this.#queued++;
    this.#rx
      .write(packet, { withResponse: !this.#rx.flags.includes('write-without-response') })
      .catch((error: unknown) => {
        // One refused write is one lost packet.
        if (!hasCode(error, 'gatt-failed', 'invalid-input')) this.end(toNuskitError(error));
      })
      .finally(() => this.#queued--);
  }

  protected release(): Promise<void> {
    return this.#connection.closeInOrder();
  }
}

/**
 * Connects to a Nordic UART peripheral as a `Link`, on which each write and each notification is one packet.
 * Closing it sends what is queued, then disconnects.
 */
export async function connectNusLink(
  adapter: Adapter,
  address: string,
  options: ConnectOptions & InstanceOptions = {},
): Promise<Link> {
  options = readOptions('connectNusLink', options, { ...CONNECT_OPTIONS, ...INSTANCE_OPTIONS });
  return connectAndPrepare(adapter, address, options, async (connection, signal) => {
    const link = new NusClientLink(connection, options);
    await abortable(link.ready, signal);
    return link;
  });
}
