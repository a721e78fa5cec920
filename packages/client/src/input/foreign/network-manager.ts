// A .nmconnection file: GLib's key file, with the settings of nm-settings-keyfile(5).
import { fromUtf8, toHex } from '@nuskit/protocol';
import {
  changed,
  enterpriseDraft,
  refuseDoubtfulOpen,
  Settings,
  text,
  type Draft,
  type Notes,
  type Translation,
} from './settings.ts';

const GROUPS = new Map([
  ['802-11-wireless', 'wifi'],
  ['802-11-wireless-security', 'wifi-security'],
]);
const ESCAPES: Readonly<Record<string, string>> = { s: ' ', n: '\n', t: '\t', r: '\r', '\\': '\\' };
const NEEDLESS = new RegExp(
  [
    String.raw`^connection\.((id|uuid|type|timestamp|permissions|interface-name)=|autoconnect=true$)`,
    String.raw`^wifi\.((seen-bssids|security)=|mode=infrastructure$)`,
    String.raw`^wifi-security\.auth-alg=open$|^[^=]*-flags=|^802-1x\.system-ca-certs=`,
    String.raw`^ipv[46]\.(method=auto$|addr-gen-mode=|ip6-privacy=)`,
  ].join('|'),
);
/** The settings that have no bearing on whether a network is open. */
export const HARMLESS_IN_KEY_FILE =
  String.raw`(connection|ipv[46]|proxy|user|match|ethtool|tc|link|hostname|\.nmmeta)\.|` +
  String.raw`wifi\.(mode|band|channel[\w-]*|(seen-)?bssids?|[\w-]*mac-address[\w-]*|mtu|powersave|rate|tx-power|wake-on-wlan|ap-isolation)=`;
const HARMLESS = new RegExp(`^(${HARMLESS_IN_KEY_FILE})`);
const ENTERPRISE_NAMES: Readonly<Record<string, string>> = {
  private_key_passwd: 'private-key-password',
  altsubject_match: 'altsubject-matches',
};

export function fromNetworkManager(source: string, notes: Notes): Translation {
  const settings = parseKeyFile(source, notes);
  const [type, mode] = [settings.peek('connection.type'), settings.peek('wifi.mode')];
  if (type && (GROUPS.get(type.text) ?? type.text) !== 'wifi') {
    notes.complain(type.line, 'the type must be wifi, with no quotes');
    return { networks: [] };
  }
  if (mode && !['', 'infrastructure'].includes(mode.text)) {
    notes.complain(mode.line, 'this is a network that the device itself offers, and nuskit only joins networks');
  }

  const name = settings.take('wifi.ssid');
  const ssid = name && listedBytes(name.text);
  // A password or a kind that was left blank is to be asked for.
  const assumed = settings.names(/^wifi-security\.(psk|key-mgmt)$/).length > 0 ? 'wpa-psk' : '';
  const kind = settings.take('wifi-security.key-mgmt');
  const isEnterprise = /eap|8021x/.test(kind?.text ?? '');
  const password = settings.take(isEnterprise ? '802-1x.password' : 'wifi-security.psk');
  const hasSecret = password !== undefined;
  const keys = {
    ssid: changed(name, (typed) => (ssid ? fromUtf8(ssid) : typed.replaceAll('\\;', ';'))),
    ssidHex: changed(name, () => (ssid && fromUtf8(ssid) === undefined ? toHex(ssid) : undefined)),
    password,
    security: isEnterprise ? undefined : changed(kind ?? text(assumed, 1), (typed) => securityOf(typed, hasSecret)),
    hidden: settings.take('wifi.hidden'),
    priority: settings.take('connection.autoconnect-priority'),
    enterprise: isEnterprise ? enterpriseOf(settings) : undefined,
    ipv4: settings.peek('ipv4.method')?.text === 'manual' ? staticAddress(settings) : undefined,
  };
  refuseDoubtfulOpen(keys.security, settings.doubtful(HARMLESS), notes);
  settings.close(NEEDLESS);
  return { networks: [{ line: name?.line ?? 1, keys }] };
}

/** Each setting as `group.key`. A value keeps the spaces at its end, and no comment can follow it. */
function parseKeyFile(source: string, notes: Notes): Settings {
  const settings = new Settings(1, notes);
  let group = '';
  for (const [index, whole] of source.split('\n').entries()) {
    const [line, content] = [index + 1, whole.trimStart()];
    const heading = /^\[([^\]]+)\]\s*$/.exec(content)?.[1]?.toLowerCase();
    const [, key, value = ''] = /^([\w.-]+)[ \t]*=[ \t]*(.*)$/s.exec(content) ?? [];
    if (heading !== undefined) {
      group = GROUPS.get(heading) ?? heading;
    } else if (key !== undefined) {
      const name = `${group}.${key.toLowerCase()}`;
      const isExact = /(\.ssid|psk|password|identity)$/.test(name);
      if (isExact && /\s$|^["'“].*["'”]$/.test(value)) notes.literal.push(line);
      const exact = isExact ? value : value.trimEnd();
      const unescaped = exact.replace(/\\(.)/gs, (escape, letter: string) => ESCAPES[letter] ?? escape);
      settings.add(name, text(unescaped, line));
    } else if (content !== '' && !content.startsWith('#')) {
      notes.complain(line, 'this is not a line of a NetworkManager file, like [group] or name=value');
    }
  }
  return settings;
}

/** NetworkManager writes a name that is not plain ASCII as its bytes: `67;97;102;195;169;`. */
function listedBytes(value: string): Uint8Array | undefined {
  const numbers = /^( *\d{1,3} *;)+ *$/.test(value) ? value.split(';').slice(0, -1).map(Number) : [Infinity];
  return numbers.every((number) => number < 256) ? Uint8Array.from(numbers) : undefined;
}

/** A desktop keeps the password in its keyring. The security is then stated, so that the password is asked for. */
function securityOf(kind: string, hasPassword: boolean): string | undefined {
  if (kind === 'wpa-psk') return hasPassword ? undefined : 'wpa2-wpa3';
  if (kind === '') return hasPassword ? undefined : 'open';
  return kind === 'none' ? 'wep' : kind;
}

function enterpriseOf(settings: Settings): Draft {
  const inner = settings.take('802-1x.phase2-auth') ?? settings.take('802-1x.phase2-autheap');
  return enterpriseDraft(settings, (key) => `802-1x.${ENTERPRISE_NAMES[key] ?? key.replaceAll('_', '-')}`, inner);
}

/** An address may have its gateway after a comma. */
function staticAddress(settings: Settings): Draft {
  const method = settings.take('ipv4.method');
  const first = settings.take(settings.names(/^ipv4\.address(es)?\d*$/).sort()[0] ?? '');
  if (!first) settings.notes.complain(method?.line ?? 1, 'the method is manual, but there is no address1');
  const [address = '', ...rest] = first?.text.split(/[,;]/).filter(Boolean) ?? [];
  // The oldest form is address;prefix;gateway.
  const prefix = address.includes('/') || !/^\d+$/.test(rest[0] ?? '') ? undefined : rest.shift();
  return {
    // NetworkManager too takes 24 where there is no prefix length.
    address: changed(first, () => (address.includes('/') ? address : `${address}/${prefix ?? 24}`)),
    gateway: settings.take('ipv4.gateway') ?? changed(first, () => (rest[0] === '0.0.0.0' ? undefined : rest[0])),
    dns: settings.take('ipv4.dns'),
  };
}
