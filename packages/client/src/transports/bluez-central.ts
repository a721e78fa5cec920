import { connectNusLink, openAdapter } from '@nuskit/bluez';
import { NUS } from '@nuskit/protocol';
import { map } from 'rxjs';
import type { Central, CentralOptions } from './central.ts';

export async function openBluezCentral(options: CentralOptions): Promise<Central> {
  const adapter = await openAdapter(options);
  return {
    discover: () =>
      adapter
        .discover({ services: [NUS.service] })
        .pipe(map(({ address, name, rssi }) => ({ address, name: name ?? null, signal: rssi ?? null }))),
    connect: (address, signal) => connectNusLink(adapter, address, { signal }),
    close: () => adapter.close(),
  };
}
