import { serveNusLinks, type Adapter, type Advertisement } from '@nuskit/bluez';
import { NUS, type Link } from '@nuskit/protocol';
import type { WayContext } from '../way.ts';
import { advertiseBoth } from './advertising.ts';

/** Serves and advertises the agent and its ways in on an adapter. Gives the way to stop what does not end with it. */
export async function serveOnAdapter(
  adapter: Adapter,
  { agent, ways, accept, log }: Pick<WayContext, 'agent' | 'ways' | 'log'> & { accept: (link: Link) => void },
  signal: AbortSignal,
): Promise<() => void> {
  const server = await serveNusLinks(adapter, { signal, acceptOnSubscribe: ways.some((way) => 'accept' in way) });
  server.links.subscribe(accept);
  let main: Advertisement = { name: agent.identity.name, services: [NUS.service] };
  for (const way of ways) {
    await way.serve?.(adapter, { signal });
    main = { ...main, ...way.inMainAdvertisement };
  }
  const others = ways.find((way) => way.advertisement)?.advertisement;
  const faults = await advertiseBoth(adapter, { main, others, signal });
  // After the advertisement, whose flags would otherwise invite LE clients to connect over Classic.
  for (const way of ways) await way.serveClassic?.(adapter, { signal });
  const reporting = faults.subscribe(({ code, message, hint }) =>
    log('warning', `advertising stopped, and is being tried again [${code}]: ${message} ${hint}`),
  );
  return () => reporting.unsubscribe();
}
