import { readdir } from 'node:fs/promises';
import { found, type Finding } from '@nuskit/bluez';
import { connectBus, RemoteInterface } from '@nuskit/dbus';
import { NuskitError } from '@nuskit/protocol';
import type { NetworkBackend } from '../../backends/wifi/backend.ts';
import { chooseNetworkBackend } from '../../backends/wifi/choose-backend.ts';
import { MANAGER_PATH, NETWORK_MANAGER } from '../../backends/wifi/network-manager/api.ts';
import { radioBlocked } from '../../backends/wifi/linux/failures.ts';
import { linuxKernel } from '../../backends/wifi/linux/kernel.ts';
import { printedBy } from '../../backends/wifi/linux/programs.ts';

const POLKIT_ACTIONS = ['network-control', 'wifi.scan', 'settings.modify.system'];

const NO_PORTALS = 'cannot tell a captive portal from a working network';
const NO_PRIORITIES = 'has no priorities, so the agent applies them';
/** docs/wifi.md has the same as a table. */
const DAEMONS: Partial<Record<string, { title: string; lacks: string[] }>> = {
  'wpa-supplicant': { title: 'wpa_supplicant', lacks: [NO_PORTALS] },
  netplan: {
    title: 'netplan with systemd-networkd',
    lacks: ['cannot join OWE networks', "cannot check an 802.1X server's domain", NO_PORTALS, NO_PRIORITIES],
  },
  iwd: { title: 'iwd', lacks: ['cannot tell a bad 802.1X certificate from a bad identity', NO_PORTALS, NO_PRIORITIES] },
  connman: { title: 'ConnMan', lacks: ['cannot join OWE networks', NO_PORTALS, NO_PRIORITIES] },
};

async function networkManagerFindings(): Promise<Finding[]> {
  const bus = await connectBus();
  try {
    const manager = new RemoteInterface(bus, NETWORK_MANAGER, MANAGER_PATH, NETWORK_MANAGER);
    const about = await manager.getAll<{
      Version: string;
      WirelessEnabled: boolean;
      ConnectivityCheckEnabled?: boolean;
    }>();
    const [granted] = await manager.call<[Record<string, string>]>('GetPermissions');
    const refused = POLKIT_ACTIONS.filter((action) => (granted[`${NETWORK_MANAGER}.${action}`] ?? 'yes') !== 'yes');
    const findings = [found.ok('network-daemon', `NetworkManager ${about.Version} manages Wi-Fi.`)];
    if (refused.length > 0) {
      const hint = 'Run the agent as root, or grant these actions in a polkit rule.';
      const error = new NuskitError('not-permitted', `NetworkManager refuses this user: ${refused.join(', ')}.`, hint);
      findings.push(found.problem('network-permissions', error));
    }
    if (!about.WirelessEnabled) {
      const { hint } = radioBlocked('software');
      findings.push(found.warning('wifi-switch', 'NetworkManager has Wi-Fi switched off.', hint));
    }
    if (!about.ConnectivityCheckEnabled) {
      const message = "NetworkManager's connectivity check is off, so a network behind a portal counts as online.";
      findings.push(found.warning('portal-check', message, 'Install network-manager-config-connectivity-debian.'));
    }
    return findings;
  } finally {
    bus.close();
  }
}

async function otherDaemonFindings(network: NetworkBackend): Promise<Finding[]> {
  const { title = network.name, lacks = [] } = DAEMONS[network.name] ?? {};
  const version = network.name === 'wpa-supplicant' && / v\S+/.exec(await printedBy('wpa_supplicant', '-v'))?.[0];
  const findings = [found.ok('network-daemon', `${title}${version || ''} manages Wi-Fi. It ${lacks.join('; it ')}.`)];
  const fixed = { ssid: Uint8Array.of(0x61), security: 'open', ipv4: { address: '192.0.2.2/24' } } as const;
  await network.check?.(fixed).catch(() => {
    const message = 'Neither dhcpcd nor systemd-networkd runs on the Wi-Fi interface, so static addresses are refused.';
    findings.push(found.warning('addresses', message, 'Unless another DHCP client runs there, start one of the two.'));
  });
  if (network.name === 'netplan' && (await printedBy('wpa_cli', '-v')) === '') {
    const error = new NuskitError(
      'backend-missing',
      'netplan needs wpa_supplicant for Wi-Fi.',
      'Install wpasupplicant.',
    );
    findings.push(found.problem('wpa-supplicant', error));
  }
  return findings;
}

async function daemonFindings(network: NetworkBackend): Promise<Finding[]> {
  const { bands, country } = await network.radio();
  const daemon = await (network.name === 'network-manager' ? networkManagerFindings() : otherDaemonFindings(network));
  const radio = bands.length > 0 ? ` The radio has ${bands.join(' and ')} GHz.` : '';
  const unset = 'No Wi-Fi country is set, which hides channels 12 and 13 and much of 5 GHz.';
  return [
    ...daemon,
    country
      ? found.ok('country', `The Wi-Fi country is ${country}.${radio}`)
      : found.warning('country', unset + radio, 'Set one in the image, or pass --country to `nuskit provision`.'),
  ];
}

/** Checks the device's Wi-Fi, and changes nothing. */
export async function diagnoseWifi(stateDir: string, interfaceName: string | undefined): Promise<Finding[]> {
  const network = chooseNetworkBackend({ stateDir, interfaceName });
  const findings = await daemonFindings(network)
    .catch((error: unknown) => [found.problem('network-daemon', error)])
    .finally(() => network.close());

  const names = interfaceName === undefined ? await readdir('/sys/class/net').catch(() => []) : [interfaceName];
  const block = (await Promise.all(names.map((name) => linuxKernel.wifiBlock(name)))).find(Boolean);
  if (block === 'hardware') findings.push(found.problem('wifi-rfkill', radioBlocked(block)));
  // A client can lift this one, by sending a country.
  else if (block) findings.push(found.warning('wifi-rfkill', radioBlocked(block).message, radioBlocked(block).hint));
  else findings.push(found.ok('wifi-rfkill', 'Wi-Fi is not blocked.'));

  if ((await printedBy('iw', '--version')) !== '') return findings;
  const cannotScan = new NuskitError('backend-missing', 'There is no `iw`, so the agent cannot scan.', 'Install iw.');
  if (['netplan', 'iwd', 'connman'].includes(network.name)) return [...findings, found.problem('iw', cannotScan)];
  return [...findings, found.warning('iw', 'There is no `iw`, so the Wi-Fi country cannot be set.', 'Install iw.')];
}
