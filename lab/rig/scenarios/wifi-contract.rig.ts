import { beforeAll, describe } from 'vitest';
import { backendContract, CONTRACT_NETWORKS } from '../../../test/support/backend-contract.ts';
import { useRig, type WifiDaemon } from '../host/index.ts';
import { hardNetworks } from './wifi/hard-networks.ts';
import { remoteBackends } from './wifi/remote-backend.ts';

const BACKENDS: WifiDaemon[] = ['network-manager', 'wpa-supplicant', 'iwd', 'connman', 'netplan'];
const OTHER_ADDRESSING: WifiDaemon[] = ['iwd-dhcpcd', 'iwd-networkd', 'wpa-supplicant-networkd'];

// On the newer daemons, since the other Wi-Fi scenarios have the older ones.
describe.each([...BACKENDS, ...OTHER_ADDRESSING])('the %s backend', (daemon) => {
  const init = /netplan|networkd|^iwd$/.test(daemon) ? 'systemd' : 'plain';
  const rig = useRig({ device: 'trixie', laptop: false, wifi: daemon, quickScans: true, init });
  const open = remoteBackends(rig.device);

  beforeAll(async () => {
    for (const network of CONTRACT_NETWORKS.slice(1)) await rig.wifi.add(network);
  });

  if (BACKENDS.includes(daemon)) describe('keeps the contract', () => backendContract(open));
  // wifi-networks has these for NetworkManager.
  if (daemon !== 'network-manager') describe('on hard networks', () => hardNetworks(rig, daemon, open));
});
