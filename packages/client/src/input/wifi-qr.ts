import { invalidInput, quoted, textArgument, type EnterpriseSettings } from '@nuskit/protocol';
import type { NetworkSetup } from '../device/setup.ts';

const MAX_LENGTH = 4096;
const FORM = 'It looks like WIFI:T:WPA;S:name;P:password;; and needs quotes in a shell.';

/** What a Wi-Fi QR code says. */
export interface WifiQr {
  readonly network: NetworkSetup & { ssid: string };
  /** Set when the text could also be read another way. Show it if the join fails. It holds no secret. */
  readonly doubt?: string;
}

/** Each field's value by its key in capitals, still escaped. */
function splitFields(body: string): Map<string, string> {
  const fields = new Map<string, string>();
  for (const [field] of body.matchAll(/(?:\\.?|[^;\\])+/gs)) {
    const [, key, value] = /^\s*([A-Za-z0-9]+):(.*)$/s.exec(field) ?? [];
    if (field.trim() === '') continue;
    // Dropping the rest of a value that was not escaped would cut a password short without a word.
    if (key === undefined || value === undefined || fields.has(key.toUpperCase())) {
      const hint = 'A semicolon inside a name or a password must be written \\; or else use --ssid.';
      throw invalidInput('The Wi-Fi QR text has a part that is no field, or a field twice.', hint);
    }
    fields.set(key.toUpperCase(), value);
  }
  return fields;
}

/**
 * ZXing and nmcli put quotes round a value that looks like hex, and some routers also escape ' and /. Any other backslash
 * or quote is part of the value.
 */
function unescaped(raw: string): string {
  return /^"([0-9a-f]+)"$/i.exec(raw)?.[1] ?? raw.replace(/\\([\\;,:"'/])/g, '$1');
}

function otherReading(raw: string): { how: string; value: string } | undefined {
  const literal = unescaped(raw);
  const [kept, dropped] = [/\\([\\;,:"])/g, /\\(\W)/g].map((escape) => raw.replace(escape, '$1'));
  if (kept !== dropped) {
    const isKept = literal === kept;
    return { how: `with${isKept ? 'out' : ''} its backslashes`, value: (isKept ? dropped : kept) ?? '' };
  }
  if (/^".+"$/s.test(raw) && literal.startsWith('"')) return { how: 'without its quotes', value: literal.slice(1, -1) };
  try {
    const value = decodeURIComponent(literal);
    return value === literal ? undefined : { how: 'with its %XX codes decoded', value };
  } catch {
    return undefined;
  }
}

function enterpriseOf(get: (key: string) => string | undefined, usual?: 'peap'): EnterpriseSettings {
  const method = (['peap', 'ttls', 'tls'] as const).find((known) => known === (get('E')?.toLowerCase() ?? usual));
  if (!method)
    throw invalidInput('The Wi-Fi QR text names no 802.1X method that nuskit has.', 'Use PEAP, TTLS or TLS.');
  // Early ZXing versions put the inner method in H.
  const inner = (get('PH2') ?? get('H')?.replace(/^(true|false)$/i, ''))?.toLowerCase() ?? '';
  const phase2 = (['mschapv2', 'pap', 'gtc'] as const).find((known) => known === inner);
  if (!phase2 && !['', 'none'].includes(inner)) {
    throw invalidInput('The Wi-Fi QR text names no inner method that nuskit has.', 'Use MSCHAPV2, PAP or GTC.');
  }
  return { method, identity: get('I') ?? '', anonymousIdentity: get('A'), phase2 };
}

/** Reads the text of a Wi-Fi QR code, as Android, ZXing, nmcli and the WPA3 specification write it. */
export function parseWifiQr(text: string): WifiQr {
  textArgument(text, "A Wi-Fi QR code's text");
  // Scanners put the kind of code before the text, and control characters round it.
  const scanned = /^[\s\p{Cc}]*(?:QR-?Code: ?|\]Q\d)?WIFI:(.*?)\p{Cc}*$/isu;
  const body = text.length <= MAX_LENGTH ? scanned.exec(text)?.[1] : undefined;
  if (body === undefined) throw invalidInput('That is not the text of a Wi-Fi QR code.', FORM);
  const fields = splitFields(body);
  const get = (key: string): string | undefined => unescaped(fields.get(key) ?? '') || undefined;

  const ssid = get('S');
  if (ssid === undefined) throw invalidInput('The Wi-Fi QR text names no network.', FORM);
  const type = get('T')?.trim().toUpperCase() ?? '';
  // After a missing semicolon, the type may hold the password.
  if (type.includes(':')) throw invalidInput('The Wi-Fi QR text lacks a semicolon after its type.', FORM);
  const network: WifiQr['network'] = { ssid };
  if (/^(true|1)$/i.test(get('H') ?? '')) network.hidden = true;
  if (type !== 'NOPASS' && get('P') !== undefined) network.password = get('P');

  // R is a bitmap in hex, whose lowest bit rules WPA2 out.
  const isWpa3Only = /^(SAE|WPA3(-SAE)?)$/.test(type) || (parseInt(get('R') ?? '', 16) & 1) === 1;
  if (type.endsWith('EAP')) network.enterprise = enterpriseOf(get);
  // Other generators spell the type in their own ways. I alone is no sign: WPA3 has it for a password's identifier.
  else if (/ENT|EAP|802\.?1X/.test(type) ? (get('E') ?? get('I')) : get('E') && get('I'))
    network.enterprise = enterpriseOf(get, 'peap');
  else if (type === 'WEP') network.security = 'wep';
  else if (isWpa3Only && network.password !== undefined) network.security = 'wpa3';
  else if (!/^(|NOPASS|NONE|OPEN|OWE|(SAE|WPA|PSK).*)$/.test(type)) {
    throw invalidInput(`The Wi-Fi QR text has the unknown type ${quoted(type.slice(0, 20))}.`, 'Use --ssid instead.');
  } else if (/^(SAE|WPA|PSK)/.test(type) && network.password === undefined) {
    // Stated, so that a missing password can never lead to an open network of the same name.
    network.security = isWpa3Only ? 'wpa3' : 'wpa2-wpa3';
  }

  const [name, password] = ['S', 'P'].map((key) => otherReading(fields.get(key) ?? ''));
  const doubts = [
    name && `The QR code may mean the name ${name.how}: ${quoted(name.value)}.`,
    password && `The QR code may mean the password ${password.how}.`,
  ].filter(Boolean);
  return doubts.length > 0 ? { network, doubt: `${doubts.join(' ')} Try that with --ssid.` } : { network };
}
