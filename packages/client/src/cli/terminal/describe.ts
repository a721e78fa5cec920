// Results as lines for a person.
import { quoted } from '@nuskit/protocol';
import type { Network, Provisioned, WifiState } from '../../device/results.ts';

function signalBars(dbm: number | null): string {
  const level = dbm === null ? 0 : [-85, -75, -65, -55].filter((threshold) => dbm >= threshold).length;
  return '▂▄▆█'.slice(0, Math.max(level, dbm === null ? 0 : 1)).padEnd(4, '·');
}

export function signalCell(dbm: number | null): string {
  return `${signalBars(dbm)} ${dbm === null ? '' : `${dbm} dBm`}`;
}

/** Quotes a name only where its ends could not be seen otherwise. */
export function nameCell(name: string): string {
  return name === name.trim() ? name : quoted(name);
}

export function networkRow({ ssid, security, signal, bands }: Network): string[] {
  return [nameCell(ssid), signalCell(signal), security, bands.length > 0 ? `${bands.join(', ')} GHz` : ''];
}

const CONNECTIVITY_NOTES: Record<string, string> = {
  portal: 'The network needs a sign-in on a web page before the device can reach the internet.',
  limited: 'The device cannot reach the internet through this network.',
};

export function wifiSummary({ connected, ssid, signal }: WifiState): string {
  return connected ? `on ${quoted(ssid ?? '')}${signal === null ? '' : ` (${signal} dBm)`}` : 'not on Wi-Fi';
}

export function connectivityNotes({ connectivity }: WifiState): string[] {
  return Object.hasOwn(CONNECTIVITY_NOTES, connectivity) ? [CONNECTIVITY_NOTES[connectivity] ?? ''] : [];
}

export function provisionedLines(name: string, { wifi, hostname, ignored }: Provisioned): string[] {
  return [
    `${name} is set up, and ${wifiSummary(wifi)}.`,
    ...wifi.addresses.map((address) => `Address:  ${address}`),
    `Hostname: ${hostname}`,
    ...connectivityNotes(wifi),
    ...(ignored.length > 0 ? [`Its agent is too old to set ${ignored.join(', ')}: update it.`] : []),
  ];
}
