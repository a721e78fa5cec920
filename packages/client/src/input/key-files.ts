// Certificates and SSH keys that a profile, an option or a fleet's cell names by path.
import { existsSync, readFileSync, statSync, type Stats } from 'node:fs';
import { resolve } from 'node:path';
import { decodeText, expandHome, read, unreadable, type Reader } from '@nuskit/command';
import { hasCode, invalidInput, NuskitError, printable, type KeyOnDevice, type PlanWarning } from '@nuskit/protocol';
import type { Setup } from '../device/setup.ts';
import { isDer, partsOf, toPem } from './credentials/parts.ts';
import { parseSshKeys } from './ssh-keys.ts';

/** They must fit one message with the rest of the setup. */
const MAX_BYTES = 48 * 1024;

function readSmallFile(typed: string, folder: string): Uint8Array {
  // The content, pasted where its path belongs, may be a private key.
  if (/\n|----|^.{1024}/.test(typed))
    throw invalidInput('A path is needed here, not the content.', 'Save it to a file.');
  const path = resolve(folder, expandHome(typed));
  let found: Stats;
  try {
    found = statSync(path);
    if (found.isFile() && found.size <= MAX_BYTES) return new Uint8Array(readFileSync(path));
  } catch (error) {
    throw unreadable(path, error);
  }
  if (!found.isFile()) throw invalidInput(`${printable(path)} is not a regular file.`, 'Name a file.');
  throw invalidInput(`${printable(path)} is over the limit of 48 KiB.`, 'Give only the certificate or key needed.');
}

function naming<T>(path: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!hasCode(error, 'invalid-input')) throw error;
    const message = `${printable(path)} cannot be used. ${error.message}`;
    throw new NuskitError('invalid-input', message, error.hint, { cause: error });
  }
}

/** DER as it is, or clean PEM however it was saved. Bundles and keys stay closed until `openCredentials`. */
export function cleanCertificates(bytes: Uint8Array): Uint8Array {
  const parts = partsOf(bytes);
  return isDer(bytes) ? bytes : toPem(parts);
}

export function readCertificateFile(path: string, folder = '.'): Uint8Array {
  const bytes = readSmallFile(path, folder);
  return naming(path, () => cleanCertificates(bytes));
}

/** A private key in a profile: what `file` reads, or `{ onDevice: NAME }`. */
export function orOnDevice(file: Reader<Uint8Array>): Reader<Uint8Array | KeyOnDevice> {
  const named = read.refined(read.section({ onDevice: read.text }), ({ onDevice = '' }) => ({ onDevice }));
  return (value, ...rest) => (value.kind === 'section' ? named : file)(value, ...rest);
}

/** Where the sites that ssh-import-id knows publish a user's keys. */
const KEY_SITES: readonly (readonly [RegExp, string])[] = [
  [/^(?:gh|github):([\w-]{1,39})$/i, 'https://github.com/$1.keys'],
  [/^(?:gl|gitlab):([\w.-]{1,64})$/i, 'https://gitlab.com/$1.keys'],
  [/^(?:lp|launchpad):([\w.+-]{1,64})$/i, 'https://launchpad.net/~$1/+sshkeys'],
  // An address is not repeated, since it may hold a token.
  [/^(https?:\/\/|(www\.)?git(hub|lab)\.com\/).*/is, 'ADDRESS'],
];

function refuseKeySite(typed: string, folder: string): void {
  const site = KEY_SITES.find(([pattern]) => pattern.test(typed));
  if (!site || existsSync(resolve(folder, typed))) return;
  const hint = `Save them with \`curl -fL -o keys.pub ${typed.replace(...site)}\`, check them, and give keys.pub.`;
  throw invalidInput('nuskit does not fetch SSH keys from the internet.', hint);
}

/** The keys in a `.pub` or `authorized_keys` file. */
export function readSshKeyFile(path: string, folder = '.'): string[] {
  refuseKeySite(path, folder);
  const { text } = decodeText(readSmallFile(path, folder), path);
  return naming(path, () => parseSshKeys(text));
}

/** `typed` is the path of a file, or public keys themselves. */
export function readSshKeys(typed: string, folder = '.'): string[] {
  const isKey = /^((ssh|ecdsa|sk)-\S+\s+AAAA|-{4} BEGIN SSH2 )/m.test(typed);
  return isKey ? naming('This SSH key', () => parseSshKeys(typed)) : readSshKeyFile(typed, folder);
}

export function hasCredentials({ enterprise, standby }: Setup): boolean {
  const file = enterprise?.caCertificate ?? enterprise?.clientCertificate ?? enterprise?.privateKey;
  return file !== undefined || (standby?.some(hasCredentials) ?? false);
}

/**
 * Opens the bundles and checks the keys of each 802.1X network. It comes after options and rows are laid over a profile,
 * since a file, its password and the domain may each come from another of them. An error has `details.field`.
 */
export async function openCredentials(setup: Setup, warn: (warning: PlanWarning) => void): Promise<Setup> {
  if (!hasCredentials(setup)) return setup;
  const { openFiles } = await import('./credentials/open.ts');
  const opened = <Network extends Setup>(network: Network): Network =>
    network.enterprise ? { ...network, enterprise: openFiles(network.enterprise, warn) } : network;
  return { ...opened(setup), standby: setup.standby?.map(opened) };
}
