import { checkNewSetupCode, DEVICE_ID_SIZE, secureRandom, toHex } from '@nuskit/protocol';
import { createAgent, type Agent, type AgentParts } from './agent.ts';
import { simulatedSystem } from '../backends/system/simulated.ts';
import { SimulatedWifi, type SimulatedNetwork } from '../backends/wifi/simulated.ts';

export interface SimulatedDeviceOptions extends Partial<Omit<AgentParts, 'identity' | 'credential'>> {
  readonly name: string;
  readonly code: string;
  readonly networks: readonly SimulatedNetwork[];
}

/** The real agent on simulated backends, all in memory. */
export async function createSimulatedDevice(options: SimulatedDeviceOptions): Promise<Agent> {
  const { name, networks, clock, random = secureRandom, system = simulatedSystem() } = options;
  const credential = { code: checkNewSetupCode(options.code) };
  const network =
    options.network ?? (await SimulatedWifi.open(networks, { clock, country: () => system.country.get() }));
  const identity = { id: toHex(random(DEVICE_ID_SIZE)), name };
  const path = network instanceof SimulatedWifi ? () => Promise.resolve(network.path) : undefined;
  return createAgent({ path, ...options, identity, credential: () => credential, network, system });
}
