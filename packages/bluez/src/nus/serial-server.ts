import { linkLost, type NuskitError } from '@nuskit/protocol';
import type { Session } from '../adapter/session.ts';
import { disconnectPeer } from '../adapter/shared-device.ts';
import { DEFAULT_MTU, type CharacteristicDefinition, type GattRequest } from '../gatt/definitions.ts';
import { GattApplication } from '../gatt/server.ts';
import { parseUuid } from '../identifiers/uuid.ts';
import type { SerialService } from './serial-services.ts';

/** One connected central of a serial service. */
export interface ConnectedCentral {
  readonly address: string;
  /** Learnt from its writes. */
  mtu: number;
  /** Goes to every subscribed central: BlueZ cannot address one. */
  notify(bytes: Uint8Array): void;
  /** Resolves when the link is down, or at once beside a Classic stream. BlueZ waits two seconds first, in which queued notifications go. */
  disconnect(): Promise<void>;
}

export interface CentralHandler {
  data(bytes: Uint8Array): void;
  /** The central left, or the server is closing. `byPeer` tells the first apart. */
  end(fault: NuskitError | undefined, byPeer: boolean): void;
}

export interface SerialServerOptions {
  uuids: SerialService;
  /** Whether a subscription is enough to accept a central, before it has written. */
  acceptOnSubscribe: boolean;
  accept(central: ConnectedCentral): CentralHandler;
  signal: AbortSignal | undefined;
}

interface Entry {
  central: ConnectedCentral;
  handler?: CentralHandler;
  leaving?: Promise<void>;
}

/** Offers a serial service, and ties each write to its central. Returns the function that closes it. */
export async function serveSerial(session: Session, options: SerialServerOptions): Promise<() => Promise<void>> {
  const { peers } = session;
  const { uuids } = options;
  const entries = new Map<string, Entry>();
  let isClosed = false;

  function accept(path: string, mtu: number): Entry {
    const entry: Entry = {
      central: {
        address: peers.addressOf(path),
        mtu,
        notify: (bytes) => application.send(tx, bytes),
        disconnect() {
          // Once it has gone, a connection under that address is a new one.
          if (entries.get(path) !== entry) return Promise.resolve();
          return (entry.leaving ??= disconnectPeer(session, path).finally(() => forget(path, entry)));
        },
      },
    };
    entries.set(path, entry);
    entry.handler = options.accept(entry.central);
    return entry;
  }

  function forget(path: string, entry: Entry): void {
    if (entries.get(path) === entry) entries.delete(path);
  }

  function onWrite(bytes: Uint8Array, { peer, mtu }: GattRequest): void {
    const path = [...entries].find(([, { central }]) => central.address === peer)?.[0] ?? peers.pathOf(peer);
    if (isClosed || path === undefined) return;
    const entry = entries.get(path) ?? accept(path, mtu);
    entry.central.mtu = mtu;
    if (!entry.leaving && bytes.length > 0) entry.handler?.data(bytes);
  }

  const rx: CharacteristicDefinition = { uuid: uuids.rx, flags: ['write', 'write-without-response'], onWrite };
  const isShared = parseUuid(uuids.rx) === parseUuid(uuids.tx);
  const tx: CharacteristicDefinition = isShared
    ? { ...rx, flags: [...rx.flags, 'notify'] }
    : { uuid: uuids.tx, flags: ['notify'] };
  const application = new GattApplication(session, [
    { uuid: uuids.service, characteristics: isShared ? [tx] : [rx, tx] },
  ]);

  /** In the order they connected. */
  const connected = new Set(peers.all().flatMap(([path, { Connected }]) => (Connected ? path : [])));
  const watching = peers.events.subscribe(({ path, changed }) => changed.Connected === true && connected.add(path));
  watching.add(
    peers.disconnections.subscribe((path) => {
      const entry = entries.get(path);
      connected.delete(path);
      entries.delete(path);
      entry?.handler?.end(linkLost(`${entry.central.address} disconnected.`), true);
    }),
  );
  application.subscriptions.subscribe(({ subscribed }) => {
    // BlueZ does not say who subscribed. It is taken to be whoever connected last.
    const path = [...connected].at(-1);
    if (subscribed && options.acceptOnSubscribe && !isClosed && path !== undefined && !entries.has(path))
      accept(path, DEFAULT_MTU);
  });

  let unregister: (() => Promise<void>) | undefined;
  const close = session.own(async (fault) => {
    isClosed = true;
    const open = [...entries.values()];
    for (const { handler } of open) handler?.end(fault, false);
    await Promise.all(open.map(({ central }) => central.disconnect()));
    watching.unsubscribe();
    await unregister?.();
  });
  await session.acquire('offer the serial service', options.signal, close, async (signal) => {
    unregister = await application.register(signal);
  });
  return close;
}
