// netplan's YAML, which is also version 2 of cloud-init's network-config.
import type { Value } from '@nuskit/command';
import { misencodedSsid, ssidText, utf8 } from '@nuskit/protocol';
import { HARMLESS_IN_KEY_FILE } from './network-manager.ts';
import {
  changed,
  enterpriseDraft,
  refuseDoubtfulOpen,
  Settings,
  text,
  type Doubt,
  type Draft,
  type NetworkDraft,
  type Notes,
  type Text,
  type Translation,
} from './settings.ts';

type Entry = Extract<Value, { kind: 'section' }>['entries'][number];

const NEEDLESS = /^(renderer|optional|dhcp[46]|match\.\w+|set-name|networkmanager\.(uuid|name))=|^mode=infrastructure$/;
const ENTERPRISE_NAMES: Readonly<Record<string, string>> = {
  eap: 'method',
  ca_cert: 'ca-certificate',
  client_cert: 'client-certificate',
  private_key: 'client-key',
  private_key_passwd: 'client-key-password',
};
/** NetworkManager keeps there what netplan has no key for. */
const PASSTHROUGH = 'networkmanager.passthrough.';

/** The settings of an access point, and of an interface, that have no bearing on whether a network is open. */
const HARMLESS = new RegExp(
  String.raw`^((mode|bssid|band|channel)=|(auth|networkmanager(\.passthrough)?)=$|networkmanager\.((uuid|name|stable-id|device)=|passthrough\.(${HARMLESS_IN_KEY_FILE})))`,
);
const HARMLESS_ON_CARD =
  /^(renderer|optional(-addresses)?|dhcp[\w-]+|match|set-name|networkmanager|addresses|gateway[46]|nameservers|routes|routing-policy|macaddress|mtu|wakeonw?lan|link-local|critical|accept-ra|ra-overrides|ipv6-[\w-]+|activation-mode|ignore-carrier|emit-lldp|neigh-suppress|[\w-]+-offload)[.=]/;

/** Raspberry Pi Imager writes each byte of a name as `\xNN`, which to YAML is a whole character. */
function nameOn(sourceLine: string, key: string): string {
  const meant = /\\x[c-f]/i.test(sourceLine) ? misencodedSsid(utf8(key)) : undefined;
  return meant ? ssidText(meant) : key;
}

export function fromNetplan(root: Value, source: string, notes: Notes): Translation {
  const sourceLines = source.split('\n');
  const entriesOf = ({ key, line, value }: Entry): readonly Entry[] => {
    if (value.kind === 'section') return value.entries;
    if (value.kind !== 'empty') notes.complain(line, `${key} must hold indented lines like "name: value" in netplan`);
    return [];
  };
  const top = entriesOf({ key: 'the file', line: 1, value: root }).flatMap((entry) =>
    entry.key === 'network' ? entriesOf(entry) : [entry],
  );
  for (const { key, line } of top) {
    if (!['version', 'renderer', 'wifis'].includes(key)) notes.leftOut.push({ name: key, line });
  }

  // A password that is indented too little ends up here, with text where a kind of interface has a section.
  const strays = top
    .filter(({ key, value }) => value.kind === 'text' && !['version', 'renderer'].includes(key))
    .map(({ key, line }) => ({ name: key, line }));

  let country: Text | undefined;
  const cards = top.filter(({ key }) => key === 'wifis').flatMap(entriesOf);
  const networks = cards
    .filter(({ key }) => key !== 'renderer')
    .flatMap((card) => {
      const entries = entriesOf(card);
      const isPoints = ({ key }: Entry): boolean => key === 'access-points';
      const own = entries.filter((entry) => !isPoints(entry) && entry.key !== 'auth');
      const settings = flattened(own, new Settings(card.line, notes));
      country = settings.take('regulatory-domain') ?? country;
      // The address belongs to the interface, and so to each of its networks.
      const ipv4 = staticAddress(settings);
      const doubts = [...strays, ...settings.doubtful(HARMLESS_ON_CARD)];
      settings.close(NEEDLESS);

      const sharedAuth = entries.filter(({ key }) => key === 'auth');
      return entries
        .filter(isPoints)
        .flatMap(entriesOf)
        .flatMap((point) => {
          const given = entriesOf(point);
          const inherits = !given.some(({ key }) => key === 'auth' || key === 'password');
          const all = flattened([...given, ...(inherits ? sharedAuth : [])], new Settings(point.line, notes));
          return (
            networkOf(text(nameOn(sourceLines[point.line - 1] ?? '', point.key), point.line), all, { ipv4, doubts }) ??
            []
          );
        });
    });
  return { networks, country };
}

