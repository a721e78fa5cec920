import { DBusError, isDBusError } from '@nuskit/dbus';
import { discard, loadLibc, type Libc } from '@nuskit/dbus/native';
import {
  firstOf,
  hasCode,
  invalidInput,
  linkLost,
  NuskitError,
  printable,
  readOptions,
  sleep,
  throwIfAborted,
  withDeadline,
} from '@nuskit/protocol';
import { filter } from 'rxjs';
import { sessionOf, type Adapter } from '../adapter/adapter.ts';
import { machineFault } from '../adapter/faults.ts';
import { DEVICE } from '../adapter/interfaces.ts';
import type { Session } from '../adapter/session.ts';
import { findDevice } from '../discovery/discover.ts';
import type { ConnectOptions } from '../gatt/client-types.ts';
import { CONNECT_OPTIONS, CONNECT_TIMEOUT_MS } from '../gatt/connect.ts';
import { parseAddress } from '../identifiers/address.ts';
import { parseUuid, shortUuid, type UuidLike } from '../identifiers/uuid.ts';
import type { PeerStream } from '../streams/peer-stream.ts';
import { shareClientProfile } from './client-profile.ts';
import { connectDirectly, isRefusal, markRefusal, needsPairing, notConnectable, type Port } from './direct.ts';
import { clearStaleCapability } from './io-capability.ts';
import { channelPort, psmPort, SPP_UUID } from './ports.ts';
import { socketStream } from './socket-stream.ts';

/** Which serial port `connectSpp` connects to. */
export interface ConnectSppOptions extends ConnectOptions {
  /** The service whose record names the channel. Default: the Serial Port Profile, 0x1101. */
  uuid?: UuidLike;
  /** Connects to this RFCOMM channel, and looks up no record. */
  channel?: number;
}

/** Which service `connectL2cap` connects to. */
export interface ConnectL2capOptions extends ConnectOptions {
  /** The service whose record names the PSM. */
  uuid?: UuidLike;
  /** Connects to this PSM, and looks up no record. */
  psm?: number;
}

interface Target {
  session: Session;
  libc: Libc;
  from: string;
  address: string;
}

/** Every Classic device answers service discovery here, with no pairing. */
const SDP: Port = { kind: 'PSM', number: 1 };
const RETRY_MS = 500;
const MAX_REFUSALS = 3;

/**
 * Runs `work` with the path of the device. BlueZ only connects to devices that it knows, and a scan only finds those
 * that are discoverable. Any link makes it learn of one, so a link to the SDP server is held meanwhile.
 */
async function withDevice<T>(target: Target, signal: AbortSignal, work: (path: string) => Promise<T>): Promise<T> {
  const { session, libc, from, address } = target;
  const { peers } = session;
  const link = await connectDirectly(libc, from, address, SDP, signal).catch((error: unknown) => {
    if (!hasCode(error, 'bluetooth-not-permitted')) throw error;
    return undefined;
  });
  if (link === undefined) return work(peers.pathOf(address) ?? (await findDevice(session, address, 'both', signal)));
  try {
    const appearing = peers.events.pipe(filter(({ changed }) => changed.Address === address));
    return await work(peers.pathOf(address) ?? (await firstOf(appearing, signal)).path);
  } finally {
    discard(libc, link);
  }
}

function explainRefusal(error: unknown, address: string, uuid: string): unknown {
  if (!(error instanceof DBusError) || machineFault(error)) return error;
  if (isDBusError(error, 'NotAvailable', 'NotSupported') || /not.supported|profile-unavailable/i.test(error.message)) {
    const hint = 'Check that its server is running. A nuskit agent needs --spp.';
    return new NuskitError('service-not-found', `${address} does not offer service ${shortUuid(uuid)}.`, hint);
  }
  if (/page-timeout|host is down/i.test(error.message)) return notConnectable(address);
  if (/refused/i.test(error.message)) return markRefusal(needsPairing(address, error));
  if (/key-missing|permission denied/i.test(error.message)) return needsPairing(address, error);
  return linkLost(`Could not connect to ${address}: ${printable(error.message)}`, error);
}

async function connectByUuid(target: Target, uuid: string, signal: AbortSignal): Promise<PeerStream> {
  const { session, libc, address } = target;
  let descriptor: number | undefined;
  const take = (given: number): boolean => {
    if (descriptor !== undefined) return false;
    descriptor = given;
    return true;
  };
  const leave = await shareClientProfile(session, libc, { uuid, address, take }, signal);
  try {
    await withDevice(target, signal, async (path) => {
      session.peers.engage(path);
      // BlueZ answers only once `NewConnection` has been answered, unless it thinks the last connection is still up.
      await session.remote(path, DEVICE).call('ConnectProfile', 's', [uuid], { signal, timeoutMs: 60_000 });
    });
    if (descriptor === undefined) throw linkLost(`${address} is still ending the last connection.`);
    return socketStream(session, libc, descriptor, address, leave).stream;
  } catch (error) {
    await leave();
    if (descriptor !== undefined) discard(libc, descriptor);
    throw explainRefusal(error, address, uuid);
  }
}

async function connect(
  adapter: Adapter,
  to: string,
  service: Port | string,
  options: ConnectOptions,
): Promise<PeerStream> {
  const session = sessionOf(adapter);
  const address = parseAddress(to);
  const libc = await loadLibc();
  const target = { session, libc, from: adapter.address, address };
  let lastFault = notConnectable(address);
  const deadline = { ms: options.timeoutMs ?? CONNECT_TIMEOUT_MS, onTimeout: () => lastFault };
  return session.run(`connect to ${address}`, options.signal, (signal) =>
    withDeadline({ ...deadline, signal }, async (signal) => {
      await clearStaleCapability(session, signal);
      for (let refusals = 0; ;) {
        try {
          if (typeof service === 'string') return await connectByUuid(target, service, signal);
          const descriptor = await connectDirectly(libc, adapter.address, address, service, signal);
          session.peers.engage(session.peers.pathOf(address) ?? '');
          return socketStream(session, libc, descriptor, address).stream;
        } catch (error) {
          throwIfAborted(signal);
          if (!hasCode(error, 'link-lost', 'device-not-found') && !(isRefusal(error) && ++refusals < MAX_REFUSALS))
            throw error;
          lastFault = error;
        }
        await sleep(RETRY_MS, { signal });
      }
    }),
  );
}

/** Connects to a Classic serial port. The device need not be discoverable, or known to BlueZ. Needs koffi. */
export async function connectSpp(
  adapter: Adapter,
  address: string,
  options: ConnectSppOptions = {},
): Promise<PeerStream> {
  options = readOptions('connectSpp', options, { ...CONNECT_OPTIONS, uuid: 'any', channel: 'number' });
  const { uuid = SPP_UUID, channel } = options;
  return connect(adapter, address, channel === undefined ? parseUuid(uuid) : channelPort(channel), options);
}

/** Like `connectSpp`, over L2CAP. Give a `uuid` or a `psm`. */
export async function connectL2cap(
  adapter: Adapter,
  address: string,
  options: ConnectL2capOptions,
): Promise<PeerStream> {
  options = readOptions('connectL2cap', options, { ...CONNECT_OPTIONS, uuid: 'any', psm: 'number' });
  const { uuid, psm } = options;
  if (psm !== undefined) return connect(adapter, address, psmPort(psm), options);
  if (uuid === undefined) throw invalidInput('It is not clear which service to connect to.', 'Give a uuid or a psm.');
  return connect(adapter, address, parseUuid(uuid), options);
}
