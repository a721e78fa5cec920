// Values in the forms that people know from routers and other programs. What is not recognised is left for validation.
import { read } from '@nuskit/command';
import { invalidInput, SECURITIES, type PlainSetting, type Security } from '@nuskit/protocol';

/** Without the spaces and the invisible marks that a copy from a web page brings along. */
export function trimmed(typed: string): string {
  return typed.replace(/[\u200b-\u200f\u202a-\u202e\u2060\ufeff]/g, '').trim();
}

/** Items with commas, semicolons or spaces between them. */
export function splitList(typed: string): string[] {
  return trimmed(typed)
    .split(/[\s,;]+/)
    .filter(Boolean);
}

/** A setting that is no flag, from a profile, an option or a cell. A list may be typed in several parts. */
export function parseSetting(
  { kind, fromTyped }: PlainSetting,
  typed: string | string[],
  readKeys: (typed: string) => string[],
): string | string[] {
  if (kind !== 'text') return [typed].flat().flatMap((part) => (kind === 'keys' ? readKeys(part) : splitList(part)));
  return fromTyped?.(trimmed(String(typed))) ?? trimmed(String(typed));
}

/** Turns a subnet mask, given apart or after the address, into a prefix length. */
export function parseAddress(typed: string, apart?: string): string {
  const [host = '', ...rest] = trimmed(typed).split(/[\s/]+/);
  const masks = [...rest.filter((word) => !/^(net)?mask$/i.test(word)), ...(apart === undefined ? [] : [apart])];
  // A prefix length that is out of range is for validation to name.
  const [length, other] = new Set(masks.map((mask) => (/^\d+$/.test(mask) ? Number(mask) : prefixLengthIn(mask))));
  if (other === undefined) return length === undefined ? host : `${host}/${length}`;
  throw invalidInput(
    `The address has the prefix length ${length}, but its mask means ${other}.`,
    'Keep the right one.',
  );
}

/** The prefix length in `255.255.255.0`, `24`, `/24` or `192.168.1.0/24`. */
export function prefixLengthIn(mask: string): number {
  const [, digits] = /^(?:[\d.]*\/)?([1-9]|[12]\d|3[01])$/.exec(mask) ?? [];
  if (digits !== undefined) return Number(digits);
  const parts = /^\d{1,3}(\.\d{1,3}){3}$/.test(mask) ? mask.split('.').map(Number) : [];
  const bits = parts.map((part) => part.toString(2).padStart(8, '0')).join('');
  if (bits.length === 32 && /^1+0+$/.test(bits)) return bits.indexOf('0');
  throw invalidInput('The subnet mask is not valid.', 'Write it like 255.255.255.0, or as a prefix length, like 24.');
}

/** As routers and network daemons call each kind, in the form of `fold`. */
const SECURITY_NAMES: readonly (readonly [Security, RegExp])[] = [
  ['open', /^(none|nopass)$/],
  ['owe', /^enhancedopen$/],
  ['wpa2', /^(wpa2?|wpa[/+]?wpa2)(psk|personal)?$/],
  ['wpa3', /^(sae|wpa3(sae|personal))$/],
  ['wpa2-wpa3', /^(saemixed|wpa2[/+]?wpa3(personal)?)$/],
  ['enterprise', /^(802\.?1x|(wpa[23]?)?(eap|enterprise))$/],
];

export function parseSecurity(typed: string): Security {
  const word = read.fold(typed);
  const security =
    SECURITIES.find((known) => read.fold(known) === word) ?? SECURITY_NAMES.find(([, names]) => names.test(word))?.[0];
  if (security) return security;
  // The word is not repeated, since it may be the password in the wrong place.
  throw invalidInput(`The security must be one of ${SECURITIES.join(', ')}.`, 'Or leave it out.');
}

/** What a password may have picked up on its way here. To show if the network rejects it. */
export function passwordDoubt(password = ''): string | undefined {
  if (password !== trimmed(password)) return 'The password has a space at one end, or an invisible character.';
  if (/^["'].*["']$/s.test(password)) return 'The password is in quotes, which were sent as part of it.';
  if (/[‘’“”–—\u00a0]/.test(password)) {
    return 'The password has a curly quote, a long dash or a no-break space, which an editor may have put there.';
  }
  return undefined;
}
