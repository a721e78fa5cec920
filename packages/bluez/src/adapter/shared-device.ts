// BlueZ has one object for a peer's LE link and its Classic link. `Connected` turns false only when both are down, and
// both `Disconnect` and the object's expiry end both. This file keeps what is meant for LE from ending a Classic stream.
import { ignore } from './faults.ts';
import { DEVICE } from './interfaces.ts';
import { perSession, type Session } from './session.ts';

/** A third of BlueZ's `TemporaryTimeout`, since BlueZ turns the call down while it is busy with the peer. */
const KEEP_MS = 10_000;
/** Made up, so that no peer offers it. */
const NO_SUCH_PROFILE = '8d1c5f0e-3b7a-4c62-9e14-6a0f2d7b5c39';

const stateOf = perSession(() => ({
  /** The paths whose `Disconnect` waits for their Classic streams to close. */
  postponed: new Set<string>(),
  classicStreams: new Set<{ address: string }>(),
}));

/** Disconnects a peer. If we have Classic streams to it, resolves at once, and disconnects when the last one closes. */
export async function disconnectPeer(session: Session, path: string): Promise<void> {
  const { postponed, classicStreams } = stateOf(session);
  const address = session.peers.addressOf(path);
  if ([...classicStreams].some((stream) => stream.address === address)) postponed.add(path);
  else await session.remote(path, DEVICE).call('Disconnect').catch(ignore);
}

/** Drops a postponed disconnect, because the LE link is in use again. Says whether there was one. */
export function cancelDisconnect(session: Session, path: string): boolean {
  return stateOf(session).postponed.delete(path);
}

/**
 * BlueZ removes an unbonded peer 30 s after its second link came up or one of the two went down, connected or not, and
 * announces neither event. `ConnectProfile` stops that timer before it looks for the profile.
 */
function keepFromExpiring(session: Session, address: string): void {
  const path = session.peers.pathOf(address);
  if (path !== undefined) session.remote(path, DEVICE).call('ConnectProfile', 's', [NO_SUCH_PROFILE]).catch(ignore);
}

/** Keeps a peer connected for the sake of one Classic stream, until the returned function is called. */
export function protectClassicStream(session: Session, address: string): () => Promise<void> {
  const { classicStreams } = stateOf(session);
  const stream = { address };
  classicStreams.add(stream);
  const keeping = setInterval(keepFromExpiring, KEEP_MS, session, address);
  const watching = session.peers.disconnections.subscribe((path) => cancelDisconnect(session, path));
  return async () => {
    clearInterval(keeping);
    watching.unsubscribe();
    classicStreams.delete(stream);
    const path = session.peers.pathOf(address);
    if (path !== undefined && cancelDisconnect(session, path)) await disconnectPeer(session, path);
  };
}
