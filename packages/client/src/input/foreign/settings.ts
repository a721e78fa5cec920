// What the readers of other programs' files share. Each gives a profile's values, with the lines that they came from.
import type { Complain, Value } from '@nuskit/command';

export type Text = Extract<Value, { kind: 'text' }>;

/** Part of a profile, by the profile's own keys. */
export interface Draft {
  readonly [key: string]: Text | Draft | readonly (Text | Draft)[] | undefined;
}

export interface NetworkDraft {
  readonly line: number;
  readonly keys: Draft & { readonly ssid?: Text; readonly ssidHex?: Text; readonly priority?: Text };
}

export interface Translation {
  readonly networks: readonly NetworkDraft[];
  readonly country?: Text;
}

export function text(content: string, line: number): Text {
  return { kind: 'text', text: content, line };
}

/** Gives `setting` another text, and keeps its line. */
export function changed(setting: Text | undefined, change: (content: string) => string | undefined): Text | undefined {
  const content = setting && change(setting.text);
  return setting && content !== undefined ? { ...setting, text: content } : undefined;
}

/** One file's settings that nuskit could not carry over, and its faults. */
export class Notes {
  readonly leftOut: { name: string; line: number }[] = [];
  /** Of the settings that are carried over in a wider sense. */
  readonly widened: string[] = [];
  /** The lines of names and passwords with quotes round them or a space at their end, which the format keeps. */
  readonly literal: number[] = [];
  readonly complain: Complain;

  constructor(complain: Complain) {
    this.complain = complain;
  }
}

export interface Doubt {
  readonly name: string;
  readonly line: number;
}

/** These are never harmless, under whichever heading they stand. */
const SECURITY_KEY = /(^|\.)(psk|password|key-mgmt)$/;

/** To join a network as open by mistake is to join anyone's network of that name. */
export function refuseDoubtfulOpen(security: Text | undefined, doubts: readonly Doubt[], notes: Notes): void {
  if (security?.text !== 'open' && security?.text !== 'none') return;
  for (const { name, line } of doubts) {
    // After a missing colon or space, the name holds the password.
    const shown = /^[\w.-]{1,60}$/.test(name) ? name : 'this setting';
    notes.complain(
      line,
      `nuskit cannot read ${shown}, so it does not take the network as open. Correct the line, or remove it if the network has no password`,
    );
  }
}

/** A group of named settings. Whatever has not been taken by `close` is named as left out. */
export class Settings {
  readonly line: number;
  readonly notes: Notes;
  readonly #values = new Map<string, Text>();

  constructor(line: number, notes: Notes) {
    this.line = line;
    this.notes = notes;
  }

  add(name: string, value: Text): void {
    const earlier = this.#values.get(name);
    if (earlier && earlier.text !== value.text) this.notes.complain(value.line, `${name} is given twice`);
    this.#values.set(name, value);
  }

  names(pattern: RegExp): string[] {
    return [...this.#values.keys()].filter((name) => pattern.test(name));
  }

  peek(name: string): Text | undefined {
    return this.#values.get(name);
  }

  /** An empty value counts as none. */
  take(name: string): Text | undefined {
    const value = this.#values.get(name);
    this.#values.delete(name);
    return value?.text === '' ? undefined : value;
  }

  /** The settings not yet taken whose `name=value` does not match `harmless`. Any of them may be a mistyped password. */
  doubtful(harmless: RegExp): Doubt[] {
    return Array.from(this.#values)
      .filter(([name, { text: content }]) => !harmless.test(`${name}=${content}`) || SECURITY_KEY.test(name))
      .map(([name, { line }]) => ({ name, line }));
  }

  /** `needless` matches each `name=value` that makes no difference on a device that nuskit sets up. */
  close(needless: RegExp): void {
    for (const [name, { text: content, line }] of this.#values) {
      if (content !== '' && !needless.test(`${name}=${content}`)) this.notes.leftOut.push({ name, line });
    }
  }
}

/** The 802.1X settings under the names that wpa_supplicant, netplan and NetworkManager share. */
export function enterpriseDraft(settings: Settings, nameOf: (key: string) => string, inner: Text | undefined): Draft {
  const take = (key: string): Text | undefined => settings.take(nameOf(key));
  const methods = take('eap');
  const [first, ...others] = methods?.text.split(/[\s;]+/).filter(Boolean) ?? [];
  if (methods && others.length > 0) settings.notes.leftOut.push({ name: 'all EAP methods but the first', ...methods });
  return {
    method: changed(methods, () => first),
    identity: take('identity'),
    anonymousIdentity: take('anonymous_identity'),
    phase2: changed(inner, (typed) => typed.replace(/^auth(eap)?=|[\s;].*/gis, '')),
    caCertificate: changed(take('ca_cert'), (path) => (SYSTEM_ROOTS.test(path) ? undefined : path)),
    domain: take('domain_suffix_match') ?? exactDomain(settings, nameOf),
    clientCertificate: take('client_cert'),
    privateKey: take('private_key'),
    privateKeyPassword: take('private_key_passwd'),
  };
}

/** A device uses its own trusted roots when it is sent no CA. */
const SYSTEM_ROOTS = /^(file:\/\/)?\/etc\/(ssl|pki\/tls)\/(certs\/)?(ca-certificates\.crt|ca-bundle\.(crt|pem))$/;

/** The installers of eduroam name the server exactly. `domain` also takes the names under it, which beats no check. */
function exactDomain(settings: Settings, nameOf: (key: string) => string): Text | undefined {
  const alternatives = settings.peek(nameOf('altsubject_match'))?.text.split(';').filter(Boolean);
  const allDns = alternatives?.every((name) => name.startsWith('DNS:'));
  const name = settings.peek(nameOf('domain_match')) ? nameOf('domain_match') : allDns && nameOf('altsubject_match');
  if (!name) return undefined;
  settings.notes.widened.push(name);
  return changed(settings.take(name), (names) => names.replaceAll('DNS:', ''));
}

export function toValue(draft: Draft[string], line: number): Value {
  if (draft === undefined) return { kind: 'empty', line };
  if (Array.isArray(draft)) return { kind: 'list', line, items: draft.map((item: Draft) => toValue(item, line)) };
  if ('kind' in draft) return draft as Text;
  const entries = Object.entries(draft).map(([key, inner]: [string, Draft[string]]) => {
    const value = toValue(inner, line);
    return { key, line: value.line, value };
  });
  return { kind: 'section', line: entries.find(({ value }) => value.kind !== 'empty')?.line ?? line, entries };
}
