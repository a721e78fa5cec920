// Names the files of programs that nuskit has no reader for, and drafts the profile to write instead.
// The draft is only shown, for the user to check. No pattern here may capture a password.
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { fromHex, fromUtf8, invalidInput, printable, type NuskitError } from '@nuskit/protocol';

const MAX_BYTES = 256 * 1024;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** By their numbers in IANA's registry of EAP methods. */
const EAP_METHODS: Readonly<Record<string, string>> = { 13: 'tls', 21: 'ttls', 25: 'peap' };
const PUBLIC_KEY = /(?:sk-)?(?:ssh|ecdsa)-[\w@.-]{1,40} AAAA[\w+/=]{40,3000}/g;

type Found = string | undefined;

/** What a file seems to say. `network` is left out if the file has none. */
interface Facts {
  network?: {
    ssid: Found;
    isOpen?: boolean;
    isHidden?: boolean;
    enterprise?: false | Partial<Record<'method' | 'identity' | 'anonymousIdentity' | 'domain' | 'phase2', Found>>;
  };
  settings?: Partial<Record<'country' | 'hostname' | 'timezone' | 'user', Found>>;
  sshKeys?: string[];
}

function first(text: string, pattern: string): Found {
  // Only the alternative that matched has text in its group.
  return new RegExp(pattern, 'm').exec(text)?.slice(1).join('') || undefined;
}

