// Finds the `Setup` in whatever a program passed. The values' types are for `checkSetup`.
import {
  fromHex,
  invalidInput,
  isOn,
  isRecord,
  kindOf,
  misspelt,
  PLAIN_SETTINGS,
  quoted,
  sortKeys,
  ssidText,
  wifiSchema,
} from '@nuskit/protocol';
import { NETWORK_KEYS, type Setup } from './setup.ts';

const GIVEN_NETWORK_KEYS = [...NETWORK_KEYS, 'ssidHex'];
/** A profile has the network under `wifi`, and `parseWifiQr` gives it under `network`. */
const SETUP_KEYS = [
  ...GIVEN_NETWORK_KEYS,
  'wifi',
  'network',
  'standby',
  'files',
  'steps',
  ...PLAIN_SETTINGS.map(({ key }) => key),
];
const LISTS = { files: ['name', 'content'], steps: ['method', 'input', 'when'] };
const SECTIONS = ['ipv4', 'enterprise'] as const;
/** Facts that come along when a result of `networks`, `savedNetworks` or `parseWifiQr`, or a profile, is passed on. */
const DESCRIPTIONS: Readonly<Record<string, string>> = {
  signal: 'number',
  bands: 'object',
  managed: 'boolean',
  doubt: 'string',
  version: 'number',
};

type Fields = Record<string, unknown>;

/**
 * Applies what is plainly meant, and refuses a misspelt key. Any other key is listed in `unknown`, by its path: a
 * program may pass a record of its own that has a setup's keys among others.
 */
export function readSetup(given: unknown): { setup: Setup; unknown: string[] } {
  const unknown: string[] = [];

  function fieldsOf(value: unknown, known: readonly string[], path: string): Fields {
    if (!isRecord(value)) {
      const name = path === '' ? 'The setup' : `The setup's ${path.slice(0, -1)}`;
      throw invalidInput(`${name} must be an object, and is ${kindOf(value)}.`, `Write { ${known[0]}: … }.`);
    }
    const { values, unknown: others } = sortKeys(value, known);
    for (const key of others.filter((other) => DESCRIPTIONS[other] !== typeof value[other])) {
      const meant = misspelt(key, known);
      if (meant !== undefined && values[meant] === undefined) {
        throw invalidInput(`The setup has the unknown key ${quoted(path + key)}.`, `Did you mean ${meant}?`);
      }
      unknown.push(path + key);
    }
    return values;
  }

  function networkOf({ ssidHex, ...fields }: Fields, path: string): Fields {
    for (const section of SECTIONS.filter((name) => name in fields)) {
      const known = Object.keys(wifiSchema.entries[section].wrapped.entries);
      fields[section] = fieldsOf(fields[section], known, `${path}${section}.`);
    }
    if (ssidHex === undefined) return fields;
    const exact = exactSsid({ ssid: fields.ssid, ssidHex });
    if (!exact && fields.ssid === undefined) {
      throw invalidInput(`The setup's ${path}ssidHex is not pairs of hex digits.`, 'Copy it from a listed network.');
    }
    if (exact) fields.ssid = exact;
    else unknown.push(`${path}ssidHex`);
    return fields;
  }

  const { wifi, network, ...flat } = fieldsOf(given, SETUP_KEYS, '');
  const setup = networkOf(flat, '');
  for (const [nest, value] of Object.entries({ wifi, network })) {
    if (value === undefined) continue;
    // Two SSIDs would mix one network's password with the other's name.
    if (!isRecord(value) || (setup.ssid !== undefined && (value.ssid ?? value.ssidHex) !== undefined)) {
      unknown.push(nest);
      continue;
    }
    for (const [key, inner] of Object.entries(networkOf(fieldsOf(value, GIVEN_NETWORK_KEYS, `${nest}.`), `${nest}.`))) {
      if (key in setup) unknown.push(`${nest}.${key}`);
      else setup[key] = inner;
    }
  }
  if (setup.standby !== undefined) {
    setup.standby = [setup.standby]
      .flat()
      .map((other: unknown, at) => networkOf(fieldsOf(other, GIVEN_NETWORK_KEYS, `standby.${at}.`), `standby.${at}.`));
  }
  for (const [list, known] of Object.entries(LISTS).filter(([name]) => setup[name] !== undefined)) {
    const before = unknown.length;
    setup[list] = [setup[list]].flat().map((entry: unknown, at) => fieldsOf(entry, known, `${list}.${at}.`));
    // A step that ran without its input, or at the wrong time, could not be taken back.
    const stray = unknown[before];
    if (stray !== undefined)
      throw invalidInput(
        `The setup has the unknown key ${quoted(stray)}.`,
        `Each of its ${list} can have: ${known.join(', ')}.`,
      );
  }
  for (const { key, isFlag } of PLAIN_SETTINGS) if (isFlag && key in setup) setup[key] = isOn(setup[key]);
  return { setup, unknown };
}

/** The bytes of a listed network's name, unless `ssid` has been changed to name another network. */
export function exactSsid({ ssid, ssidHex }: Fields): Uint8Array | undefined {
  if (typeof ssidHex !== 'string' || !/^([0-9a-f]{2})+$/i.test(ssidHex)) return undefined;
  const bytes = fromHex(ssidHex);
  return ssid === undefined || ssid === ssidText(bytes) ? bytes : undefined;
}
