import { dirname } from 'node:path';
import { parseSsidHex, read, readDocument, type Reader } from '@nuskit/command';
import {
  invalidInput,
  quoted,
  refuseProblems,
  sameBytes,
  SECURITIES,
  utf8,
  type EnterpriseSettings,
  type StaticIpv4,
} from '@nuskit/protocol';
import { setupProblems, type NetworkSetup, type Setup } from '../device/setup.ts';
import { readCertificateFile, readSshKeyFile } from './key-files.ts';

const PROFILE_VERSION = 1;

/** A setup with gaps, which options or a fleet's rows fill. */
export interface Profile extends Omit<Setup, 'enterprise' | 'ipv4'> {
  enterprise?: Partial<EnterpriseSettings>;
  ipv4?: Partial<StaticIpv4>;
}

type Environment = Readonly<Record<string, string | undefined>>;

/** Reads a YAML or JSON profile. Paths in it are relative to its own folder. */
export function readProfile(path: string, environment: Environment = process.env): Promise<Profile> {
  return readDocument(path, read.notEmpty(profileReader(dirname(path), environment)));
}

/** Lays `top` over `base`, a level down too for `enterprise` and `ipv4`. */
export function overlay(base: Profile, top: Profile): Profile {
  const merge = <T extends object>(under: T | undefined, over: T | undefined): T | undefined => {
    const given = Object.entries(over ?? {}).filter(([, value]) => value !== undefined);
    return under || given.length > 0 ? ({ ...under, ...Object.fromEntries(given) } as T) : undefined;
  };
  return { ...merge(base, top), enterprise: merge(base.enterprise, top.enterprise), ipv4: merge(base.ipv4, top.ipv4) };
}

/** Fills the last gaps, with what validation will then name where there is no sensible default. */
export function completeProfile({ enterprise, ipv4, ...rest }: Profile): Setup {
  const method = enterprise?.method ?? (enterprise?.clientCertificate ? 'tls' : 'peap');
  return {
    ...rest,
    enterprise: enterprise && { ...enterprise, method, identity: enterprise.identity ?? '' },
    ipv4: ipv4 && { ...ipv4, address: ipv4.address ?? '' },
  };
}

/** Text as typed, or `{ env: NAME }`. Nothing inside the text is expanded, since a password may hold `$`. */
function secret(environment: Environment): Reader<string> {
  const fromEnvironment = read.refined(read.section({ env: read.text }), ({ env = '' }) => {
    const value = Object.hasOwn(environment, env) ? environment[env] : undefined;
    if (value) return value;
    throw invalidInput(`The environment variable ${quoted(env)} is not set.`, 'Set it, or write the value here.');
  });
  return (value, name, complain) => {
    const isReference = value.kind === 'section' && read.fold(value.entries[0]?.key ?? '') === 'env';
    return (isReference ? fromEnvironment : read.text)(value, name, complain);
  };
}

/** Checks one setting where it stands, so that the error has its line. */
function checked<Key extends keyof Setup>(key: Key, reader: Reader<Setup[Key]>): Reader<Setup[Key]> {
  return read.refined(reader, (value) => {
    refuseProblems(setupProblems({ [key]: value }).filter(({ field }) => field.startsWith(key)));
    return value;
  });
}

function profileReader(folder: string, environment: Environment): Reader<Profile> {
  const word = read.refined(read.text, (typed) => typed.trim());
  const certificate = read.refined(word, (path) => readCertificateFile(path, folder));
  const networkKeys = {
    ssid: checked('ssid', secret(environment)),
    ssidHex: read.refined(read.text, parseSsidHex),
    password: secret(environment),
    security: read.oneOf(SECURITIES),
    hidden: read.flag,
    priority: read.integer(-999, 999),
    enterprise: read.section({
      method: read.oneOf(['peap', 'ttls', 'tls']),
      identity: secret(environment),
      anonymousIdentity: read.text,
      phase2: read.oneOf(['mschapv2', 'pap', 'gtc']),
      caCertificate: certificate,
      domain: word,
      insecureSkipServerVerification: read.flag,
      clientCertificate: certificate,
      privateKey: certificate,
      privateKeyPassword: secret(environment),
    }),
    ipv4: read.section({
      address: word,
      gateway: word,
      dns: read.refined(read.list(word), (servers) => servers.flatMap((typed) => typed.split(/[\s,;]+/))),
    }),
  };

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
    refuseProblems(setupProblems(complete));
    return complete;
  });
  const sshKey = read.refined(word, (typed) =>
    /^(ssh|ecdsa|sk)-\S+ /.test(typed) ? [typed] : readSshKeyFile(typed, folder),
  );

  const file = read.section({
    wifi: network,
    ...networkKeys,
    standby: read.list(standby),
    country: checked('country', word),
    hostname: checked('hostname', word),
    timezone: checked('timezone', word),
    setClock: read.flag,
    sshKeys: checked(
      'sshKeys',
      read.refined(read.list(sshKey), (keys) => keys.flat()),
    ),
    version: read.refined(read.integer(1, 1_000_000), (version) => {
      if (version <= PROFILE_VERSION) return version;
      throw invalidInput(`This profile has format ${version}, from a newer nuskit.`, 'Update nuskit.');
    }),
  });

  return read.refined(file, ({ version, wifi, standby, country, hostname, timezone, setClock, sshKeys, ...flat }) => {
    const twice = Object.keys(networkOf(flat)).filter((key) => wifi && key in wifi);
    if (twice.length > 0) throw invalidInput(`${twice.join(', ')} stands both under wifi and outside it.`, 'Keep one.');
    return overlay({ standby, country, hostname, timezone, setClock, sshKeys }, { ...networkOf(flat), ...wifi });
  });
}
