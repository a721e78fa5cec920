import { ignoring, variant } from '@nuskit/dbus';
import { NuskitError, readOptions, recordArgument, signalOf } from '@nuskit/protocol';
import { sessionOf, type AbortOptions, type Adapter } from '../adapter/adapter.ts';
import { DEVICE } from '../adapter/interfaces.ts';
import { parseAddress } from '../identifiers/address.ts';

/** A device that BlueZ remembers, in range or not. */
export interface KnownDevice {
  readonly address: string;
  readonly name?: string;
  readonly paired: boolean;
  readonly trusted: boolean;
  readonly blocked: boolean;
}

/** What BlueZ stores about a device. Settings that are left out stay as they are. */
export interface DeviceSettings {
  /** It may use services without `authoriseService` being asked. */
  trusted?: boolean;
  /** Its connections are refused. */
  blocked?: boolean;
}

/** The devices that BlueZ knows on this adapter: paired ones, those once connected to, and those just seen. */
export function knownDevices(adapter: Adapter): KnownDevice[] {
  return sessionOf(adapter)
    .peers.all()
    .map(([, { Address, Name, Paired, Trusted, Blocked }]) => ({
      address: Address as string,
      ...(typeof Name === 'string' && { name: Name }),
      paired: Paired === true,
      trusted: Trusted === true,
      blocked: Blocked === true,
    }));
}

/** Trusts or blocks a known device, or undoes that. It is stored for good. */
export async function configureDevice(
  adapter: Adapter,
  target: string,
  settings: DeviceSettings,
  options?: AbortOptions,
): Promise<void> {
  recordArgument(settings, 'The third argument of configureDevice');
  const { trusted, blocked } = readOptions('configureDevice', settings, { trusted: 'flag', blocked: 'flag' });
  const session = sessionOf(adapter);
  const address = parseAddress(target);
  await session.run(`change the settings of ${address}`, signalOf('configureDevice', options), async (signal) => {
    const path = session.peers.pathOf(address);
    if (path === undefined)
      throw new NuskitError(
        'device-not-found',
        `BlueZ does not know ${address}.`,
        'Discover it, or pair with it, first.',
      );
    for (const [name, value] of Object.entries({ Trusted: trusted, Blocked: blocked })) {
      if (value !== undefined) await session.remote(path, DEVICE).set(name, variant('b', value), { signal });
    }
    await session.roundTrip(signal);
  });
}

/** Disconnects a device and erases its bond, its settings and its cached services. An unknown one is left at that. */
export async function forgetDevice(adapter: Adapter, target: string, options?: AbortOptions): Promise<void> {
  const session = sessionOf(adapter);
  const address = parseAddress(target);
  await session.run(`forget ${address}`, signalOf('forgetDevice', options), async (signal) => {
    const path = session.peers.pathOf(address);
    if (path === undefined) return;
    await session.adapter.call('RemoveDevice', 'o', [path], { signal }).catch(ignoring('DoesNotExist'));
    await session.roundTrip(signal);
  });
}
