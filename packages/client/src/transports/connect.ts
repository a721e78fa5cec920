import { isRecord, NuskitError, readOptions, textArgument } from '@nuskit/protocol';
import { connectOver } from '../device/connected-device.ts';
import type { Device } from '../device/device.ts';
import { credentialOf, SESSION_OPTIONS, type SessionOptions } from '../device/session-options.ts';
import { OUT_OF_RANGE_HINT, type CentralOptions } from './central.ts';
import { openRoute } from './open-route.ts';
import { parseTarget, type Target } from './target.ts';

/** For `connect`: the setup code, and on Linux the adapter. */
export interface ConnectOptions extends SessionOptions, CentralOptions {}

/**
 * Connects to a device. Each end proves to the other that it knows the setup code. `device` is an advertised name,
 * a Bluetooth address, a label's link (which brings its own code), `spp://ADDRESS`, `udp://HOST:PORT`, or a result of
 * `scan`. A device that was asked for by name must prove that name, or the error is `wrong-device`.
 */
export async function connect(
  device: string | { address: string; name?: string | null } | undefined,
  options: ConnectOptions = {},
): Promise<Device> {
  const checked = readOptions('connect', options, { ...SESSION_OPTIONS, adapter: 'name' });
  const given: unknown = device;
  // So that the first result of a scan that found nothing needs no check of its own.
  if (given === undefined || given === null)
    throw new NuskitError('device-not-found', 'There is no device to connect to.', OUT_OF_RANGE_HINT);
  const named = isRecord(given) ? (given.address ?? given.href ?? given.name ?? given) : given;
  // Only a result of `scan` has the advertised name. A record of the program's own may have any label as its `name`.
  const scanned = isRecord(given) && 'signal' in given && typeof given.name === 'string' ? given.name : undefined;
  return connectTarget(parseTarget(textArgument(named, 'The device')), { expectedName: scanned, ...checked });
}

export async function connectTarget(target: Target, { adapter, ...options }: ConnectOptions): Promise<Device> {
  const named = target.kind === 'name' ? target : undefined;
  const session = { ...options, code: named?.code ?? options.code, expectedName: options.expectedName ?? named?.name };
  // A bad code is reported before the radio is touched.
  credentialOf(session);
  const { dial, close } = await openRoute(target, { adapter, signal: options.signal });
  try {
    return await connectOver(dial, { ...session, onClose: close });
  } catch (error) {
    await close();
    throw error;
  }
}
