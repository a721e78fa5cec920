import { ignoring, variant } from '@nuskit/dbus';
import { firstOf, linkLost, NuskitError } from '@nuskit/protocol';
import { BehaviorSubject, filter, type Observable } from 'rxjs';
import { ignore } from '../adapter/faults.ts';
import { CHARACTERISTIC, SERVICE } from '../adapter/interfaces.ts';
import type { Session } from '../adapter/session.ts';
import { cancelDisconnect, disconnectPeer } from '../adapter/shared-device.ts';
import { noteTrace } from '../discovery/recency.ts';
import { gattName } from '../identifiers/gatt-names.ts';
import { parseUuid, shortUuid, type UuidLike } from '../identifiers/uuid.ts';
import type { ConnectionState, GattCharacteristic, GattConnection, GattService } from './client-types.ts';
import { RemoteCharacteristic } from './remote-attribute.ts';
import { isNotConnected, GattQueue } from './requests.ts';

/** Made before the link comes up, so that no disconnect is missed. */
export class BluezGattConnection implements GattConnection {
  readonly address: string;
  readonly state: Observable<ConnectionState>;
  readonly closed: Promise<NuskitError | undefined>;
  readonly close: () => Promise<void>;
  readonly requests: GattQueue;
  services: readonly GattService[] = [];

  readonly #session: Session;
  readonly #path: string;
  #hasDropped = false;
  #isDraining = false;

  /** `isOurs` says whether closing should disconnect. */
  constructor(session: Session, address: string, path: string, isOurs: boolean) {
    this.#session = session;
    this.#path = path;
    this.address = address;
    this.requests = new GattQueue(session, address);
    const mustDisconnect = cancelDisconnect(session, path) || isOurs;
    const state = new BehaviorSubject<ConnectionState>('connected');
    this.state = state.asObservable();
    let report: (fault: NuskitError | undefined) => void = ignore;
    this.closed = new Promise((resolve) => (report = resolve));

    const watching = session.peers.disconnections.pipe(filter((each) => each === path)).subscribe(() => {
      this.#hasDropped = true;
      void this.close();
    });
    watching.add(
      session.objects.events.subscribe(({ path: changedPath, changed: { MTU } }) => {
        if (typeof MTU === 'number' && changedPath.startsWith(`${path}/`)) this.requests.mtu = MTU;
      }),
    );
    this.close = session.own(async (lost) => {
      const fault = lost ?? (this.#hasDropped ? linkLost(`${address} disconnected.`) : undefined);
      if (!fault) state.next('disconnecting');
      this.requests.end(fault);
      report(fault);
      await this.requests.drain();
      // A link outlives the process that made it. This also cancels a `Connect` that is still waiting.
      if (mustDisconnect && !lost && !this.#hasDropped) await disconnectPeer(session, path);
      if (!lost && (fault ?? this.requests.isWithdrawn)) noteTrace(session, path, 'dropped');
      watching.unsubscribe();
      state.next('disconnected');
      state.complete();
    });
  }

  get mtu(): number | undefined {
    return this.requests.mtu;
  }

  get isClosing(): boolean {
    return this.#isDraining || this.requests.ended.aborted;
  }

  /** Closes once the operations that are queued have run. */
  async closeInOrder(): Promise<void> {
    this.#isDraining = true;
    await this.requests.drain();
    await this.close();
  }

  /** Waits for BlueZ to browse the device. Says whether a GATT link is really up, and not only a Classic one. */
  async resolve(signal: AbortSignal): Promise<boolean> {
    const { peers, objects } = this.#session;
    const path = this.#path;
    await this.requests.send('list the services', signal, async (signal) => {
      await this.#session.roundTrip(signal);
      if (peers.get(path)?.ServicesResolved === true) return;
      await firstOf(
        peers.events.pipe(filter((event) => event.path === path && event.changed.ServicesResolved === true)),
        signal,
      );
      // The objects can be announced after the flag.
      await this.#session.roundTrip(signal);
    });
    // A path ends in the handle, so this is the device's own order, by which a service that is there twice is chosen.
    const services = objects.all(SERVICE, path).sort(([a], [b]) => (a < b ? -1 : 1));
    this.services = services.map(([at, { UUID, Primary }]) => ({
      uuid: UUID as string,
      name: gattName(UUID as string),
      primary: Primary === true,
      characteristics: objects.all(CHARACTERISTIC, at).map((each) => new RemoteCharacteristic(this.requests, ...each)),
    }));
    const [[anyPath] = []] = objects.all(CHARACTERISTIC, path);
    return (
      anyPath !== undefined && this.requests.send('list the services', signal, (signal) => this.#probe(anyPath, signal))
    );
  }

  characteristic(uuid: UuidLike, service?: UuidLike): GattCharacteristic {
    const wanted = parseUuid(uuid);
    const found = this.services
      .filter((each) => service === undefined || each.uuid === parseUuid(service))
      .flatMap((each) => each.characteristics)
      .find((each) => each.uuid === wanted);
    if (found) return found;
    const place = service === undefined ? '' : ` in service ${shortUuid(service)}`;
    const message = `${this.address} has no characteristic ${shortUuid(uuid)}${place}.`;
    throw new NuskitError('service-not-found', message, `"nuskit gatt tree ${this.address}" lists what it has.`);
  }

  async #probe(path: string, signal: AbortSignal): Promise<boolean> {
    const characteristic = this.#session.remote(path, CHARACTERISTIC);
    // BlueZ checks for a link before it checks arguments, so a malformed read asks without sending anything.
    const answer: unknown = await characteristic
      .call('ReadValue', 'a{sv}', [{ offset: variant('s', '') }], { signal })
      .catch((error: unknown) => error);
    if (isNotConnected(answer)) return false;
    // On a reconnect the cached value is that of the last link, or the default.
    this.requests.mtu = await characteristic.get<number>('MTU', { signal }).catch(ignoring('InvalidArgs'));
    return true;
  }
}
