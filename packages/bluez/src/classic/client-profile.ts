import { variant } from '@nuskit/dbus';
import type { Libc } from '@nuskit/dbus/native';
import { NuskitError, TaskQueue } from '@nuskit/protocol';
import { perSession, type Session } from '../adapter/session.ts';
import { registerProfile } from './profile.ts';

/** Takes the descriptor of a new connection, and says whether it did. */
export type Taker = (descriptor: number) => boolean;

interface Registration {
  /** By address. */
  takers: Map<string, Taker>;
  unregister(): Promise<void>;
}

const stateOf = perSession(() => ({ queue: new TaskQueue(), byUuid: new Map<string, Registration>() }));

/**
 * A client needs the profile registered too, and a UUID can be registered only once, so connections share it.
 * Returns the function that gives up this connection's share.
 */
export function shareClientProfile(
  session: Session,
  libc: Libc,
  { uuid, address, take }: { uuid: string; address: string; take: Taker },
  signal: AbortSignal,
): Promise<() => Promise<void>> {
  const { queue, byUuid } = stateOf(session);

  async function register(): Promise<Registration> {
    const takers = new Map<string, Taker>();
    const options = {
      Role: variant('s', 'client'),
      AutoConnect: variant('b', false),
      RequireAuthentication: variant('b', false),
    };
    const onConnection = (device: string, descriptor: number): boolean =>
      takers.get(session.peers.addressOf(device))?.(descriptor) ?? false;
    return { takers, unregister: await registerProfile(session, libc, { uuid, options, onConnection }, signal) };
  }

  return queue.run(async () => {
    const registration = byUuid.get(uuid) ?? (await register());
    byUuid.set(uuid, registration);
    if (registration.takers.has(address)) {
      throw new NuskitError(
        'busy',
        `This adapter already uses that service of ${address}.`,
        'Close that connection first.',
      );
    }
    registration.takers.set(address, take);
    return () =>
      queue.run(async () => {
        registration.takers.delete(address);
        if (registration.takers.size > 0) return;
        byUuid.delete(uuid);
        await registration.unregister();
      });
  }, signal);
}
