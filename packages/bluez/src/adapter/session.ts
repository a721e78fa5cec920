import { setMaxListeners } from 'node:events';
import { RemoteInterface, type Bus, type Interface, type ObjectMirror } from '@nuskit/dbus';
import { abortError, NuskitError, onAbort, throwIfAborted, withAnySignal } from '@nuskit/protocol';
import type { Subscriber } from 'rxjs';
import { pathOfAdapter } from './adapter-info.ts';
import type { Daemon } from './daemon.ts';
import { adapterOff, explain, ignore, noAdapter, noBluetoothd } from './faults.ts';
import { ADAPTER, BLUEZ } from './interfaces.ts';
import { Peers } from './peers.ts';
import { radioBlock, radioBlocked } from './rfkill.ts';

/** `fault` is set when the adapter was lost, and not simply closed. */
export type Release = (fault: NuskitError | undefined) => Promise<unknown> | undefined;

/** After this long, closing stops waiting for a bluetoothd that hangs. */
const CLOSE_MS = 10_000;

/** What stands behind an `Adapter`: its connection to bluetoothd, and everything that must end with it. */
export class Session {
  readonly daemon: Daemon;
  readonly bus: Bus;
  readonly objects: ObjectMirror;
  readonly id: string;
  readonly path: string;
  /** The adapter's `Adapter1`. */
  readonly adapter: RemoteInterface;
  readonly peers: Peers;
  readonly lost: Promise<NuskitError>;

  readonly #ending = new AbortController();
  /** Aborts when the adapter is lost or closed. */
  readonly signal = this.#ending.signal;
  readonly #owned = new Set<(fault?: NuskitError) => Promise<void>>();
  readonly #running = new Set<Promise<unknown>>();
  #reportClosed = ignore;
  readonly #closed = new Promise<void>((resolve) => (this.#reportClosed = resolve));
  #fault: NuskitError | undefined;
  #paths = 0;

  constructor(daemon: Daemon, id: string) {
    this.daemon = daemon;
    this.bus = daemon.bus;
    this.objects = daemon.objects;
    this.id = id;
    this.path = pathOfAdapter(id);
    this.adapter = this.remote(this.path, ADAPTER);
    this.peers = new Peers(this.objects, this.path);
    setMaxListeners(0, this.signal);
    this.lost = new Promise((resolve) => {
      this.#watch((fault) => {
        if (this.signal.aborted) return;
        this.#fault = fault;
        resolve(fault);
        void this.close();
      });
    });
  }

  remote(path: string, name: string): RemoteInterface {
    return new RemoteInterface(this.bus, this.daemon.name, path, name);
  }

  newPath(kind: string): string {
    return `/org/nuskit/${kind}${this.#paths++}`;
  }

  /** Offers an object to bluetoothd alone: any local process could otherwise pose as a peer. */
  export(path: string, interfaces: Record<string, Interface>, manager = false): () => void {
    return this.bus.objects.export(path, interfaces, { onlyFrom: this.daemon.name, manager });
  }

  /** Resolves when bluetoothd has dealt with all that we sent, and its signals until then have arrived. */
  async roundTrip(signal?: AbortSignal): Promise<void> {
    await this.adapter.get('Powered', { signal });
  }

  /** Runs `work` until the caller aborts or the adapter ends. `doing` completes "BlueZ could not …". */
  run<T>(doing: string, signal: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return withAnySignal([this.signal, signal], async (joined) => {
      try {
        throwIfAborted(joined);
        return await this.#track(work(joined));
      } catch (error) {
        throw joined.aborted ? abortError(joined) : explain(error, doing);
      }
    });
  }

  /** Returns a function that runs `release` once and never rejects. The adapter calls it when it ends. */
  own(release: Release): () => Promise<void> {
    let released: Promise<void> | undefined;
    const close = (): Promise<void> => {
      if (released) return released;
      this.#owned.delete(close);
      // Set before `release` runs, since that may call back here.
      let finish = ignore;
      released = this.#track(new Promise<void>((resolve) => (finish = resolve)));
      (async () => release(this.#fault))().then(ignore, ignore).then(finish, finish);
      return released;
    };
    this.#owned.add(close);
    return close;
  }

  /** Runs `start`, which registers something, and calls `close` if that fails. */
  async acquire(
    doing: string,
    signal: AbortSignal | undefined,
    close: () => Promise<void>,
    start: (signal: AbortSignal) => Promise<unknown>,
  ): Promise<void> {
    try {
      await this.run(doing, signal, start);
    } catch (error) {
      await close();
      throw error;
    }
  }

  /** Ends `subscriber` with the adapter: in error if it was lost, or was closed before the subscription began. */
  ownSubscriber(subscriber: Subscriber<unknown>): void {
    throwIfAborted(this.signal);
    subscriber.add(onAbort(this.signal, () => (this.#fault ? subscriber.error(this.#fault) : subscriber.complete())));
  }

  close(): Promise<void> {
    if (!this.signal.aborted) void this.#end();
    return this.#closed;
  }

  async #end(): Promise<void> {
    this.#ending.abort(this.#fault ?? new NuskitError('cancelled', 'The adapter was closed.', 'Open it again.'));
    const patience = setTimeout(() => this.bus.close(), CLOSE_MS);
    // Work that was under way may still hand over something to release.
    while (this.#owned.size + this.#running.size > 0) {
      await Promise.allSettled([...[...this.#owned].map((close) => close()), ...this.#running]);
    }
    clearTimeout(patience);
    this.bus.close();
    this.#reportClosed();
  }

  #track<T>(work: Promise<T>): Promise<T> {
    const tracked = work.finally(() => this.#running.delete(tracked));
    this.#running.add(tracked);
    return tracked;
  }

  #watch(lose: (fault: NuskitError) => void): void {
    void this.bus.closed.then((fault) => fault && lose(fault));
    this.bus.owner(BLUEZ).subscribe((owner) => {
      if (owner !== this.daemon.name) lose(noBluetoothd('bluetoothd stopped.'));
    });
    this.objects.events.subscribe(({ kind, path, interface: name, changed }) => {
      if (path !== this.path || name !== ADAPTER) return;
      if (kind === 'removed') return lose(noAdapter(`The Bluetooth adapter ${this.id} went away.`));
      if (changed.Powered !== false) return;
      const block = radioBlock(this.id);
      lose(block ? radioBlocked(block) : adapterOff(`The Bluetooth adapter ${this.id} was powered off.`));
    });
  }
}

/** Makes a getter for state that a feature keeps for each session, created on first use. */
export function perSession<T>(create: (session: Session) => T): (session: Session) => T {
  const states = new WeakMap<Session, T>();
  return (session) => {
    const state = states.get(session) ?? create(session);
    states.set(session, state);
    return state;
  };
}
