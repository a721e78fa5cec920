import type { Network } from '../../device/results.ts';
import { element, part, setShown, setText } from './elements.ts';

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

/** The network that the last device joined. `network` is missing if its name was typed. */
export interface LastUsed {
  readonly network: Network | undefined;
  readonly name: string;
}

/** A password is not offered to a network that only has the same name. */
export function isSameNetwork(one: Network | undefined, other: Network | undefined): boolean {
  return one?.ssidHex === other?.ssidHex && one?.security === other?.security;
}

/** The last device's network goes first. */
export function listNetworks(networks: readonly Network[], onPick: (network: Network) => void, last?: LastUsed): void {
  const isLast = (network: Network): boolean => isSameNetwork(network, last?.network);
  const sorted = [...networks].sort((a, b) => Number(isLast(b)) - Number(isLast(a)));
  part('network-list').replaceChildren(
    ...sorted.map((network) => rowOf(network, isLast(network), () => onPick(network))),
  );
  setShown('last-typed', last !== undefined && !last.network);
  setText('last-typed', `Same as the last device: ${last?.name ?? ''}`);
}

function rowOf(network: Network, isLast: boolean, onPick: () => void): Node {
  const { ssid, security, signal } = network;
  const row = document.importNode(element('#network-row', HTMLTemplateElement).content, true);
  const arcs = ARCS.filter((least) => signal >= least).length;
  row.querySelectorAll('.signal path').forEach((arc, at) => arc.classList.toggle('faint', at > arcs));
  if (isOpen(network)) element('.lock', SVGElement, row).remove();
  setText(element('bdi', HTMLElement, row), ssid);
  const kind = isLast ? 'Same as the last device' : (SECURITY_NAMES.get(security) ?? security);
  setText(element('small', HTMLElement, row), `${STRENGTHS[arcs] ?? ''} signal · ${kind}`);

  const button = element('button', HTMLButtonElement, row);
  button.disabled = security === 'wep';
  button.addEventListener('click', onPick);
  return row;
}
