import {
  NuskitError,
  passwordProblems,
  quotedSsid,
  refuseProblems,
  sameBytes,
  suitsWpa2,
  throwIfAborted,
  type Security,
  type WifiSettings,
} from '@nuskit/protocol';
import type { NetworkBackend, ResolvedNetwork } from '../../../backends/wifi/backend.ts';
import { networkNotFound } from './not-found.ts';

/** One scan can miss an access point. */
const SCANS = 2;

/** Looks for the network, and works out its security from what it offers and what the client gave. */
export async function resolveNetwork(
  wifi: WifiSettings,
  backend: NetworkBackend,
  signal: AbortSignal,
): Promise<ResolvedNetwork> {
  for (let scan = 1; ; scan++) {
    throwIfAborted(signal);
    const seen = await backend.scan({ probe: wifi.hidden ? wifi.ssid : undefined, signal });
    const offered = seen.filter(({ ssid }) => sameBytes(ssid, wifi.ssid)).map(({ security }) => security);
    const security = chooseSecurity(wifi, offered);
    if (security) {
      if (wifi.password !== undefined) refuseProblems(passwordProblems(wifi.password, security));
      return { ...wifi, security };
    }
    if (scan < SCANS) continue;
    throw offered.length > 0 ? mismatch(wifi, offered) : networkNotFound(wifi, seen, await backend.radio());
  }
}

/** For a network that is not in range: the widest security that fits what was given. */
export function assumeSecurity(wifi: WifiSettings): ResolvedNetwork {
  const fitting = chooseSecurity(wifi, ['open', 'wpa2-wpa3', 'enterprise']);
  return { ...wifi, security: wifi.security ?? fitting ?? 'open' };
}

function chooseSecurity({ password, security, enterprise }: WifiSettings, offered: Security[]): Security | undefined {
  const offers = (kind: Security): boolean => offered.some((other) => other.split('-').includes(kind));
  if (enterprise) return offers('enterprise') ? 'enterprise' : undefined;
  if (security && security !== 'wpa2-wpa3') return offers(security) ? security : undefined;
  if (password === undefined) return (['owe', 'open'] as const).find(offers);

  // Anyone can put up an open network of the same name, so a password never leads to one.
  if (offers('wpa2') && offers('wpa3')) return suitsWpa2(password) ? 'wpa2-wpa3' : 'wpa3';
  return (['wpa3', 'wpa2'] as const).find(offers);
}

function mismatch({ ssid, password, security, enterprise }: WifiSettings, offered: Security[]): NuskitError {
  const name = quotedSsid(ssid);
  const kinds = [...new Set(offered)];
  const refuse = (message: string, hint: string): NuskitError => new NuskitError('security-mismatch', message, hint);
  if (kinds.includes('wep') && !kinds.some((kind) => kind.startsWith('wpa'))) {
    const message = `${name} uses WEP, which can be broken in minutes, so nuskit does not join it.`;
    return new NuskitError('unsupported-security', message, 'Switch the access point to WPA2 or WPA3.');
  }
  if (security !== undefined || enterprise) {
    const message = `${name} offers ${kinds.join(' and ')}, not ${security ?? 'enterprise'}.`;
    return refuse(message, 'Leave out the security, and the device works it out. `nuskit networks` shows it.');
  }
  if (password === undefined && kinds.some((kind) => kind.startsWith('wpa'))) {
    const hint = 'Give it in NUSKIT_WIFI_PASSWORD, or with --password-stdin.';
    return new NuskitError('password-required', `${name} needs a password.`, hint);
  }
  if (kinds.includes('enterprise')) {
    return refuse(`${name} is an 802.1X network, which needs an identity.`, 'Give `enterprise` settings in a profile.');
  }
  return refuse(
    `A password was given, but ${name} is open here. It may be an impostor, so it was not joined.`,
    'If the network really has no password, leave the password out.',
  );
}
