import { connectBus, ignoring, RemoteInterface, type Bus } from '@nuskit/dbus';
import { NuskitError } from '@nuskit/protocol';
import { concatWith, defer, ignoreElements, takeWhile, throwError, type Observable } from 'rxjs';
import { daemonStopped } from './failures.ts';

export const IWD = 'net.connman.iwd';
export const CONNMAN = 'net.connman';

/** A connection that is made when first needed, and again after the bus has died. */
export class SystemBus {
  readonly #address: string | undefined;
  #connection: Promise<Bus> | undefined;
  #closed = false;

  constructor(address: string | undefined) {
    this.#address = address;
  }

  async get(): Promise<Bus> {
    if (this.#closed) throw new NuskitError('backend-failed', 'The agent is stopping.', 'Try again in a moment.');
    return (this.#connection ??= this.#connect());
  }

  async close(): Promise<void> {
    this.#closed = true;
    (await this.#connection?.catch(() => undefined))?.close();
  }

  async #connect(): Promise<Bus> {
    try {
      const bus = await connectBus({ address: this.#address });
      void bus.closed.then(() => (this.#connection = undefined));
      return bus;
    } catch (error) {
      this.#connection = undefined;
      throw error;
    }
  }
}

/** One run of a daemon. It is addressed by its unique name, so a call never starts it, nor reaches its successor. */
export class Daemon {
  readonly bus: Bus;
  readonly owner: string;
  readonly #name: string;

  private constructor(bus: Bus, name: string, owner: string) {
    this.bus = bus;
    this.#name = name;
    this.owner = owner;
  }

  static async find(bus: Bus, name: string): Promise<Daemon | undefined> {
    const owner = await bus.ownerNow(name);
    return owner === undefined ? undefined : new Daemon(bus, name, owner);
  }

  object(path: string, interfaceName: string): RemoteInterface {
    return new RemoteInterface(this.bus, this.owner, path, interfaceName);
  }

  /** Errors when the daemon or the bus goes away. */
  get stopped(): Observable<never> {
    return defer(() => this.bus.owner(this.#name)).pipe(
      takeWhile((owner) => owner === this.owner),
      ignoreElements(),
      concatWith(throwError(daemonStopped)),
    );
  }
}

/** Gives nothing for an object that went away between being listed and being read. */
export function unlessVanished<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch(ignoring('UnknownObject', 'UnknownMethod', 'UnknownInterface', 'NetworkUnknown'));
}

/** Reads each object. A few at a time, since the system bus allows a connection only 128 unanswered calls. */
export async function readEach<T>(
  paths: readonly string[],
  read: (path: string) => Promise<T | undefined>,
): Promise<T[]> {
  const results: (T | undefined)[] = [];
  for (let at = 0; at < paths.length; at += 16) {
    results.push(...(await Promise.all(paths.slice(at, at + 16).map((path) => unlessVanished(read(path))))));
  }
  return results.filter((result) => result !== undefined);
}