/** The text of the element `name`, which comes right after what `before` matches. */
function element(text: string, name: string, before = ''): Found {
  return first(text, `${before}<(?:\\w+:)?${name}>([^<]{1,253})<`)?.replace(
    /&(?:#(x[\da-fA-F]{1,5}|\d{1,6})|(\w+));/g,
    (whole, number?: string, entity?: string) =>
      number === undefined ? (ENTITIES[entity ?? ''] ?? whole) : String.fromCodePoint(Number(`0${number}`)),
  );
}

/** The value of a line like `name = "value"` or `name: value`. */
function assigned(text: string, name: string): Found {
  return first(text, `^[ \\t-]{0,40}(?:${name}) ?[=:] ?(?:"([^"\\n]*)"|'([^'\\n]*)'|([^\\s"'#]+))`)?.slice(0, 253);
}

function windows(text: string): Facts {
  const enterprise = element(text, 'useOneX') === 'true' && {
    method: EAP_METHODS[first(text, '<(?:\\w+:)?Type[^<>]{0,200}>(\\d+)<') ?? ''],
    domain: element(text, 'ServerNames'),
  };
  const ssid = element(text, 'name', '<SSID>\\s*(?:<hex>\\w*</hex>\\s*)?');
  const isOpen = element(text, 'encryption') === 'none';
  return { network: { ssid, isOpen, isHidden: element(text, 'nonBroadcast') === 'true', enterprise } };
}

function apple(text: string): Facts {
  const value = (key: string, type = 'string'): Found => element(text, type, `<key>${key}</key>\\s*(?:<array>\\s*)?`);
  const enterprise = text.includes('EAPClientConfiguration') && {
    method: EAP_METHODS[value('AcceptEAPTypes', 'integer') ?? ''],
    identity: value('UserName'),
    anonymousIdentity: value('OuterIdentity'),
    domain: value('TLSTrustedServerNames'),
    phase2: value('TTLSInnerAuthentication'),
  };
  const isHidden = /HIDDEN_NETWORK<\/key>\s*<true/.test(text);
  return { network: { ssid: value('SSID_STR'), isOpen: value('EncryptionType') === 'None', isHidden, enterprise } };
}

function eduroam(text: string): Facts {
  const enterprise = {
    method: EAP_METHODS[element(text, 'Type') ?? ''],
    identity: element(text, 'UserName'),
    anonymousIdentity: element(text, 'OuterIdentity'),
    domain: element(text, 'ServerID'),
    phase2: element(text, 'Type', '<NonEAPAuthMethod>\\s*') === '1' ? 'pap' : undefined,
  };
  return { network: { ssid: element(text, 'SSID'), enterprise } };
}

/** iwd names the file after the network, in hex after a `=` if the name has other than plain characters. */
function iwd(text: string, fileName: string): Facts {
  const [, hex, plain, kind] = /^(?:=((?:[\da-f]{2})+)|(.+))\.(psk|open|8021x)$/i.exec(fileName) ?? [];
  const method = assigned(text, 'EAP-Method')?.toLowerCase();
  const [outer, inner] = [assigned(text, 'EAP-Identity'), assigned(text, 'EAP-\\w+-Phase2-Identity')];
  const enterprise = method !== undefined && {
    method,
    identity: inner ?? outer,
    anonymousIdentity: inner && outer,
    domain: assigned(text, 'EAP-\\w+-ServerDomainMask'),
    phase2: assigned(text, 'EAP-\\w+-Phase2-Method')?.replace('Tunneled-', ''),
  };
  const ssid = hex === undefined ? plain : fromUtf8(fromHex(hex));
  return { network: { ssid, isOpen: kind === 'open', isHidden: assigned(text, 'Hidden') === 'true', enterprise } };
}

/** Raspberry Pi's TOML and cloud-init's YAML use the same words. */
function firstBoot(text: string): Facts {
  const ssid = assigned(text, 'ssid');
  const users = first(text, '^(?:\\[user\\]|users?:)((?:\\n[^[\\n].*|\\n(?=\\n)){1,40})') ?? '';
  return {
    network: ssid === undefined ? undefined : { ssid, isHidden: assigned(text, 'hidden') === 'true' },
    settings: {
      country: assigned(text, 'country'),
      hostname: assigned(text, 'hostname'),
      timezone: assigned(text, 'timezone'),
      user: assigned(users, 'name'),
    },
    sshKeys: text.match(PUBLIC_KEY)?.slice(0, 32),
  };
}

function shellVariables(text: string): Facts {
  const [dietPi, armbian] = ['aWIFI_', '(?:FR_net_wifi_|PRESET_NET_WIFI_)'];
  const kind = assigned(text, `${dietPi}KEYMGR\\[0\\]`);
  const enterprise = kind === 'WPA-EAP' && {
    method: assigned(text, `${dietPi}EAP\\[0\\]`)?.toLowerCase(),
    identity: assigned(text, `${dietPi}IDENTITY\\[0\\]`),
  };
  return {
    network: { ssid: assigned(text, `${dietPi}SSID\\[0\\]|${armbian}(?:ssid|SSID)`), enterprise },
    settings: {
      country: assigned(text, `${armbian}(?:countrycode|COUNTRYCODE)|AUTO_SETUP_NET_WIFI_COUNTRY_CODE`),
      hostname: assigned(text, 'AUTO_SETUP_NET_HOSTNAME'),
      timezone: assigned(text, '(?:AUTO_SETUP|PRESET)_TIMEZONE'),
    },
  };
}

/** By the content, since a copy may have any name. */
const FORMATS: readonly (readonly [RegExp, string, (text: string, fileName: string) => Facts])[] = [
  [/<EAPIdentityProvider/, "eduroam's installer file (.eap-config)", eduroam],
  [/<WLANProfile/, 'a Wi-Fi profile of Windows, from `netsh wlan export`', windows],
  [/<plist[\s>]/, "Apple's configuration profile (.mobileconfig)", apple],
  [/^\[(Security|Settings)\] *$/m, "iwd's network file", iwd],
  [/^(config_version *=|\[(wlan|system)\] *$)/m, "Raspberry Pi's custom.toml or rpi-preseed.toml", firstBoot],
  [/^(#cloud-config|(users|runcmd|chpasswd|ssh_pwauth|write_files):)/m, "cloud-init's user-data", firstBoot],
  [/^(aWIFI_\w+\[\d+\]|AUTO_SETUP_\w+)=/m, "DietPi's file of first-boot settings", shellVariables],
  [/^(FR_(net|general)|PRESET_NET)_\w+=/m, "Armbian's file of first-boot settings", shellVariables],
];

function yamlLines(values: Readonly<Record<string, Found>>, indent = ''): string[] {
  const scalar = (value: string): string =>
    /^(?!null$)\w[\w@./+-]*$/i.test(value) ? value : `'${printable(value).replaceAll("'", "''")}'`;
  return Object.entries(values).flatMap(([key, value]) => (value ? `${indent}${key}: ${scalar(value)}` : []));
}

function networkLines({ ssid = 'NAME', isOpen, isHidden, enterprise }: NonNullable<Facts['network']>): string[] {
  const lines = yamlLines({ ssid, hidden: isHidden ? 'true' : undefined, security: isOpen ? 'open' : undefined });
  const password = 'password: { env: WIFI_PASSWORD }';
  if (!enterprise) return isOpen ? lines : [...lines, password];
  const { method = 'peap', identity = 'USER', anonymousIdentity, domain = 'SERVER', phase2 } = enterprise;
  const proof = method === 'tls' ? { clientCertificate: 'client.p12' } : { phase2: phase2?.toLowerCase() };
  const server = { domain: domain.replaceAll('*.', ''), caCertificate: 'ca.pem' };
  const section = yamlLines({ method, identity, anonymousIdentity, ...proof, ...server }, '  ');
  return [...lines, ...(method === 'tls' ? [] : [password]), 'enterprise:', ...section];
}

/** A signed .mobileconfig is not text, but holds its XML as it is. */
async function embeddedText(path: string): Promise<string> {
  const found = await stat(path).catch(() => undefined);
  return found?.isFile() && found.size <= MAX_BYTES ? readFile(path, 'utf8').catch(() => '') : '';
}

/** The refusal for a file that could not be read as a profile, if it is another program's. */
export async function unreadFormat(path: string, decoded: string | undefined): Promise<NuskitError | undefined> {
  const text = decoded ?? (await embeddedText(path));
  const [, name, factsOf] = FORMATS.find(([mark]) => mark.test(text)) ?? [];
  if (name === undefined || !factsOf) return undefined;
  const { network, settings = {}, sshKeys = [] } = factsOf(text, basename(path));
  const found = [
    ...(network ? networkLines(network) : []),
    ...yamlLines(settings),
    ...(sshKeys.length > 0 ? ['sshKeys:', ...sshKeys.map((key) => `  - ${key}`)] : []),
  ];
  const lines = found.length > 0 ? found : networkLines({ ssid: undefined });
  const steps = [
    'Give the new file to --profile.',
    lines.some((line) => line.startsWith('password')) && 'Put the password in the environment variable WIFI_PASSWORD.',
    network?.enterprise && "Save the network's CA certificate as ca.pem, or leave that line out if the CA is public.",
  ];
  const heading = `${printable(path)} is ${name}, which nuskit does not read. Write a profile like this instead:`;
  // The error's code is printed after the last line, which must therefore be no part of the draft.
  const ending = 'Check it against the file, which may hold more.';
  return invalidInput(
    [heading, ...lines.map((line) => `  ${line}`), ending].join('\n'),
    steps.filter(Boolean).join(' '),
  );
}
