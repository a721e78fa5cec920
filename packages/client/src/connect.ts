import { connectOver, credentialOf, type SessionOptions } from './device/connected-device.ts';
import type { Device } from './device/device.ts';
import type { CentralOptions } from './transports/central.ts';
import { openRoute } from './transports/route.ts';
import { parseTarget, type Target } from './transports/target.ts';

export interface ConnectOptions extends SessionOptions, CentralOptions {}

/**
 * Connects to a device, and proves to each other that both know the setup code. `device` is an advertised name,
 * a Bluetooth address, a label's link (which brings its own code), `spp://ADDRESS`, `udp://HOST:PORT`, or a result of `scan`.
 */
export async function connect(device: string | { address: string }, options: ConnectOptions = {}): Promise<Device> {
  return connectTarget(parseTarget(typeof device === 'string' ? device : device.address), options);
}

export async function connectTarget(target: Target, options: ConnectOptions): Promise<Device> {
  const code = (target.kind === 'name' ? target.code : undefined) ?? options.code;
  // A bad code is reported before the radio is touched.
  credentialOf({ ...options, code });
  const { dial, close } = await openRoute(target, options);
  try {
    return await connectOver(dial, { ...options, code, onClose: close });
  } catch (error) {
    await close();
    throw error;
  }
}
