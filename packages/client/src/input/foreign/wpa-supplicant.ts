// wpa_supplicant.conf, as wpa_supplicant's config_file.c reads it.
import { fromHex, fromUtf8, toHex, utf8 } from '@nuskit/protocol';
import {
  changed,
  enterpriseDraft,
  refuseDoubtfulOpen,
  Settings,
  text,
  type NetworkDraft,
  type Notes,
  type Text,
  type Translation,
} from './settings.ts';

const NEEDLESS_GLOBALS = /^(ctrl_interface(_group)?|update_config|ap_scan|eapol_version|fast_reauth|p2p_disabled)=/;
const NEEDLESS = /^(id_str=|(mode|disabled|mesh_fwding)=[01]$|auth_alg=OPEN$|ca_path="\/etc\/ssl\/certs\/?"$)/;
/** The settings that have no bearing on whether a network is open. */
const HARMLESS =
  /^(id_str|mode|disabled?\w*|mesh_\w+|auth_alg|bssid\w*|\w*freq\w*|bgscan|proto|pairwise|group|ieee80211w|mac_\w+|\w*ht\w*|beacon_int|dtim_period|ap_max_inactivity|eapol_flags|mixed_cell|wps_disabled|pbss)=/;
const STRINGS = /^(sae_password|password|(anonymous_)?identity|phase2|c\w+_cert|private_key\w*|\w+_match)$/;
const ESCAPES: Readonly<Record<string, number>> = { n: 10, r: 13, t: 9, e: 27 };

export function fromWpaSupplicant(source: string, notes: Notes): Translation {
  const globals = new Settings(1, notes);
  const blocks: Settings[] = [];
  const blobs = new Map<string, string>();
  let open: { name: string; settings: Settings } | undefined;

  for (const [index, whole] of source.split('\n').entries()) {
    const [line, content] = [index + 1, withoutComment(whole)];
    const [, name, value = ''] = /^([\w-]+)[ \t]*=[ \t]*(.*)$/s.exec(content) ?? [];
    if (content === '') continue;
    if (open && content === '}') {
      open = undefined;
    } else if (open?.name.startsWith('blob-base64-')) {
      blobs.set(open.name, (blobs.get(open.name) ?? '') + content);
    } else if (name === undefined || (open && value === '{')) {
      notes.complain(line, 'this is not a line of a wpa_supplicant file, like name=value, or a } is missing before it');
    } else if (value === '{') {
      open = { name, settings: new Settings(line, notes) };
      if (name.toLowerCase() === 'network') blocks.push(open.settings);
      else if (!name.startsWith('blob-base64-')) notes.leftOut.push({ name, line });
    } else {
      const key = name.toLowerCase();
      (open?.settings ?? globals).add(key, text(STRINGS.test(key) ? stringOf(key, value, line, notes) : value, line));
    }
  }
  if (open) notes.complain(open.settings.line, 'this block has no } at its end, so the file may be incomplete');

  const country = changed(globals.take('country'), (code) => code.replaceAll('"', ''));
  globals.close(NEEDLESS_GLOBALS);
  return { country, networks: blocks.flatMap((block) => networkOf(block, blobs) ?? []) };
}

/** A # starts a comment only after the last quote. */
function withoutComment(whole: string): string {
  const line = whole.trim();
  if (line.startsWith('#')) return '';
  const [first, last] = [line.indexOf('"'), line.lastIndexOf('"')];
  const isAfterQuote = first >= 0 && first < last && !line.slice(0, first).includes('#');
  const hash = line.indexOf('#', isAfterQuote ? last : 0);
  return hash < 0 ? line : line.slice(0, hash).trimEnd();
}

