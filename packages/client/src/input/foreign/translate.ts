// Reads another program's network file as a profile, and names what it cannot carry over.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { UNCLEAR_LETTERS, type Complain, type Source, type Value } from '@nuskit/command';
import { invalidInput, printable, quoted, type Warning } from '@nuskit/protocol';
import { partsOf, toPem } from '../credentials/parts.ts';
import { readCertificateFile } from '../key-files.ts';
import { fromNetplan } from './netplan.ts';
import { fromNetworkManager } from './network-manager.ts';
import { Notes, toValue, type NetworkDraft, type Translation } from './settings.ts';
import { fromWpaSupplicant } from './wpa-supplicant.ts';

/** The one to join, and 16 on standby. */
const MAX_NETWORKS = 17;
const MAX_NAMES_SHOWN = 40;
const INLINE = 'data:;base64,';

export type Foreign = { format: 'wpa_supplicant' | 'NetworkManager' } | { format: 'netplan'; root: Value };

export function translate(
  foreign: Foreign,
  source: Source,
  { complain, warn }: { complain: Complain; warn: (warning: Warning) => void },
): Value | undefined {
  const notes = new Notes(complain);
  const { networks, country } = translationOf(foreign, source, notes);
  const rank = ({ keys }: NetworkDraft): number => Number(keys.priority?.text) || 0;
  const [first, ...others] = networks.toSorted((a, b) => rank(b) - rank(a));
  if (!first || networks.length > MAX_NETWORKS) {
    const count = first ? `${networks.length} networks, and the limit is ${MAX_NETWORKS}` : 'no Wi-Fi network to join';
    complain(networks[MAX_NETWORKS]?.line ?? 1, `this ${foreign.format} file has ${count}`);
    return undefined;
  }
  for (const { line, keys } of networks) if (!keys.ssid && !keys.ssidHex) complain(line, 'this network has no ssid');

  warningsOf(printable(source.name), notes, first, others.length).forEach(warn);
  return toValue(
    { wifi: first.keys, standby: others.length > 0 ? others.map(({ keys }) => keys) : undefined, country },
    1,
  );
}

function translationOf(foreign: Foreign, { text, guessed }: Source, notes: Notes): Translation {
  if (foreign.format === 'netplan') return fromNetplan(foreign.root, text, notes);
  for (const [index, line] of (guessed ? text.split('\n') : []).entries()) {
    if (/\P{ASCII}/u.test(line) && !/^\s*(#|id(_str)?=)/.test(line)) notes.complain(index + 1, UNCLEAR_LETTERS);
  }
  return (foreign.format === 'NetworkManager' ? fromNetworkManager : fromWpaSupplicant)(text, notes);
}

function warningsOf(
  file: string,
  { leftOut, widened, literal }: Notes,
  first: NetworkDraft,
  standby: number,
): Warning[] {
  const sorted = leftOut.toSorted((a, b) => a.line - b.line);
  const names = [...new Set(sorted.map(({ name, line }) => `${printable(name.slice(0, 80))} (line ${line})`))];
  const more = names.length > MAX_NAMES_SHOWN ? `, and ${names.length - MAX_NAMES_SHOWN} more` : '';
  const joined = first.keys.ssid ? quoted(first.keys.ssid.text.slice(0, 32)) : `the one on line ${first.line}`;
  return [
    names.length > 0 && {
      code: 'settings-left-out',
      message: `nuskit cannot carry over these settings of ${file}: ${names.slice(0, MAX_NAMES_SHOWN).join(', ')}${more}.`,
      hint: 'If the network needs them, set them on the device.',
    },
    widened.length > 0 && {
      code: 'domain-widened',
      message: `${[...new Set(widened)].join(' and ')} of ${file} is used as domain, which also accepts names under it.`,
      hint: '',
    },
    literal.length > 0 && {
      code: 'taken-literally',
      message: `${file}, line ${literal.slice(0, MAX_NAMES_SHOWN).join(', ')}: quotes, or a space at the end, are part of the value.`,
      hint: 'Remove them if they are not meant.',
    },
    standby > 0 && {
      code: 'several-networks',
      message: `${file} has ${standby + 1} networks. The device joins ${joined}, and saves the rest without trying them.`,
      hint: 'To join another, put it first or give it the highest priority.',
    },
  ].filter((warning) => warning !== false);
}

/** Such a file names a certificate by its path on another machine, or holds it. */
export function readForeignCertificate(typed: string, folder: string): Uint8Array {
  if (typed.startsWith(INLINE)) return toPem(partsOf(Buffer.from(typed.slice(INLINE.length), 'base64')));
  const path = typed.replace(/^file:\/\//, '');
  const found = [path, basename(path)].find((place) => existsSync(resolve(folder, place)));
  if (found !== undefined) return readCertificateFile(found, folder);
  throw invalidInput(`${printable(path)} is not on this computer.`, 'Copy it into the folder of this file.');
}
