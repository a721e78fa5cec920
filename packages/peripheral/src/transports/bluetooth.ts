import { openAdapter, serveNusLinks } from '@nuskit/bluez';
import { NUS } from '@nuskit/protocol';
import type { Agent } from '../agent/agent.ts';

/** Serves and advertises the Nordic UART Service. */
export async function serveBluetooth(
  agent: Agent,
  options: { adapter?: string; signal?: AbortSignal },
): Promise<{ address: string; close(): Promise<void> }> {
  const adapter = await openAdapter(options);
  try {
    const server = await serveNusLinks(adapter, options);
    server.links.subscribe((link) => agent.gate.accept(link));
    await adapter.advertise({ name: agent.identity.name, services: [NUS.service] });
    return { address: adapter.address, close: () => adapter.close() };
  } catch (error) {
    await adapter.close();
    throw error;
  }
}
