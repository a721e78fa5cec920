import { dirname } from 'node:path';
import {
  parseSsidHex,
  parseYaml,
  read,
  readSource,
  readValue,
  reporting,
  type Reader,
  type Source,
  type Value,
} from '@nuskit/command';
import {
  hasCode,
  invalidInput,
  PLAIN_SETTINGS,
  readOptions,
  refuseProblems,
  sameBytes,
  utf8,
  warnProgrammer,
  type EnterpriseSetup,
  type StaticIpv4,
  type Warning,
} from '@nuskit/protocol';
import { setupProblems, type NetworkSetup, type Setup } from '../device/setup.ts';
import { pathArgument } from './file-source.ts';
import { enrolmentReaders, NO_CELLS, type FromRow } from './profile-enrolment.ts';
import { textOrVariable, type Environment } from './references.ts';
import { Rewording } from './rewording.ts';
import type { Foreign } from './foreign/translate.ts';
import { hasCredentials, openCredentials, orOnDevice, readCertificateFile, readSshKeys } from './key-files.ts';
import { parseAddress, parseSecurity, parseSetting, splitList, trimmed } from './typed-values.ts';

const PROFILE_VERSION = 1;

/** A setup with gaps, which options or a fleet's rows fill. */
export interface Profile extends Omit<Setup, 'enterprise' | 'ipv4'> {
  enterprise?: Partial<EnterpriseSetup>;
  ipv4?: Partial<StaticIpv4>;
}

/** A fleet's profile, whose files and steps differ from row to row. */
export interface FleetProfile extends Profile {
  enrolment?: FromRow<Pick<Setup, 'files' | 'steps'>>;
}

/** For `readProfile`. */
export interface ReadProfileOptions {
  /** The variables that `{ env: NAME }` reads. Default: `process.env`. */
  env?: Readonly<Record<string, string | undefined>> | undefined;
  /** Is told of each setting that cannot be carried over, and of an expired certificate. Default: a process warning. */
  onWarning?: ((warning: Warning) => void) | undefined;
}

/**
 * Reads a profile as a setup for `provision`. The file is YAML or JSON, a `wpa_supplicant.conf`, netplan's YAML, or a
 * `.nmconnection`. The certificates and keys that it names are read too, from paths relative to its own folder.
 * One `invalid-input` tells of its problems, by line.
 */
export async function readProfile(path: string, options: ReadProfileOptions = {}): Promise<Setup> {
  const { env, onWarning = ({ message }: Warning) => warnProgrammer(message) } = readOptions('readProfile', options, {
    env: 'object',
    onWarning: 'callback',
  });
  const rewording = new Rewording();
  const profile = await loadProfile(pathArgument(path, "The profile's path"), { env, onWarning, rewording });
  const setup = await openCredentials(completeProfile(profile), (warning) =>
    onWarning(rewording.warning(warning)),
  ).catch((error: unknown) => {
    throw rewording.error(error);
  });
  // So that `{ hostname, ...setup }` keeps its hostname.
  return Object.fromEntries(Object.entries(setup).filter(([, value]) => value !== undefined));
}

interface LoadOptions {
  env?: Environment;
  onWarning: (warning: Warning) => void;
  /** Is told the file's format. */
  rewording?: Rewording;
  /** Allows `{ column: HEADING }`, and is given each heading. */
  columns?: Set<string>;
}

/** A profile as it is written, for options or a fleet's rows to be laid over. */
export async function loadProfile(
  path: string,
  { rewording = new Rewording(), ...options }: LoadOptions,
): Promise<FleetProfile> {
  let source: Source | undefined;
  try {
    source = await readSource(path);
    return await parseProfile(source, { ...options, rewording });
  } catch (error) {
    if (rewording.reword || !hasCode(error, 'invalid-input')) throw rewording.error(error);
    // Only after a failure, since a short user-data file can be a valid profile too.
    const { unreadFormat } = await import('./foreign/unread-formats.ts');
    throw (await unreadFormat(path, source?.text)) ?? error;
  }
}

