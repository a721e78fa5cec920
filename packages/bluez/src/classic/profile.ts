import { connectBus, DBusError, isDBusError, RemoteInterface, type Variants } from '@nuskit/dbus';
import { descriptorTransport, discard, type Libc } from '@nuskit/dbus/native';
import { NuskitError } from '@nuskit/protocol';
import { ignore } from '../adapter/faults.ts';
import type { Session } from '../adapter/session.ts';
import { shortUuid } from '../identifiers/uuid.ts';

export interface ClassicProfile {
  uuid: string;
  options: Variants;
  /** Says whether it took the descriptor. */
  onConnection(devicePath: string, descriptor: number): boolean;
}

/**
 * Registers a `Profile1`, on a bus connection of its own that can receive descriptors. Returns the function that
 * unregisters it, which also ends its connections.
 */
export async function registerProfile(
  session: Session,
  libc: Libc,
  profile: ClassicProfile,
  signal: AbortSignal,
): Promise<() => Promise<void>> {
  const bus = await connectBus({ signal, transport: descriptorTransport(libc) });
  const path = session.newPath('profile');
  const methods = {
    NewConnection: {
      in: 'oha{sv}',
      run([device, descriptor]: [string, number]) {
        // A profile listens on every adapter of the machine.
        const isOurs = device.startsWith(`${session.path}/`) && !session.signal.aborted;
        if (isOurs && profile.onConnection(device, descriptor)) return session.peers.engage(device);
        discard(libc, descriptor);
        throw new DBusError('org.bluez.Error.Rejected', 'Not wanted.');
      },
    },
    // BlueZ shuts the socket down once this is answered, which ends its stream.
    RequestDisconnection: { in: 'o', run: ignore },
    Release: { run: ignore },
  };
  bus.objects.export(path, { 'org.bluez.Profile1': { methods } }, { onlyFrom: session.daemon.name });

  const manager = new RemoteInterface(bus, session.daemon.name, '/org/bluez', 'org.bluez.ProfileManager1');
  try {
    await manager.call('RegisterProfile', 'osa{sv}', [path, profile.uuid, profile.options], { signal });
  } catch (error) {
    bus.close();
    if (!isDBusError(error, 'NotPermitted')) throw error;
    const message = `Service ${shortUuid(profile.uuid)} is already in use on this machine, and BlueZ allows one user.`;
    throw new NuskitError(
      'bluetooth-failed',
      message,
      'Stop the other program, use another UUID, or connect by channel.',
    );
  }
  return async () => {
    await manager.call('UnregisterProfile', 'o', [path]).catch(ignore);
    bus.close();
  };
}
