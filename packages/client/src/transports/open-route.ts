import { linkFromStream } from '@nuskit/protocol';
import type { Dial } from '../device/connection.ts';
import type { CentralOptions } from './central.ts';
import { openCentral } from './open-central.ts';
import { findByName } from './discovery.ts';
import { requireBluez } from './platform.ts';
import type { Target } from './target.ts';
import { connectUdp } from './udp.ts';

/** The way to one device, which can be dialled as often as its link is lost. */
export interface Route {
  readonly dial: Dial;
  readonly close: () => Promise<void>;
}

async function openSppRoute(address: string, options: CentralOptions): Promise<Route> {
  requireBluez('spp://', "Give the device's name instead, to reach it over Bluetooth LE.");
  const { connectSpp, openAdapter } = await import('@nuskit/bluez');
  const adapter = await openAdapter(options);
  return {
    dial: async (signal) => linkFromStream(await connectSpp(adapter, address, { signal }), `spp://${address}`),
    close: () => adapter.close(),
  };
}

export async function openRoute(target: Target, options: CentralOptions): Promise<Route> {
  if (target.kind === 'udp') return { dial: () => connectUdp(target.address), close: () => Promise.resolve() };
  if (target.kind === 'spp') return openSppRoute(target.address, options);

  const central = await openCentral(options);
  let found: string | undefined;
  return {
    async dial(signal) {
      found ??= target.kind === 'name' ? await findByName(central.discover(), target.name, signal) : target.address;
      return central.connect(found, signal);
    },
    close: () => central.close(),
  };
}