/** A string is "as it is", P"with C's escapes", or hex. */
function bytesOf(name: string, value: string, line: number, notes: Notes): Uint8Array {
  const [, isEscaped, inner] = /^(P)?"(.*)"$/s.exec(value) ?? [];
  if (inner !== undefined && !isEscaped) return utf8(inner);
  if (inner !== undefined) {
    const pieces = Array.from(inner.matchAll(/\\x([0-9a-f]{1,2})|\\([0-7]{1,3})|\\(.)|([^\\]+)/gis));
    return Uint8Array.from(
      pieces.flatMap(([, hex, octal, letter = '', plain]) => {
        if (hex ?? octal) return [parseInt(hex ?? octal ?? '', hex ? 16 : 8)];
        return ESCAPES[letter] ?? Array.from(utf8(plain ?? letter));
      }),
    );
  }
  if (/^([0-9a-f]{2})*$/i.test(value)) return fromHex(value);
  notes.complain(line, `${name} must be in "straight double quotes" in a wpa_supplicant file`);
  return utf8('?');
}

function stringOf(name: string, value: string, line: number, notes: Notes): string {
  // Validation says why a hash is of no use.
  if (name === 'password' && value.startsWith('hash:')) return value;
  const content = fromUtf8(bytesOf(name, value, line, notes));
  if (content === undefined) notes.complain(line, `${name} is read as hex, and is then not text: put it in "quotes"`);
  return content ?? '';
}

function networkOf(block: Settings, blobs: ReadonlyMap<string, string>): NetworkDraft | undefined {
  const { line, notes } = block;
  const isOn = (name: string): boolean => (block.peek(name)?.text ?? '0') !== '0';
  if (isOn('disabled') || isOn('mode')) {
    notes.leftOut.push({ name: isOn('mode') ? 'a network that the device itself offers' : 'a disabled network', line });
    return undefined;
  }
  for (const name of block.names(/^(c\w+_cert|private_key)$/)) {
    const blob = (path: string): string | undefined => blobs.get(path.replace(/^blob:\/\//, 'blob-base64-'));
    const file = changed(block.take(name), (path) => (blob(path) ? `data:;base64,${blob(path)}` : path));
    if (file) block.add(name, file);
  }

  const name = block.take('ssid');
  const ssid = name && bytesOf('ssid', name.text, name.line, notes);
  const kinds = block.take('key_mgmt')?.text.toUpperCase() ?? '';
  const passphrase = block.take('sae_password') ?? presharedKey(block);
  const isEnterprise = !passphrase && (/EAP|8021X/.test(kinds) || block.peek('eap') !== undefined);
  const isWep = block.names(/^wep_key/).length > 0;
  const keys = {
    ssid: changed(name, () => ssid && fromUtf8(ssid)),
    ssidHex: changed(name, () => (ssid && fromUtf8(ssid) === undefined ? toHex(ssid) : undefined)),
    password: isEnterprise ? block.take('password') : passphrase,
    security: isEnterprise ? undefined : changed(text(kinds, line), () => securityOf(kinds, passphrase, isWep)),
    hidden: changed(block.take('scan_ssid'), (flag) => (flag === '0' ? undefined : flag)),
    priority: block.take('priority'),
    enterprise: isEnterprise ? enterpriseDraft(block, (key) => key, block.take('phase2')) : undefined,
  };
  refuseDoubtfulOpen(keys.security, block.doubtful(HARMLESS), notes);
  block.close(NEEDLESS);
  return { line, keys };
}

/** In quotes it is the passphrase, and without them the key in hex. */
function presharedKey(block: Settings): Text | undefined {
  const psk = block.take('psk');
  if (!psk || /^[0-9a-f]{64}$/i.test(psk.text)) return psk;
  if (!/^".*"$/s.test(psk.text)) {
    block.notes.complain(
      psk.line,
      'psk must be in "straight double quotes" in a wpa_supplicant file, or 64 hex digits',
    );
  }
  return { ...psk, text: psk.text.slice(1, -1) };
}

/** With a passphrase, the device's scan decides between WPA2 and WPA3, unless the file rules WPA2 out. */
function securityOf(kinds: string, passphrase: Text | undefined, isWep: boolean): string | undefined {
  if (isWep) return 'wep';
  if (kinds.includes('SAE') && !kinds.includes('PSK')) return 'wpa3';
  if (passphrase) return undefined;
  return kinds === 'NONE' ? 'open' : kinds.includes('OWE') ? 'owe' : 'wpa2-wpa3';
}
