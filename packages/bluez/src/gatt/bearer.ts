// `Connect` chooses between Classic and LE by itself. It takes Classic for a device that has only a Classic bond, and for
// one whose advertisement does not say "no Classic". Every way to tell it otherwise needs `bluetoothd -E`.
import { DBusError } from '@nuskit/dbus';
import { firstOf, linkLost, NuskitError, withAnySignal, withDeadline } from '@nuskit/protocol';
import { filter } from 'rxjs';
import { ADAPTER, DEVICE } from '../adapter/interfaces.ts';
import { perSession, type Session } from '../adapter/session.ts';
import { raiseLeLink } from './le-link.ts';

const NO_CLASSIC_FLAG = 0x04;

/** The addresses for which `Connect` took Classic, or may have. */
const misled = perSession(() => new Set<string>());

/** BlueZ also calls a cancelled LE attempt `br-connection-canceled`. The last two are how older versions word it. */
export function isClassicFailure(error: unknown): boolean {
  return (
    error instanceof DBusError &&
    /^br-connection(?!-canceled)|^Host is down|^Protocol not available/.test(error.message)
  );
}

/** From now on, links to this device are made without `Connect` where that is possible. */
export function avoidClassic(session: Session, address: string): void {
  misled(session).add(address);
}

function wouldTakeClassic(session: Session, path: string): boolean {
  const { AddressType, AdvertisingFlags, Paired, Class } = session.peers.get(path) ?? {};
  if (AddressType === 'random') return false;
  // Zero stands for an advertisement with no flags. Only a Classic device has a class.
  const flags = AdvertisingFlags instanceof Uint8Array ? (AdvertisingFlags[0] ?? 0) : 0;
  const offersClassic = flags !== 0 && (flags & NO_CLASSIC_FLAG) === 0;
  return (
    offersClassic || (Paired === true && Class !== undefined) || misled(session).has(session.peers.addressOf(path))
  );
}

async function raiseByKernel(session: Session, path: string, signal: AbortSignal): Promise<boolean> {
  const { peers, objects } = session;
  // A small board may never answer the request for a channel.
  const browsed = peers.events.pipe(filter((event) => event.path === path && event.changed.ServicesResolved === true));
  const from = objects.get(session.path, ADAPTER)?.Address as string;
  return withAnySignal([signal], (racing, endRace) =>
    Promise.race([firstOf(browsed, racing).then(() => true), raiseLeLink(from, peers.addressOf(path), racing)]).finally(
      endRace,
    ),
  );
}

/** Brings up a link that is LE if we can help it. Says who made it. */
export async function linkUp(
  session: Session,
  path: string,
  { ms, signal }: { ms: number; signal: AbortSignal },
): Promise<'bluez' | 'kernel'> {
  if (wouldTakeClassic(session, path)) {
    const onTimeout = (): NuskitError => linkLost(`${session.peers.addressOf(path)} did not take an LE connection.`);
    if (await withDeadline({ ms, onTimeout, signal }, (signal) => raiseByKernel(session, path, signal)))
      return 'kernel';
  }
  await session.remote(path, DEVICE).call('Connect', '', [], { signal, timeoutMs: ms });
  return 'bluez';
}

/** For when `Connect` keeps taking Classic, and this process cannot go round it. */
export function wrongBearer(session: Session, address: string, cause: unknown): NuskitError {
  const isPaired = session.peers.get(session.peers.pathOf(address) ?? '')?.Paired === true;
  const reason = isPaired ? 'this computer is paired with it over Classic' : 'it advertises that it has Classic too';
  const remedy = isPaired
    ? `Forget the pairing on both sides: here with "bluetoothctl remove ${address}".`
    : 'Turn off its Classic discoverability (on Linux, "bluetoothctl discoverable off"), and restart its program.';
  return new NuskitError(
    'service-not-found',
    `BlueZ connects to ${address} over Classic Bluetooth and not over LE, because ${reason}.`,
    `${remedy} Or let nuskit make the LE link itself, which needs the optional package koffi and, in a container, the host's network.`,
    { cause, details: { reason: 'classic-bearer' } },
  );
}
