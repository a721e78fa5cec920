import { DBusError } from '@nuskit/dbus';
import {
  abortable,
  exitStatusOf,
  hasCode,
  linkLost,
  messageOf,
  NuskitError,
  printable,
  readOptions,
  sleep,
  TaskQueue,
  withDeadline,
  type OptionKinds,
} from '@nuskit/protocol';
import { sessionOf, type Adapter } from '../adapter/adapter.ts';
import { ignore, machineFault } from '../adapter/faults.ts';
import { DEVICE } from '../adapter/interfaces.ts';
import { perSession, type Session } from '../adapter/session.ts';
import { deviceNotFound, findDevice } from '../discovery/discover.ts';
import { takeTrace } from '../discovery/recency.ts';
import { scannerOf } from '../discovery/scanner.ts';
import { parseAddress } from '../identifiers/address.ts';
import { avoidClassic, isClassicFailure, linkUp, wrongBearer } from './bearer.ts';
import type { ConnectOptions, GattConnection } from './client-types.ts';
import { BluezGattConnection } from './connection.ts';

export const CONNECT_OPTIONS: OptionKinds<ConnectOptions> = { signal: 'signal', timeoutMs: 'milliseconds' };
export const CONNECT_TIMEOUT_MS = 45_000;
/** A device that was just heard connects within a few of its advertisements, and others wait meanwhile. */
const LINK_UP_MS = 12_000;
/** After a drop the device may be gone for good, so the others wait less. */
const RELINK_MS = 6000;
const BROWSE_MS = 25_000;
/** BlueZ reports a browse as over before it reports the drop that ended it. */
const DROP_NEWS_MS = 500;
const RETRY_MS = 300;
/** A weak signal seldom lets this many links come up, and none of them last. */
const MANY_DROPS = 5;

const stateOf = perSession(() => ({
  /** Controllers set up one connection at a time. */
  queue: new TaskQueue(),
  /** By address: the connection, or nothing while it is being made. */
  claims: new Map<string, BluezGattConnection | undefined>(),
}));

/** Makes a connection ready for use. If it fails, so does the attempt. */
type Prepare<T> = (connection: BluezGattConnection, signal: AbortSignal) => Promise<T>;

/** Says whether the link has GATT services. With `isLe` it is sure to have some, and they are waited for. */
function browse(connection: BluezGattConnection, isLe: boolean, signal: AbortSignal): Promise<boolean> {
  const onTimeout = (): NuskitError => linkLost(`${connection.address} did not list its services.`);
  return withDeadline({ ms: BROWSE_MS, onTimeout, signal }, async (signal) => {
    do {
      if (await connection.resolve(signal)) return true;
      // A drop ends this wait with its fault. Beside a Classic link, `ServicesResolved` is true from the start.
      await connection.requests.send('list the services', signal, (signal) => sleep(DROP_NEWS_MS, { signal }));
    } while (isLe);
    return false;
  });
}

/** Closes `connection` unless `work` gives a result. */
async function orClose<T>(connection: BluezGattConnection, work: () => Promise<T | undefined>): Promise<T | undefined> {
  let result: T | undefined;
  try {
    return (result = await work());
  } finally {
    if (result === undefined) await connection.close();
  }
}

async function attempt(
  session: Session,
  address: string,
  signal: AbortSignal,
  onFound: () => void,
): Promise<BluezGattConnection> {
  const isConnected = (path: string): Promise<boolean> =>
    session
      .remote(path, DEVICE)
      .get<boolean>('Connected', { signal })
      .catch(() => false);

  // `Connect` on a connected dual-mode peer would try Classic, and a connected peer seldom advertises.
  const known = session.peers.pathOf(address);
  if (known !== undefined && (await isConnected(known))) {
    onFound();
    const existing = new BluezGattConnection(session, address, known, false);
    if (await orClose(existing, async () => (await browse(existing, false, signal)) || undefined)) return existing;
    avoidClassic(session, address);
  }

  // Hearing it first keeps an absent device from holding the controller, and makes BlueZ prefer LE. But a scan costs one
  // more advertisement, so there is none for a device that was within reach a moment ago.
  const trace = known === undefined ? undefined : takeTrace(session, known);
  const path = known !== undefined && trace ? known : await findDevice(session, address, 'le', signal);
  const ms = trace === 'dropped' ? RELINK_MS : LINK_UP_MS;
  if (trace !== 'dropped') onFound();
  const { connection, maker } = await stateOf(session).queue.run(async () => {
    const connection = new BluezGattConnection(session, address, path, !(await isConnected(path)));
    const maker = await orClose(connection, () =>
      scannerOf(session)
        .pausedFor(() => linkUp(session, path, { ms, signal }))
        .finally(() => takeTrace(session, path)),
    );
    return { connection, maker };
  }, signal);
  onFound();
  // `ServicesResolved` also turns true when browsing failed, and for a Classic link.
  const isBrowsed = async (): Promise<true | undefined> =>
    (await browse(connection, maker === 'kernel', signal)) || undefined;
  if (await orClose(connection, isBrowsed)) return connection;
  avoidClassic(session, address);
  throw new NuskitError(
    'service-not-found',
    `${address} lists no GATT services.`,
    'Check that it is a Bluetooth LE device.',
  );
}

