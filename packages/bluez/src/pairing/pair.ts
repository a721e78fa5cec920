import { connectBus, DBusError, isDBusError, RemoteInterface } from '@nuskit/dbus';
import { NuskitError, printable, readOptions, withDeadline } from '@nuskit/protocol';
import { sessionOf, type Adapter } from '../adapter/adapter.ts';
import { ignore, machineFault } from '../adapter/faults.ts';
import { DEVICE } from '../adapter/interfaces.ts';
import type { Session } from '../adapter/session.ts';
import { disconnectPeer } from '../adapter/shared-device.ts';
import { deviceNotFound, findDevice } from '../discovery/discover.ts';
import { FILTER, type DiscoveryFilter } from '../discovery/sighting.ts';
import type { ConnectOptions } from '../gatt/client-types.ts';
import { CONNECT_OPTIONS, CONNECT_TIMEOUT_MS } from '../gatt/connect.ts';
import { parseAddress } from '../identifiers/address.ts';
import { Agent, PROMPTS, type PairingCallbacks } from './agent.ts';

/** How `pair` finds a device, and who answers its questions. */
export interface PairOptions extends ConnectOptions, Omit<PairingCallbacks, 'allowPairing' | 'authoriseService'> {
  /** Where to look for a device that BlueZ does not know. Default: `both`. */
  transport?: DiscoveryFilter['transport'];
}

/** Longer than the daemon and the controllers wait for a person. */
const PAIRING_MS = 120_000;

const REASONS: Readonly<Record<string, string>> = {
  AuthenticationRejected: 'one side refused',
  AuthenticationFailed: 'the passkey or PIN was wrong, or was not confirmed',
  AuthenticationCanceled: 'it was cancelled, or the device disconnected',
  AuthenticationTimeout: 'nobody answered in time',
  InProgress: 'the device is busy with another connection or pairing',
};

function pairingFailed(error: unknown, address: string): unknown {
  if (!(error instanceof DBusError) || machineFault(error)) return error;
  if (isDBusError(error, 'ConnectionAttemptFailed', 'UnknownObject')) return deviceNotFound(address);
  const reason = Object.entries(REASONS).find(([name]) => isDBusError(error, name))?.[1] ?? printable(error.message);
  const hint = 'Put the device in pairing mode and try again. If it was paired before, forget it on both sides first.';
  return new NuskitError('pairing-failed', `Pairing with ${address} failed: ${reason}.`, hint, { cause: error });
}

async function pairWith(session: Session, path: string, options: PairOptions, signal: AbortSignal): Promise<void> {
  const wasConnected = await session.remote(path, DEVICE).get<boolean>('Connected', { signal });
  // BlueZ asks the agent of the connection that called `Pair`, and cancels the pairing if that connection closes.
  const bus = await connectBus({ signal });
  const agent = new Agent(session, bus, {
    callbacks: { ...options, allowPairing: () => true },
    leastCapability: 'NoInputNoOutput',
    only: path,
  });
  const device = new RemoteInterface(bus, session.daemon.name, path, DEVICE);
  try {
    await agent.register({ asDefault: false, signal });
    await device.call('Pair', '', [], { signal, timeoutMs: PAIRING_MS });
  } catch (error) {
    if (signal.aborted && !session.peers.get(path)?.Paired) await device.call('CancelPairing').catch(ignore);
    if (!isDBusError(error, 'AlreadyExists')) throw error;
  } finally {
    await agent.unregister().catch(ignore);
    if (!wasConnected) await disconnectPeer(session, path);
    bus.close();
  }
}

/**
 * Pairs with a device, or does nothing if it is paired already. The signal cancels the pairing, and `timeoutMs` limits
 * only the search. A device with no display or keys pairs without any callback. Fails with `pairing-failed`.
 */
export async function pair(adapter: Adapter, target: string, options: PairOptions = {}): Promise<void> {
  const session = sessionOf(adapter);
  const address = parseAddress(target);
  options = readOptions('pair', options, { ...CONNECT_OPTIONS, ...PROMPTS, transport: FILTER.transport });
  const { timeoutMs: ms = CONNECT_TIMEOUT_MS, transport = 'both' } = options;
  await session.run(`pair with ${address}`, options.signal, async (signal) => {
    const search = { ms, signal, onTimeout: () => deviceNotFound(address) };
    const path =
      session.peers.pathOf(address) ??
      (await withDeadline(search, (signal) => findDevice(session, address, transport, signal)));
    if (session.peers.get(path)?.Paired) return;
    await pairWith(session, path, options, signal).catch((error: unknown) => {
      throw pairingFailed(error, address);
    });
  });
}
