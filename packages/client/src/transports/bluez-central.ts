import { connectNus, connectNusLink, listAdapters, openAdapter } from '@nuskit/bluez';
import { NUS, throwIfAborted } from '@nuskit/protocol';
import { map } from 'rxjs';
import type { Central, CentralOptions } from './central.ts';

export async function openBluezCentral(options: CentralOptions): Promise<Central> {
  const adapter = await openAdapter(options);
  return {
    id: adapter.id,
    discover: (sought = [NUS.service]) =>
      adapter.discover({ services: sought }).pipe(
        map(({ address, name, rssi, services, serviceData }) => ({
          address,
          name: name ?? null,
          signal: rssi ?? null,
          services: sought.filter((uuid) => services.includes(uuid) || uuid in serviceData),
        })),
      ),
    connect: (address, signal) => connectNusLink(adapter, address, { signal }),
    connectSerial: (address, serial) => connectNus(adapter, address, serial),
    close: () => adapter.close(),
  };
}

export async function openEveryBluezCentral(signal: AbortSignal | undefined): Promise<Central[]> {
  const adapters = await listAdapters({ signal });
  const attempts = await Promise.allSettled(adapters.map(({ id }) => openBluezCentral({ adapter: id, signal })));
  const centrals = attempts.flatMap((attempt) => (attempt.status === 'fulfilled' ? [attempt.value] : []));
  if (signal?.aborted) await Promise.all(centrals.map((central) => central.close()));
  throwIfAborted(signal);
  // With none that works, opening the default one says why.
  return centrals.length > 0 ? centrals : [await openBluezCentral({ signal })];
}
