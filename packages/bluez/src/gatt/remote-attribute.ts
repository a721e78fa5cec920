import { variant, type Properties, type RemoteInterface } from '@nuskit/dbus';
import { NuskitError, onAbort, readOptions, sameBytes, signalOf } from '@nuskit/protocol';
import { filter, Observable, Subject, type Subscription } from 'rxjs';
import type { AbortOptions } from '../adapter/adapter.ts';
import { ignore } from '../adapter/faults.ts';
import { CHARACTERISTIC, DESCRIPTOR } from '../adapter/interfaces.ts';
import { gattName } from '../identifiers/gatt-names.ts';
import { shortUuid } from '../identifiers/uuid.ts';
import type { GattCharacteristic, GattDescriptor, WriteOptions } from './client-types.ts';
import { bytesOf, GATT_FLAGS, maxWriteSize, type GattFlag, type GattValue } from './definitions.ts';
import type { GattQueue } from './requests.ts';

function remoteDescriptor(requests: GattQueue, path: string, uuid: string): GattDescriptor {
  const remote = requests.session.remote(path, DESCRIPTOR);
  const label = `descriptor ${shortUuid(uuid)}`;
  return {
    uuid,
    name: gattName(uuid),
    read: async (options) =>
      requests.send(`read ${label}`, signalOf('read', options), (signal) => readValue(remote, signal)),
    async write(value, options) {
      const body = [bytesOf(value), {}];
      await requests.send(`write ${label}`, signalOf('write', options), (signal) =>
        remote.call('WriteValue', 'aya{sv}', body, { signal }),
      );
    },
  };
}

async function readValue(remote: RemoteInterface, signal: AbortSignal): Promise<Uint8Array> {
  return (await remote.call<[Uint8Array]>('ReadValue', 'a{sv}', [{}], { signal }))[0];
}

export class RemoteCharacteristic implements GattCharacteristic {
  readonly uuid: string;
  readonly name: string | undefined;
  readonly flags: readonly GattFlag[];
  readonly descriptors: readonly GattDescriptor[];

  readonly #requests: GattQueue;
  readonly #remote: RemoteInterface;
  readonly #label: string;
  readonly #values = new Subject<Uint8Array>();
  #watching: { count: number; started: Promise<unknown>; events: Subscription } | undefined;
  /** The values that came during a read. BlueZ announces the read's own result just like a notification. */
  #held: Uint8Array[] | undefined;

  constructor(requests: GattQueue, path: string, properties: Properties) {
    const { session } = requests;
    this.uuid = properties.UUID as string;
    this.name = gattName(this.uuid);
    this.flags = GATT_FLAGS.filter((flag) => (properties.Flags as string[]).includes(flag));
    this.descriptors = session.objects
      .all(DESCRIPTOR, path)
      .map(([at, { UUID }]) => remoteDescriptor(requests, at, UUID as string));
    this.#requests = requests;
    this.#remote = session.remote(path, CHARACTERISTIC);
    this.#label = shortUuid(this.uuid);
  }

  async read(options?: AbortOptions): Promise<Uint8Array> {
    this.#require('be read', 'read');
    return this.#requests.send(`read ${this.#label}`, signalOf('read', options), async (signal) => {
      const held: Uint8Array[] = (this.#held = []);
      try {
        const value = await readValue(this.#remote, signal);
        const echo = held.findLastIndex((each) => sameBytes(each, value));
        if (echo >= 0) held.splice(echo, 1);
        return value;
      } finally {
        this.#held = undefined;
        for (const value of held) this.#values.next(value);
      }
    });
  }

  async write(value: GattValue, options: WriteOptions = {}): Promise<void> {
    const kinds = { withResponse: 'flag', signal: 'signal' } as const;
    const { withResponse = this.flags.includes('write'), signal } = readOptions('write', options, kinds);
    const bytes = bytesOf(value);
    if (withResponse) this.#require('be written with a response', 'write');
    else
      this.#require(
        this.flags.includes('write') ? 'be written without a response' : 'be written',
        'write-without-response',
      );
    const limit = maxWriteSize(this.#requests.mtu ?? Infinity);
    if (!withResponse && bytes.length > limit) {
      const message = `The value has ${bytes.length} bytes, and a write without a response carries ${limit} on this connection.`;
      throw new NuskitError('invalid-input', message, 'Send it in parts, or write with a response.');
    }
    // Left to itself, BlueZ chooses differently from one version to the next.
    const body = [bytes, { type: variant('s', withResponse ? 'request' : 'command') }];
    await this.#requests.send(`write ${this.#label}`, signal, (signal) =>
      this.#remote.call('WriteValue', 'aya{sv}', body, { signal }),
    );
  }

  watch(options: { onReady?: () => void } = {}): Observable<Uint8Array> {
    return new Observable((subscriber) => {
      const { onReady } = readOptions('watch', options, { onReady: 'callback' });
      const requests = this.#requests;
      this.#require('be watched', 'notify', 'indicate');
      if (requests.ended.aborted) throw requests.ended.reason;
      const watching = (this.#watching ??= this.#startNotify());
      watching.count++;
      subscriber.add(this.#values.subscribe(subscriber));
      subscriber.add(
        onAbort(requests.ended, () => (requests.fault ? subscriber.error(requests.fault) : subscriber.complete())),
      );
      watching.started.then(() => subscriber.closed || onReady?.()).catch((error: unknown) => subscriber.error(error));
      return () => {
        if (--watching.count > 0) return;
        this.#watching = undefined;
        watching.events.unsubscribe();
        // Also after a disconnect, since BlueZ would subscribe again for us at the next connection.
        requests.sendLast(() => this.#remote.call('StopNotify').catch(ignore));
      };
    });
  }

  #startNotify(): { count: number; started: Promise<unknown>; events: Subscription } {
    const requests = this.#requests;
    // Listening comes first: a device may notify before BlueZ has answered.
    const events = requests.session.objects.events
      .pipe(filter(({ path }) => path === this.#remote.path))
      .subscribe(({ kind, changed: { Value } }) => {
        if (kind === 'removed') this.#values.error(requests.withdrawn());
        else if (Value instanceof Uint8Array && this.#held) this.#held.push(Value);
        else if (Value instanceof Uint8Array) this.#values.next(Value);
      });
    const started = requests.send(`subscribe to ${this.#label}`, undefined, (signal) =>
      this.#remote.call('StartNotify', '', [], { signal }),
    );
    return { count: 0, started, events };
  }

  #require(action: string, ...anyOf: GattFlag[]): void {
    if (anyOf.some((flag) => this.flags.includes(flag))) return;
    const hint = `It allows: ${this.flags.join(', ') || 'nothing'}.`;
    throw new NuskitError('gatt-failed', `Characteristic ${this.#label} cannot ${action}.`, hint);
  }
}