/** Adds each value under its path, such as `routes.0.via`. */
function flattened(entries: readonly Entry[], settings: Settings, prefix = ''): Settings {
  for (const { key, line, value } of entries) {
    const path = prefix + key;
    if (value.kind === 'text') settings.add(path, value);
    const isEmpty =
      value.kind === 'empty' ||
      (value.kind !== 'text' && ('items' in value ? value.items : value.entries).length === 0);
    if (isEmpty) settings.add(path, text('', line));
    if (value.kind === 'section') flattened(value.entries, settings, `${path}.`);
    if (value.kind !== 'list') continue;
    const items = value.items.map((item, at) => ({ key: String(at), line, value: item }));
    flattened(items, settings, `${path}.`);
  }
  return settings;
}

function staticAddress(settings: Settings): Draft | undefined {
  if (/^(true|yes|on|y)$/i.test(settings.peek('dhcp4')?.text ?? '')) return undefined;
  const ipv4 = (pattern: RegExp): string[] =>
    settings.names(pattern).filter((name) => !settings.peek(name)?.text.includes(':'));
  const address = settings.take(ipv4(/^addresses(\.\d+)?$/)[0] ?? '');
  if (!address) return undefined;
  const route = ipv4(/^routes\.\d+\.via$/)
    .map((name) => name.slice(0, -'via'.length))
    .find((path) => ['default', '0.0.0.0/0'].includes(settings.peek(`${path}to`)?.text ?? ''));
  if (route !== undefined) settings.take(`${route}to`);
  return {
    address,
    gateway: settings.take(route === undefined ? 'gateway4' : `${route}via`),
    dns: ipv4(/^nameservers\.addresses(\.\d+)?$/).flatMap((name) => settings.take(name) ?? []),
  };
}

function networkOf(
  ssid: Text,
  settings: Settings,
  { ipv4, doubts }: { ipv4: Draft | undefined; doubts: Doubt[] },
): NetworkDraft | undefined {
  const { line, notes } = settings;
  if ((settings.peek('mode')?.text ?? 'infrastructure') !== 'infrastructure') {
    notes.leftOut.push({ name: 'a network that the device itself offers', line });
    return undefined;
  }
  const kind = settings.take('auth.key-management');
  const isEnterprise = /eap|802\.1x/.test(kind?.text ?? '') || settings.peek('auth.method') !== undefined;
  // A password that was left blank is to be asked for, and must not lead to an open network of the same name.
  const assumed = settings.names(/^(auth\.)?password$/).length > 0 ? 'psk' : 'open';
  const password = settings.take('auth.password') ?? settings.take('password');
  const nameOf = (key: string): string =>
    key.endsWith('_match')
      ? `${PASSTHROUGH}802-1x.${key.replaceAll('_', '-')}`
      : `auth.${ENTERPRISE_NAMES[key] ?? key.replaceAll('_', '-')}`;
  const security = (typed: string): string | undefined =>
    typed.startsWith('psk') ? (password ? undefined : 'wpa2-wpa3') : typed;
  const keys = {
    ssid,
    password,
    security: isEnterprise ? undefined : changed(kind ?? text(assumed, line), security),
    hidden: settings.take('hidden'),
    priority: settings.take(`${PASSTHROUGH}connection.autoconnect-priority`),
    enterprise: isEnterprise ? enterpriseDraft(settings, nameOf, settings.take('auth.phase2-auth')) : undefined,
    ipv4,
  };
  refuseDoubtfulOpen(keys.security, [...doubts, ...settings.doubtful(HARMLESS)], notes);
  settings.close(NEEDLESS);
  return { line, keys };
}
