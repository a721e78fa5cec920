import { firstOf, NuskitError } from '@nuskit/protocol';
import { Observable } from 'rxjs';
import type { Session } from '../adapter/session.ts';
import { noteTrace } from './recency.ts';
import { scannerOf } from './scanner.ts';
import { compileFilter, sightingOf, type DiscoveryFilter, type Sighting } from './sighting.ts';

const ADVERTISED = ['RSSI', 'Name', 'UUIDs', 'ServiceData', 'ManufacturerData'];

export function discover(session: Session, wanted: DiscoveryFilter): Observable<Sighting> {
  return new Observable((subscriber) => {
    const fits = compileFilter(wanted);
    const { transport = 'le' } = wanted;
    session.ownSubscriber(subscriber);
    subscriber.add(
      session.peers.events.subscribe(({ path, changed }) => {
        const device = session.peers.get(path);
        // BlueZ keeps devices long after they are gone, but only one that this scan heard has a signal strength.
        if (device?.RSSI === undefined || ADVERTISED.every((name) => changed[name] === undefined)) return;
        const sighting = sightingOf(device);
        if (!fits(sighting)) return;
        if (transport === 'le') noteTrace(session, path, 'heard');
        subscriber.next(sighting);
      }),
    );
    return scannerOf(session).demand({ transport, onError: (error) => subscriber.error(error) });
  });
}

/** Scans until the device is heard, and gives the path of its object. */
export async function findDevice(
  session: Session,
  address: string,
  transport: DiscoveryFilter['transport'],
  signal: AbortSignal,
): Promise<string> {
  const { peers } = session;
  await firstOf(discover(session, { address, transport }), signal);
  const path = peers.pathOf(address);
  if (path === undefined) throw deviceNotFound(address);
  return path;
}

export function deviceNotFound(address: string): NuskitError {
  const hint =
    'Check that it has power, is near, is advertising or discoverable, and is not connected to something else.';
  return new NuskitError('device-not-found', `${address} was not found.`, hint);
}
