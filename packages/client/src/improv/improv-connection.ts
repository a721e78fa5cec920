import type { GattCharacteristic, GattConnection } from '@nuskit/bluez';
import { firstOf, hasCode, linkLost, NuskitError, toNuskitError } from '@nuskit/protocol';
import { decodeImprovPacket, decodeImprovStrings, IMPROV, IMPROV_COMMAND } from '@nuskit/protocol/improv';
import { BehaviorSubject, filter } from 'rxjs';

/** What fits in one write at the lowest MTU. */
const SMALL_WRITE = 20;

/** What a device has said. A command empties it, so that what is there answers that command. */
export interface Reading {
  readonly state?: number;
  readonly error?: number;
  /** Of the Wi-Fi command. */
  readonly result?: readonly Uint8Array[];
  /** Why nothing more will come. */
  readonly fault?: NuskitError;
}

/** The Improv service of one connection, with whose end it ends. */
export class ImprovConnection {
  readonly #readings = new BehaviorSubject<Reading>({});
  readonly #gatt: GattConnection;
  readonly #command: GattCharacteristic;

  private constructor(gatt: GattConnection, command: GattCharacteristic) {
    this.#gatt = gatt;
    this.#command = command;
  }

  static async open(gatt: GattConnection, signal: AbortSignal): Promise<ImprovConnection> {
    if (!gatt.services.some(({ uuid }) => uuid === IMPROV.service)) {
      const hint = 'For a nuskit device, leave out --improv. Others often offer Improv only while they have no Wi-Fi.';
      throw new NuskitError('service-not-found', `${gatt.address} does not offer Improv.`, hint);
    }
    const find = (uuid: string): GattCharacteristic => gatt.characteristic(uuid, IMPROV.service);
    const connection = new ImprovConnection(gatt, find(IMPROV.command));
    const [state, error] = [find(IMPROV.state), find(IMPROV.error)];
    connection.#watch(state, ([value]) => ({ state: value }));
    connection.#watch(error, ([value]) => ({ error: value }));
    connection.#watch(find(IMPROV.result), (bytes) => {
      const packet = decodeImprovPacket(bytes);
      // A result that the MTU cut short loses its URL, and the state still tells of success.
      if (typeof packet === 'string' || packet.command !== IMPROV_COMMAND.wifi) return {};
      return { result: decodeImprovStrings(packet.data) ?? [] };
    });
    const read = { state: (await state.read({ signal }))[0], error: (await error.read({ signal }))[0] };
    // A notification that came meanwhile is no older than the reads.
    connection.#readings.next({ ...read, ...connection.reading });
    return connection;
  }

  get reading(): Reading {
    return this.#readings.value;
  }

  forgetReading(keep: Reading = {}): void {
    this.#readings.next({ ...keep, fault: this.reading.fault });
  }

  /**
   * Sends a packet in one write, as Improv's own clients do: some firmware never joins parts. Parts are for a device that
   * cannot take it whole. Fails only if the device cannot have had the whole packet.
   */
  async send(packet: Uint8Array, signal: AbortSignal): Promise<void> {
    // Only a write with a response can be longer than the MTU.
    const size = this.#command.flags.includes('write') ? packet.length : (this.#gatt.mtu ?? SMALL_WRITE + 3) - 3;
    await this.#write(packet, size, signal).catch((error: unknown) => {
      if (!hasCode(error, 'gatt-failed') || Math.min(size, packet.length) <= SMALL_WRITE) throw error;
      return this.#write(packet, SMALL_WRITE, signal);
    });
  }

  /** The first reading that passes, or the fault that ends the connection before it. */
  async until(passes: (reading: Reading) => boolean, signal: AbortSignal): Promise<Reading> {
    const reading = await firstOf(this.#readings.pipe(filter((each) => passes(each) || !!each.fault)), signal);
    if (reading.fault && !passes(reading)) throw reading.fault;
    return reading;
  }

  async #write(packet: Uint8Array, size: number, signal: AbortSignal): Promise<void> {
    this.forgetReading();
    for (let at = 0; at < packet.length; at += size) {
      await this.#command.write(packet.subarray(at, at + size), { signal }).catch((error: unknown) => {
        if (at + size < packet.length || !hasCode(error, 'link-lost')) throw error;
        this.#note({ fault: error });
      });
    }
  }

  #watch(characteristic: GattCharacteristic, read: (bytes: Uint8Array) => Reading): void {
    characteristic.watch().subscribe({
      next: (bytes) => this.#note(read(bytes)),
      error: (error) => this.#note({ fault: toNuskitError(error) }),
      complete: () => this.#note({ fault: linkLost('The connection was closed.') }),
    });
  }

  #note(news: Reading): void {
    this.#readings.next({ ...this.reading, ...news });
  }
}
