import { DBusError, type Method } from '@nuskit/dbus';
import type { Session } from '../adapter/session.ts';
import { cancelDisconnect } from '../adapter/shared-device.ts';
import { AttError, bluezErrorName } from './att-error.ts';
import { bytesOf, DEFAULT_MTU, MAX_VALUE_SIZE, type AttributeDefinition, type GattRequest } from './definitions.ts';

interface RequestOptions {
  device?: string;
  mtu?: number;
  offset?: number;
}

/** Answers reads and writes of one characteristic or descriptor that we serve. */
export class LocalAttribute {
  value: Uint8Array;
  readonly methods: Record<string, Method> = {
    ReadValue: {
      in: 'a{sv}',
      out: 'ay',
      run: ([options]: [RequestOptions]) => this.#answer(async () => [await this.#read(this.#requestOf(options))]),
    },
    WriteValue: {
      in: 'aya{sv}',
      run: ([value, options]: [Uint8Array, RequestOptions]) =>
        this.#answer(() => this.#write(value, this.#requestOf(options))),
    },
  };

  readonly #session: Session;
  readonly #definition: AttributeDefinition;
  readonly #onFault: (error: unknown) => void;
  /** What each central's last read gave, so that the parts of a long read fit together. */
  readonly #reading = new Map<string, Uint8Array>();

  constructor(session: Session, definition: AttributeDefinition, onFault: (error: unknown) => void) {
    this.#session = session;
    this.#definition = definition;
    this.#onFault = onFault;
    this.value = bytesOf(definition.value ?? '');
  }

  forget(peer: string): void {
    this.#reading.delete(peer);
  }

  #requestOf({ device = '', mtu = DEFAULT_MTU, offset = 0 }: RequestOptions): GattRequest {
    this.#session.peers.engage(device);
    cancelDisconnect(this.#session, device);
    return { peer: this.#session.peers.addressOf(device), mtu: Math.max(mtu, DEFAULT_MTU), offset };
  }

  async #answer(work: () => Promise<unknown>): Promise<unknown> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof AttError) throw new DBusError(bluezErrorName(error), error.message);
      this.#onFault(error);
      throw error;
    }
  }

  async #read(request: GattRequest): Promise<Uint8Array> {
    const { peer, offset } = request;
    const { onRead } = this.#definition;
    const begun = offset > 0 ? this.#reading.get(peer) : undefined;
    const value = begun ?? (onRead ? bytesOf(await onRead(request)) : this.value);
    this.#reading.set(peer, value);
    if (offset > value.length) throw new AttError('invalid-offset');
    return value.subarray(offset);
  }

  async #write(value: Uint8Array, request: GattRequest): Promise<void> {
    const { onWrite } = this.#definition;
    if (onWrite) return onWrite(value, request);
    if (request.offset + value.length > MAX_VALUE_SIZE) throw new AttError('invalid-length');
    if (request.offset > this.value.length) throw new AttError('invalid-offset');
    this.value = Uint8Array.of(...this.value.subarray(0, request.offset), ...value);
  }
}