/** Makes BlueZ forget what it cached. That would also take a bond, or another program's link, so those are spared. */
async function dropCache(session: Session, address: string): Promise<void> {
  const path = session.peers.pathOf(address);
  const { Paired, Trusted, Connected } = session.peers.get(path ?? '') ?? {};
  if (path === undefined || Paired || Trusted || Connected) return;
  await session.adapter.call('RemoveDevice', 'o', [path]).catch(ignore);
}

/** A device that holds a key asks for encryption, and the link ends if this computer has lost its copy. */
function keepsDropping(address: string): NuskitError {
  return new NuskitError(
    'link-lost',
    `Could not connect to ${address}: it drops each link as soon as it is made.`,
    'If it was ever paired with this computer, forget the pairing on both sides ("bluetoothctl remove" on Linux). Otherwise move closer.',
  );
}

async function retry<T>(
  session: Session,
  address: string,
  ms: number,
  signal: AbortSignal,
  prepare: Prepare<T>,
): Promise<T> {
  let wasFound = false;
  let lastReason = 'it did not answer';
  let drops = 0;
  const onTimeout = (): NuskitError => {
    if (!wasFound) return deviceNotFound(address);
    if (drops >= MANY_DROPS) return keepsDropping(address);
    return linkLost(`Could not connect to ${address}: ${printable(lastReason)}`);
  };
  return withDeadline({ ms, onTimeout, signal }, async (signal) => {
    for (let misses = 0, classicTries = 0; ;) {
      try {
        const connection = await attempt(session, address, signal, () => (wasFound = true));
        stateOf(session).claims.set(address, connection);
        return (await orClose(connection, () => prepare(connection, signal))) as T;
      } catch (error) {
        stateOf(session).claims.set(address, undefined);
        const isMissing = hasCode(error, 'service-not-found');
        const mayPass =
          error instanceof NuskitError
            ? exitStatusOf(error.code) === 4
            : error instanceof DBusError && !machineFault(error);
        if (signal.aborted) throw signal.reason;
        if (!mayPass || (isMissing && ++misses === 2)) throw error;
        const tookClassic = isClassicFailure(error);
        if (tookClassic && ++classicTries === 2) throw wrongBearer(session, address, error);
        if (tookClassic) avoidClassic(session, address);
        // Nearly every LE failure is called "le-connection-abort-by-local", and most of them pass.
        lastReason = messageOf(error);
        if (lastReason.startsWith(`${address} disconnected`)) drops++;
        // A stale list of services, or a device that BlueZ remembers as Classic.
        if (isMissing || tookClassic) await dropCache(session, address);
      }
      await sleep(RETRY_MS, { signal });
    }
  });
}

export async function connectAndPrepare<T extends object>(
  adapter: Adapter,
  target: string,
  { signal, timeoutMs = CONNECT_TIMEOUT_MS }: ConnectOptions,
  prepare: Prepare<T>,
): Promise<T> {
  const session = sessionOf(adapter);
  const address = parseAddress(target);
  const { claims } = stateOf(session);
  return session.run(`connect to ${address}`, signal, async (signal) => {
    const previous = claims.get(address);
    if (claims.has(address) && !previous?.isClosing) {
      // BlueZ would give the two one link and one subscription, and either could end them for both.
      throw new NuskitError('busy', `This adapter is already connected to ${address}.`, 'Close that connection first.');
    }
    claims.set(address, undefined);
    try {
      if (previous) await abortable(previous.closeInOrder(), signal);
      const result = await retry(session, address, timeoutMs, signal, prepare);
      const connection = claims.get(address);
      void connection?.closed
        .then(connection.close)
        .then(() => claims.get(address) === connection && claims.delete(address));
      return result;
    } catch (error) {
      claims.delete(address);
      throw error;
    }
  });
}

/** Finds a peripheral, connects and lists its services, retrying faults that pass. Fails with `device-not-found` or `link-lost`. */
export async function connectGatt(
  adapter: Adapter,
  address: string,
  options: ConnectOptions = {},
): Promise<GattConnection> {
  options = readOptions('connectGatt', options, CONNECT_OPTIONS);
  return connectAndPrepare(adapter, address, options, (connection) => Promise.resolve(connection));
}
