import { Subscription } from 'rxjs';
import { sessionOf, type Adapter } from '../adapter/adapter.ts';
import type { Session } from '../adapter/session.ts';
import { disconnectPeer } from '../adapter/shared-device.ts';

/** Disconnects a central that connected to us, unless it is one of the machine's own paired devices. */
export function disconnectCaller(adapter: Adapter, address: string): void {
  const session = sessionOf(adapter);
  const path = session.peers.pathOf(address);
  if (path && !session.peers.get(path)?.Paired) void disconnectPeer(session, path);
}

/**
 * Disconnects each central that connects and then uses none of our services for `ms`. Most controllers stop
 * advertising while a central is connected, so one idle phone would keep the owner out.
 */
export function dropSilentCentrals(session: Session, ms: number): Subscription {
  const { peers } = session;
  const timers = new Map<string, NodeJS.Timeout>();
  const stopWaiting = (path: string): void => {
    clearTimeout(timers.get(path));
    timers.delete(path);
  };
  const judge = (path: string): void => {
    timers.delete(path);
    // Only a Classic peer has a class, and it is no obstacle to advertising.
    const { Paired, Trusted, Class } = peers.get(path) ?? {};
    if (!peers.isCaller(path) || peers.isEngaged(path) || Paired || Trusted || Class !== undefined) return;
    void disconnectPeer(session, path);
  };

  const subscription = new Subscription(() => [...timers.keys()].forEach(stopWaiting));
  subscription.add(peers.disconnections.subscribe(stopWaiting));
  subscription.add(
    peers.events.subscribe(({ path, changed }) => {
      if (changed.Connected === true && !timers.has(path)) timers.set(path, setTimeout(judge, ms, path));
    }),
  );
  return subscription;
}
