// What people call each column.
import { editDistance, PLAIN_SETTINGS, type SettingColumn } from '@nuskit/protocol';
import { textOf, type Cell } from './sheet.ts';

/** Each column but those in the table of settings, with its everyday names. Any of them may also follow "Wi-Fi". */
const OTHER_NAMES = {
  device: 'device name, name, label, link, label link, bluetooth name',
  bluetoothAddress: 'mac, mac address',
  code: 'setup code, device code, pairing code',
  ssid: 'network, network name, network ssid, ssid name, wifi, wlan, wifi name, wlan name',
  ssidHex: '',
  password: 'passphrase, pass, passwd, pwd, psk, wifi key, wlan key, network key, network password, security key',
  security: 'security type',
  hidden: 'hidden network, hidden ssid',
  priority: '',
  address: 'ip, ip address, ipv4, ipv4 address, static ip, static address',
  netmask: 'subnet mask',
  gateway: 'default gateway, ipv4 gateway',
  dns: 'dns server, dns servers, ipv4 dns',
  dns2: '',
  method: 'eap, eap method',
  identity: 'eap identity, username',
  anonymousIdentity: '',
  phase2: '',
  domain: '',
  caCertificate: 'ca cert',
  clientCertificate: 'client cert',
  privateKey: '',
  privateKeyPassword: '',
  insecureSkipServerVerification: '',
} as const;

export type Column = keyof typeof OTHER_NAMES | SettingColumn;

/** Names that are less sure: each counts only where no other heading means its column. */
const LOOSE_NAMES: Partial<Record<Column, string>> = {
  device: 'device id, device identifier, device label, devices, ble name, advertised name, unit, node, qr code',
  bluetoothAddress: 'bluetooth mac, bluetooth mac address, bt mac, bt address, bd addr, ble address, ble mac',
  code: 'setup pin, pin, pin code, label code, nuskit code, provisioning code',
  ssid: 'essid, wireless network, access point name',
  password:
    'pre-shared key, wpa key, wpa2 key, wpa psk, wpa2 psk, wpa passphrase, wpa password, wpa2 password, network security key, network passphrase, ssid password, wireless key, pw',
  security: 'security mode, encryption',
  address: 'static ip address, fixed ip, ip addr, device ip',
  netmask: 'mask, subnet, network mask, ipv4 mask, prefix length, cidr',
  gateway: 'gw, gateway address, gateway ip, router ip, router address',
  dns: 'dns 1, dns server 1, primary dns, preferred dns, name server, name servers',
  dns2: 'dns server 2, secondary dns, alternate dns',
};

/** Looking a heading up is slow, and a hundred rows of 16,384 cells would take many seconds. */
const MAX_SCORED_CELLS = 500;

/** Columns that plainly hold no setting, and those of a report. */
const NOTE =
  /^(no|nr|id|item|row|index|user|qty)?$|note(?!book)|comment|remark|descr|locat|room|floor|building|site|place|position|area|zone|serial|model|type|asset|owner|contact|install|date|status|mac|bssid|vlan|channel|firmware|version|^(lat|lon|addresses|finishedat|seconds|attempts|error|message|login|hostkey|steps$)/;

export function fold(heading: string): string {
  return heading
    .slice(0, 100)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\((optional|required)\)|[^\p{L}\p{N}]/gu, '');
}

function byName(own: Partial<Record<Column, string>>, certainty: 'sure' | 'loose'): Map<string, Column> {
  const ofSettings = PLAIN_SETTINGS.map(({ column }) => [column.name, column[certainty] ?? '']);
  return new Map(
    ([...Object.entries(own), ...ofSettings] as [Column, string][]).flatMap(([column, others]) =>
      [column, ...others.split(',')].filter(Boolean).map((name) => [fold(name), column] as const),
    ),
  );
}

const SURE = byName(OTHER_NAMES, 'sure');
const ALL = new Map([...byName(LOOSE_NAMES, 'loose'), ...SURE]);

function lookUp(cell: Cell | undefined, names: ReadonlyMap<string, Column>): Column | undefined {
  const find = (name: string): Column | undefined => {
    const plain = names.get(name.replace(/^(wifi|wlan|wireless)/, ''));
    // A device's Wi-Fi MAC address is not its Bluetooth address.
    return names.get(name) ?? (findsDevice(plain) ? undefined : plain);
  };
  const text = textOf(cell).slice(0, 100);
  if (/^[^a-z]*mac.*(wi.?fi|wlan|wireless|eth)/i.test(text)) return undefined;
  // A remark in brackets, as in "Network name (SSID)", does not change what the column is.
  return find(fold(text)) ?? find(fold(text.replace(/[([].*/s, '')));
}

export function findsDevice(column: Column | undefined): boolean {
  return column === 'device' || column === 'bluetoothAddress';
}

export function columnOf(cell: Cell | undefined): Column | undefined {
  return lookUp(cell, ALL);
}

export function isSure(cell: Cell): boolean {
  return lookUp(cell, SURE) !== undefined;
}

export function isNote(cell: Cell): boolean {
  return NOTE.test(fold(textOf(cell)));
}

/** A quick test that every heading of a device column passes, and few other cells. */
export function mayHeadDevices(cell: Cell): boolean {
  return typeof cell === 'string' && /^\W{0,9}(dev|nam|lab|lin|mac|bl|bt|bd|adv|uni|nod|qr)\D{0,99}$/i.test(cell);
}

/** How much a row looks like the headings: 0 unless it has a device column. */
export function headingScore(cells: readonly Cell[]): number {
  const filled = cells.filter((cell) => cell !== '').slice(0, MAX_SCORED_CELLS);
  const columns = new Set(filled.map(columnOf).filter(Boolean));
  return columns.has('device') || columns.has('bluetoothAddress') ? columns.size : 0;
}

/** The columns that an unknown heading may have been meant for. */
export function meantFor(heading: Cell): Column[] {
  const typed = fold(textOf(heading));
  const isSlip = (name: string): boolean => name.length > 4 && editDistance(typed, name) <= (name.length > 7 ? 2 : 1);
  const candidates = Array.from(SURE).flatMap(([name, column]) => (isSlip(name) ? [column] : []));
  if (/passw|kennwort/.test(typed)) candidates.push('password');
  if (/ssid|^s+id$/.test(typed) && !typed.includes('bssid')) candidates.push('ssid');
  if (/mask/.test(typed)) candidates.push('netmask');
  return candidates;
}
