import { toHex, utf8 } from '../primitives/bytes.ts';
import type { Security, PlannedNetwork } from '../messages/wifi.ts';
import { quotedSsid, spelledSsid } from '../text/ssid.ts';
import { enterpriseProblems, enterpriseWarning } from './enterprise.ts';
import { ipv4Problems } from './ipv4.ts';
import { within, type Finding, type PlanWarning, type Problem } from './problem.ts';

const MAX_STANDBY = 16;
const MAX_SSID_BYTES = 32;
/** WPA3 itself has no limit, but Linux passes no more than this to a driver. */
const MAX_PASSWORD_BYTES = 128;

export function ssidProblems(ssid: Uint8Array): Problem[] {
  if (ssid.length >= 1 && ssid.length <= MAX_SSID_BYTES) return [];
  const message = `An SSID is 1 to ${MAX_SSID_BYTES} bytes, and this one has ${ssid.length}.`;
  const spelled = ssid.length <= 4 * MAX_SSID_BYTES ? spelledSsid(ssid) : undefined;
  const hint =
    spelled && spelled.length <= MAX_SSID_BYTES
      ? `Did you mean ${quotedSsid(spelled)}?`
      : 'Check the name. A character outside ASCII takes 2 to 4 bytes.';
  return [{ field: 'ssid', message, hint }];
}

export function isRawKey(password: string): boolean {
  return /^[0-9a-f]{64}$/i.test(password);
}

/** Whether WPA2 can take this: 8 to 63 bytes, or the key itself in hex. */
export function suitsWpa2(password: string): boolean {
  const { length } = utf8(password);
  return (length >= 8 && length <= 63) || isRawKey(password);
}

/** With the security unknown, only what no network could take is refused: WPA3 has no lengths. */
export function passwordProblems(password: string, security: Security | undefined): Problem[] {
  const problem = (message: string, hint: string): Problem[] => [{ field: 'password', message, hint }];
  const { length } = utf8(password);
  if (length === 0) return problem('The password is empty.', 'For an open network, leave it out.');
  // A leading byte-order mark comes from an editor, and cbor-x would drop it from a long text.
  if (/^\ufeff|[\0\r\n]|\p{Cs}/u.test(password)) {
    return problem(
      'The password holds a line break, a NUL, a byte-order mark or a broken character.',
      'Copy it again, on one line.',
    );
  }
  if (security === 'open' || security === 'owe') {
    return problem(`A network with the security ${security} takes no password.`, 'Leave out one of the two.');
  }
  if (security === 'wpa2' && !suitsWpa2(password)) {
    return problem(
      `A WPA2 password is 8 to 63 bytes, or 64 hex digits, and this one is too ${length < 8 ? 'short' : 'long'}.`,
      'Check the password.',
    );
  }
  // wpa_supplicant's way to write one. The other daemons would try it as the password.
  if (security === 'enterprise' && /^hash:[0-9a-f]{32}$/i.test(password)) {
    return problem('An NT hash cannot stand for the password.', 'Give the password itself.');
  }
  const limit = security === 'enterprise' ? 2 * MAX_PASSWORD_BYTES : MAX_PASSWORD_BYTES;
  return length > limit ? problem(`The password is longer than ${limit} bytes.`, 'Check the password.') : [];
}

export function* wifiProblems(wifi: PlannedNetwork): Generator<Problem> {
  const { ssid, password, security, priority = 0, enterprise, ipv4 } = wifi;
  yield* ssidProblems(ssid);

  if (security === 'wep') {
    const message = 'nuskit does not join WEP networks, since WEP can be broken in minutes.';
    yield { field: 'security', message, hint: 'Switch the access point to WPA2 or WPA3.' };
  } else if (security !== undefined && (security === 'enterprise') !== (enterprise !== undefined)) {
    const message = 'The security enterprise and the 802.1X settings go together.';
    yield { field: 'security', message, hint: 'Give both, or leave out the security.' };
  }

  if (password !== undefined) yield* passwordProblems(password, enterprise ? 'enterprise' : security);
  else if (enterprise ? enterprise.method !== 'tls' : security?.startsWith('wpa')) {
    yield { field: 'password', message: 'This kind of network needs a password.', hint: 'Give its password.' };
  }

  if (!Number.isInteger(priority) || Math.abs(priority) > 999) {
    const message = 'A priority is a whole number from -999 to 999.';
    yield { field: 'priority', message, hint: 'The device prefers the highest.' };
  }
  if (enterprise) yield* within('enterprise', enterpriseProblems(enterprise));
  if (ipv4) yield* within('ipv4', ipv4Problems(ipv4));
}

export function* wifiWarnings({ enterprise, ipv4 }: PlannedNetwork): Generator<PlanWarning> {
  const unverified = enterprise && enterpriseWarning(enterprise);
  if (unverified) yield { field: 'enterprise.domain', ...unverified };
  if (ipv4 && !ipv4.dns?.length) {
    const message = 'The static address comes with no DNS server, so no name will resolve on the device.';
    yield { field: 'ipv4.dns', code: 'no-dns', message, hint: "Give a DNS server. It is often the gateway's address." };
  }
}

export function* standbyProblems(standby: PlannedNetwork[], { wifi }: { wifi?: PlannedNetwork }): Generator<Finding> {
  if (standby.length > MAX_STANDBY) {
    yield { message: `There are over ${MAX_STANDBY} standby networks.`, hint: 'Give fewer.' };
    return;
  }
  const seen = new Set(wifi ? [toHex(wifi.ssid)] : []);
  for (const [index, network] of standby.entries()) {
    yield* within(`${index}`, wifiProblems(network));
    if (seen.has(toHex(network.ssid))) {
      const message = `The network ${quotedSsid(network.ssid)} is listed twice.`;
      yield { field: `${index}.ssid`, message, hint: 'Keep one of them.' };
    }
    seen.add(toHex(network.ssid));
  }
}

export function standbyWarnings(standby: PlannedNetwork[]): PlanWarning[] {
  return standby.flatMap((network, index) => within(`${index}`, wifiWarnings(network)));
}
