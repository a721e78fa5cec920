import type { Network } from '../../device/results.ts';
import { element, part, setText } from './elements.ts';

const SECURITY_NAMES = new Map([
  ['open', 'No password'],
  ['owe', 'No password, encrypted'],
  ['wep', 'WEP is too weak to join'],
  ['wpa2', 'WPA2'],
  ['wpa3', 'WPA3'],
  ['wpa2-wpa3', 'WPA2/WPA3'],
  ['enterprise', '802.1X sign-in'],
]);
/** The weakest signal, in dBm, that earns each arc after the dot. */
const ARCS = [-82, -72, -60];
const STRENGTHS = ['Very weak', 'Weak', 'Good', 'Strong'];

export function isOpen({ security }: Network): boolean {
  return security === 'open' || security === 'owe';
}

export function listNetworks(networks: readonly Network[], onPick: (network: Network) => void): void {
  part('network-list').replaceChildren(...networks.map((network) => rowOf(network, () => onPick(network))));
}

function rowOf(network: Network, onPick: () => void): Node {
  const { ssid, security, signal } = network;
  const row = document.importNode(element('#network-row', HTMLTemplateElement).content, true);
  const arcs = ARCS.filter((least) => signal >= least).length;
  row.querySelectorAll('.signal path').forEach((arc, at) => arc.classList.toggle('faint', at > arcs));
  if (isOpen(network)) element('.lock', SVGElement, row).remove();
  setText(element('bdi', HTMLElement, row), ssid);
  const kind = SECURITY_NAMES.get(security) ?? security;
  setText(element('small', HTMLElement, row), `${STRENGTHS[arcs] ?? ''} signal · ${kind}`);

  const button = element('button', HTMLButtonElement, row);
  button.disabled = security === 'wep';
  button.addEventListener('click', onPick);
  return row;
}
