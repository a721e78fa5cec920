import { editDistance, invalidInput, printable } from '@nuskit/protocol';
import type { FleetProblem } from '../problems.ts';
import { columnLetter, isBlank, MAX_TITLE_ROWS, textOf, type Cell, type SheetRow } from './sheet.ts';

/** Each column, with its everyday names. Any of them may also follow "Wi-Fi". */
const OTHER_NAMES = {
  device: 'device name, name, label, link, label link, bluetooth name, bluetooth address, mac, mac address',
  code: 'setup code, device code, pairing code',
  ssid: 'network, network name, network ssid, ssid name, wifi, wlan, wifi name, wlan name',
  ssidHex: '',
  password: 'passphrase, pass, passwd, pwd, psk, wifi key, wlan key, network key, network password, security key',
  hostname: 'host, device hostname',
  security: 'security type',
  hidden: 'hidden network, hidden ssid',
  priority: '',
  address: 'ip, ip address, ipv4, ipv4 address, static ip, static address',
  gateway: 'default gateway, ipv4 gateway',
  dns: 'dns server, dns servers, ipv4 dns',
  country: 'country code',
  timezone: 'tz',
  setClock: '',
  sshKeys: 'ssh key',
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

export type Column = keyof typeof OTHER_NAMES;

function fold(heading: string): string {
  return heading
    .slice(0, 100)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\((optional|required)\)|[^\p{L}\p{N}]/gu, '');
}

const COLUMNS = new Map(
  (Object.keys(OTHER_NAMES) as Column[]).flatMap((column) =>
    [column, ...OTHER_NAMES[column].split(',')].filter(Boolean).map((name) => [fold(name), column] as const),
  ),
);

function columnOf(cell: Cell): Column | undefined {
  const find = (name: string): Column | undefined => {
    const plain = COLUMNS.get(name.replace(/^(wifi|wlan|wireless)/, ''));
    return COLUMNS.get(name) ?? (plain === 'device' && name !== '' ? undefined : plain);
  };
  // A remark in brackets, as in "Network name (SSID)", does not change what the column is.
  return find(fold(textOf(cell))) ?? find(fold(textOf(cell).replace(/[([].*/s, '')));
}

/** How much a row looks like the headings: 0 unless it has a device column. */
export function headingScore(cells: readonly Cell[]): number {
  const columns = new Set(cells.map((cell) => (isBlank(cell) ? undefined : columnOf(cell))).filter(Boolean));
  return columns.has('device') ? columns.size : 0;
}

/** The row that looks most like the headings, and the first of equals. */
export function findHeadings(rows: readonly SheetRow[]): SheetRow | undefined {
  const scores = rows.slice(0, MAX_TITLE_ROWS).map(({ cells }) => headingScore(cells));
  const best = Math.max(0, ...scores);
  return best === 0 ? undefined : rows[scores.indexOf(best)];
}

export function noHeadings(name: string): Error {
  return invalidInput(
    `${printable(name)} has no row of headings with a column "device".`,
    'Put headings above the rows, such as: device,code,ssid,password,hostname',
  );
}

/** The column that an unknown heading may have been meant for. Ignoring it would leave out a setting. */
function meantFor(heading: string, taken: ReadonlyMap<Column, number>): Column | undefined {
  const typed = fold(heading);
  const isSlip = (name: string): boolean => name.length > 4 && editDistance(typed, name) <= (name.length > 7 ? 2 : 1);
  const candidates = Array.from(COLUMNS).filter(([name]) => isSlip(name));
  if (/passw|kennwort/.test(typed)) candidates.push(['', 'password']);
  if (/ssid|^s+id$/.test(typed) && !typed.includes('bssid')) candidates.push(['', 'ssid']);
  return candidates.find(([, column]) => !taken.has(column))?.[1];
}

export interface Layout {
  /** Where each column is. */
  readonly places: ReadonlyMap<Column, number>;
  /** The place after the last heading. */
  readonly width: number;
  readonly problems: FleetProblem[];
  readonly warnings: FleetProblem[];
}

export function layoutOf({ number: row, cells }: SheetRow): Layout {
  const places = new Map<Column, number>();
  const problems: FleetProblem[] = [];
  const warnings: FleetProblem[] = [];
  const unknown: number[] = [];
  const isDevice = (cell: Cell): boolean => fold(textOf(cell)) === 'device';
  const hasDevice = cells.some(isDevice);

  cells.forEach((cell, at) => {
    if (isBlank(cell)) return;
    const column = columnOf(cell);
    // Beside "Device", a "Name" or a "MAC address" is only a note.
    if (column === undefined || (column === 'device' && hasDevice && !isDevice(cell))) return void unknown.push(at);
    const first = places.get(column);
    if (first === undefined) return void places.set(column, at);
    const message = `This heading and that of column ${columnLetter(first)} both mean ${column}. Rename one.`;
    problems.push({ row, column: columnLetter(at), message });
  });
  for (const at of unknown) {
    const meant = meantFor(textOf(cells[at]), places);
    const heading = `The heading "${printable(textOf(cells[at]).trim().slice(0, 40))}"`;
    const message = meant
      ? `${heading} is not known. Call it "${meant}" if it is that, and otherwise something less like it.`
      : `${heading} is no setting, so the column is ignored.`;
    (meant ? problems : warnings).push({ row, column: columnLetter(at), message });
  }
  return { places, width: cells.findLastIndex((cell) => !isBlank(cell)) + 1, problems, warnings };
}