async function parseProfile(
  source: Source,
  { env = process.env, onWarning: warn, rewording, columns }: LoadOptions & { rewording: Rewording },
): Promise<FleetProfile> {
  const path = source.name;
  const found = foreignByLines(source.text) ?? parseYaml(source);
  const foreign = 'format' in found ? found : isNetplan(found) && { format: 'netplan' as const, root: found };
  const readAs = (root: Value, certificate: (path: string, folder: string) => Uint8Array): FleetProfile =>
    readValue(path, root, read.notEmpty(profileReader(dirname(path), env, certificate, columns)));
  if (!foreign) return readAs(found as Value, readCertificateFile);

  const { withKeysOf } = await import('./foreign/key-names.ts');
  rewording.reword = (text) => withKeysOf(foreign.format, text);
  const { readForeignCertificate, translate } = await import('./foreign/translate.ts');
  const translated = reporting(path, (complain) => translate(foreign, source, { complain, warn }));
  return readAs(translated, readForeignCertificate);
}

/** By the content, since a copy may have any name. */
function foreignByLines(text: string): Foreign | undefined {
  if (/^[ \t]*(network[ \t]*=[ \t]*\{|(ctrl_interface|update_config)=)/im.test(text))
    return { format: 'wpa_supplicant' };
  return /^[ \t]*\[(connection|wifi|802-11-wireless)\][ \t]*$/im.test(text) ? { format: 'NetworkManager' } : undefined;
}

function isNetplan(root: Value): boolean {
  const isOfNetplan = ({ key, value }: { key: string; value: Value }): boolean =>
    key === 'network' ? isNetplan(value) : ['wifis', 'ethernets', 'renderer', 'config'].includes(key);
  return root.kind === 'section' && root.entries.some(isOfNetplan);
}

/** Lays `top` over `base`, a level down too for `enterprise` and `ipv4`. */
export function overlay(base: Profile, top: Profile): Profile {
  const merge = <T extends object>(under: T | undefined, over: T | undefined): T | undefined => {
    const given = Object.entries(over ?? {}).filter(([, value]) => value !== undefined);
    return under || given.length > 0 ? Object.assign({}, under, Object.fromEntries(given)) : undefined;
  };
  const sections = { enterprise: merge(base.enterprise, top.enterprise), ipv4: merge(base.ipv4, top.ipv4) };
  // Not a spread with more keys after it: V8 makes a hidden class for each such object, which adds up in a long fleet file.
  return Object.assign({}, merge(base, top), sections);
}

/** Fills the last gaps, with what validation will then name where there is no sensible default. */
export function completeProfile({ enterprise, ipv4, ...rest }: Profile): Setup {
  const method = enterprise?.method ?? ((enterprise?.clientCertificate ?? enterprise?.privateKey) ? 'tls' : 'peap');
  return Object.assign(rest, {
    enterprise: enterprise && { ...enterprise, method, identity: enterprise.identity ?? '' },
    ipv4: ipv4 && { ...ipv4, address: ipv4.address ?? '' },
  });
}

/** One of a known set of words, so a comment right after it cannot be a part of it. */
function keyword<T>(parse: (typed: string) => T): Reader<T> {
  const reader = read.refined(read.text, parse);
  return (value, ...rest) => reader(value.kind === 'text' ? { ...value, doubt: undefined } : value, ...rest);
}

/** Checks one setting where it stands, so that the error has its line. */
function checked<T>(key: string, reader: Reader<T>): Reader<T> {
  return read.refined(reader, (value) => {
    refuseProblems(setupProblems({ [key]: value }).filter(({ field }) => field.startsWith(key)));
    return value;
  });
}

function profileReader(
  folder: string,
  environment: Environment,
  readCertificate: (path: string, folder: string) => Uint8Array,
  columns: Set<string> | undefined,
): Reader<FleetProfile> {
  const secret = textOrVariable(environment);
  const word = read.refined(read.text, trimmed);
  const words = read.refined(read.list(word), (items) => items.flatMap(splitList));
  const certificate = read.refined(word, (path) => readCertificate(path, folder));
  const networkKeys = {
    ssid: checked('ssid', secret),
    ssidHex: read.refined(read.text, parseSsidHex),
    password: secret,
    security: keyword(parseSecurity),
    hidden: read.flag,
    priority: read.integer(-999, 999),
    enterprise: read.section({
      method: read.oneOf(['peap', 'ttls', 'tls']),
      identity: secret,
      anonymousIdentity: read.text,
      phase2: read.oneOf(['mschapv2', 'pap', 'gtc']),
      caCertificate: certificate,
      domain: read.refined(words, (domains) => domains.join(';')),
      insecureSkipServerVerification: read.flag,
      clientCertificate: certificate,
      privateKey: orOnDevice(certificate),
      privateKeyPassword: secret,
    }),
    ipv4: read.refined(
      read.section({ address: word, netmask: word, gateway: word, dns: words }),
      ({ netmask, ...ipv4 }): Partial<StaticIpv4> => {
        if (ipv4.address !== undefined) return { ...ipv4, address: parseAddress(ipv4.address, netmask) };
        if (netmask === undefined) return ipv4;
        throw invalidInput('There is a netmask, but no address.', 'Give the address here too.');
      },
    ),
  } satisfies Record<keyof NetworkSetup | 'ssidHex', unknown>;

  function networkOf({ ssidHex, ...network }: read.Fields<typeof networkKeys>): Profile {
    if (!ssidHex) return network;
    if (typeof network.ssid === 'string' && !sameBytes(utf8(network.ssid), ssidHex)) {
      throw invalidInput('ssid and ssidHex name different networks.', 'Keep one of them.');
    }
    return { ...network, ssid: ssidHex };
  }

  const network = read.refined(read.section(networkKeys), networkOf);
  const standby = read.refined(network, (profile): NetworkSetup => {
    const complete = { ssid: '', ...completeProfile(profile) };
    // Whether the files hold a certificate and a key shows when they are opened.
    const isForLater = (field: string): boolean => hasCredentials(complete) && /Certificate$|Key$/.test(field);
    refuseProblems(setupProblems(complete).filter(({ field }) => !isForLater(field)));
    return complete;
  });
  const plain = PLAIN_SETTINGS.map((setting) => {
    const parse = (typed: string): unknown => parseSetting(setting, typed, (keys) => readSshKeys(keys, folder));
    const one = setting.fromTyped ? keyword(parse) : read.refined(word, parse);
    const reader = setting.kind === 'text' ? one : read.refined(read.list(one), (parts) => parts.flat());
    return [setting.key, checked(setting.key, setting.isFlag ? read.flag : reader)] as const;
  });

  const file = read.section({
    wifi: network,
    ...networkKeys,
    standby: read.list(standby),
    ...(Object.fromEntries(plain) as object),
    ...enrolmentReaders({ folder, environment, columns }),
    version: read.refined(read.integer(1, 1_000_000), (version) => {
      if (version <= PROFILE_VERSION) return version;
      throw invalidInput(`This profile has format ${version}, from a newer nuskit.`, 'Update nuskit.');
    }),
  });

  return read.refined(file, ({ version, wifi, files, steps, ...fields }): FleetProfile => {
    const flat = networkOf(fields);
    const twice = Object.keys(flat).filter((key) => wifi && key in wifi);
    if (twice.length > 0) throw invalidInput(`${twice.join(', ')} stands both under wifi and outside it.`, 'Keep one.');
    const profile = overlay(flat, wifi ?? {});
    const enrolment: FleetProfile['enrolment'] = (cells) => ({
      ...(files && { files: files(cells) }),
      ...(steps && { steps: steps(cells) }),
    });
    return { ...profile, ...(columns?.size ? { enrolment } : enrolment(NO_CELLS)) };
  });
}
