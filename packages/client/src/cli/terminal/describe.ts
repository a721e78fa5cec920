// Results as lines for a person.
import { quoted } from '@nuskit/protocol';
import type { Network, Provisioned, StepResult, WifiState } from '../../device/results.ts';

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

/** Lines of `Name:  fact`, for the facts that there are. Each fact starts at the column `width`. */
export function factLines(facts: Readonly<Record<string, string | null | undefined>>, width: number): string[] {
  return Object.entries(facts).flatMap(([name, fact]) => (fact ? [`${`${name}:`.padEnd(width)}${fact}`] : []));
}

const MAX_RESULT_LENGTH = 200;

/** For a step whose result is plain JSON. */
export function stepSummary({ method, result, secret }: StepResult): string {
  if (secret) return `${method}: (a secret result)`;
  const text = JSON.stringify(result);
  if (text.length > MAX_RESULT_LENGTH) return `${method}: ${text.slice(0, MAX_RESULT_LENGTH)}… (--json has the rest)`;
  return result === null ? method : `${method}: ${text}`;
}

/** `knownHosts` is the file that the host key is in. */
export function provisionedLines(name: string, result: Provisioned, knownHosts: string | null): string[] {
  const { wifi, hostname, localName, login, ignored, steps } = result;
  const state = ignored.length > 0 ? `is set up but for ${ignored.join(', ')}` : 'is set up';
  return [
    `${name} ${state}, and ${wifiSummary(wifi)}.`,
    ...wifi.addresses.map((address) => `Address:  ${address}`),
    ...factLines(
      {
        Hostname: localName === null ? hostname : `${hostname} (${localName})`,
        Account: login?.user,
        'Host key': login?.hostKey && `${login.hostKey.fingerprint}${knownHosts === null ? '' : `, in ${knownHosts}`}`,
        'Log in': login?.command,
      },
      10,
    ),
    ...steps.map((step) => `Step:     ${stepSummary(step)}`),
    ...connectivityNotes(wifi),
  ];
}
