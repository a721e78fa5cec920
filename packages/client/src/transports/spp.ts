import { connectSpp, openAdapter } from '@nuskit/bluez';
import { linkFromStream } from '@nuskit/protocol';
import type { CentralOptions } from './central.ts';
import { requireBluez } from './platform.ts';
import type { Route } from './route.ts';

export async function openSppRoute(address: string, options: CentralOptions): Promise<Route> {
  requireBluez('spp://', "Give the device's name instead, to reach it over Bluetooth LE.");
  const adapter = await openAdapter(options);
  return {
    dial: async (signal) => linkFromStream(await connectSpp(adapter, address, { signal }), `spp://${address}`),
    close: () => adapter.close(),
  };
}
