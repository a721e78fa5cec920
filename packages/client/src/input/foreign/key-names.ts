// Hints name a profile's keys. The user of another program's file needs the key that that format has.
import type { Foreign } from './translate.ts';

type Format = Foreign['format'];

const SKIP_OPTION = '--insecure-skip-server-verification';
const NAMES: Readonly<Record<string, Readonly<Record<Format, string>>>> = {
  domain: {
    wpa_supplicant: 'domain_suffix_match',
    NetworkManager: 'domain-suffix-match under [802-1x]',
    netplan: '802-1x.domain-suffix-match under networkmanager.passthrough',
  },
  caCertificate: { wpa_supplicant: 'ca_cert', NetworkManager: 'ca-cert', netplan: 'ca-certificate' },
  clientCertificate: { wpa_supplicant: 'client_cert', NetworkManager: 'client-cert', netplan: 'client-certificate' },
  privateKey: { wpa_supplicant: 'private_key', NetworkManager: 'private-key', netplan: 'client-key' },
  privateKeyPassword: {
    wpa_supplicant: 'private_key_passwd',
    NetworkManager: 'private-key-password',
    netplan: 'client-key-password',
  },
  insecureSkipServerVerification: { wpa_supplicant: SKIP_OPTION, NetworkManager: SKIP_OPTION, netplan: SKIP_OPTION },
};
/** "domain" is also an ordinary word, so it counts only where a hint means the key. */
const KEY = /`domain`|(?<=certificate or )domain|(?<= )(\w+Certificate|privateKey\w*|insecureSkip\w+)(?=[ ,]|\.( |$))/g;

export function withKeysOf(format: Format, text: string): string {
  return text.replace(KEY, (key) => NAMES[key.replaceAll('`', '')]?.[format] ?? key);
}
