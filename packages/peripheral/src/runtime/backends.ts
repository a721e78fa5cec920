import { join } from 'node:path';
import type { Observable } from 'rxjs';
import type { SimulatedNetwork } from '../backends/wifi/simulated.ts';
import type { AgentParts } from '../agent/agent.ts';
import type { Log } from '../host/log.ts';
import { fileStore } from '../host/file-store.ts';
import { STATE_FILES } from '../host/state-folder.ts';
import type { PathProbe } from '../backends/wifi/path.ts';
import type { AgentOptions } from './options.ts';

/** The real backends, or simulated ones that keep their "disk" in the state folder. Loads the code of only those. */
export async function openBackends(
  stateDir: string,
  { simulate, network, wifiInterface, sshUser }: AgentOptions,
  log: Log,
  networkChanges?: Observable<readonly SimulatedNetwork[]>,
): Promise<Pick<AgentParts, 'network' | 'system' | 'path'>> {
  if (!simulate) {
    const system = await (await import('../backends/system/linux/linux-system.ts')).linuxSystem({ sshUser });
    const path = async (): Promise<PathProbe> => (await import('../backends/wifi/linux/path-probe.ts')).linuxPathProbe;
    if (network) return { system, network, path };
    const { chooseNetworkBackend } = await import('../backends/wifi/choose-backend.ts');
    return {
      system,
      path,
      network: chooseNetworkBackend({ stateDir, interfaceName: wifiInterface, keepJoined: true, log }),
    };
  }
  const { SIMULATED_SYSTEM_FORMAT, simulatedSystem } = await import('../backends/system/simulated.ts');
  const system = simulatedSystem(fileStore(join(stateDir, STATE_FILES.simulatedSystem), SIMULATED_SYSTEM_FORMAT, log));
  if (network) return { system, network };
  const { SIMULATED_WIFI_FORMAT, SimulatedWifi } = await import('../backends/wifi/simulated.ts');
  const disk = fileStore(join(stateDir, STATE_FILES.simulatedWifi), SIMULATED_WIFI_FORMAT, log);
  const wifi = await SimulatedWifi.open(simulate, { disk, country: () => system.country.get() });
  const following = networkChanges?.subscribe((networks) => wifi.setNetworks(networks));
  // `online` completes when the backend closes.
  wifi.online.subscribe({ complete: () => following?.unsubscribe() });
  return { system, network: wifi, path: () => Promise.resolve(wifi.path) };
}
