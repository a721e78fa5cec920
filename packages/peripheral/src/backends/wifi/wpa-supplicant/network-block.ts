// A network block of wpa_supplicant.conf, as D-Bus carries it. The supplicant quotes a string without escaping it, so
// whatever can be sent as bytes is: those it stores as hex.
import { variant, type Variant, type Variants } from '@nuskit/dbus';
import { fromHex, isRawKey, utf8, type EnterpriseSettings } from '@nuskit/protocol';
import type { ResolvedNetwork } from '../backend.ts';
import type { CertificateFiles } from '../linux/certificates.ts';
import type { DaemonProfile } from '../linux/driver.ts';
import { storageFailed } from '../linux/failures.ts';
import { securityOf } from '../linux/link.ts';
import { isProfileId } from '../linux/profile-id.ts';
import { wpa2Key } from '../linux/wpa2-key.ts';
import { unmarked } from './paused-networks.ts';

/** Above any real priority. It makes the supplicant prefer the trial, and marks the trial as one. */
export const TRIAL_PRIORITY = 1_000_000_000;

const SYSTEM_CERTIFICATES = '/etc/ssl/certs';
const ManagementFrameProtection = { optional: variant('i', 1), required: variant('i', 2) };

function bytes(text: string | undefined): Variant | undefined {
  return variant('ay', text === undefined ? undefined : utf8(text));
}

interface BlockFacts {
  id: string;
  certificates: CertificateFiles;
  /** Lets `wpa2-wpa3` use WPA3 too. A network that has not been seen may offer nothing else. */
  eitherWpa: boolean;
}

export function networkBlock(network: ResolvedNetwork, { id, certificates, eitherWpa }: BlockFacts): Variants {
  const block: Variants = {
    id_str: variant('s', id),
    ssid: variant('ay', network.ssid),
    scan_ssid: variant('i', network.hidden ? 1 : 0),
    priority: variant('i', network.priority ?? 0),
    ...securityFields(network, eitherWpa),
    ...(network.enterprise && enterpriseFields(network.enterprise, network.password, certificates)),
  };
  for (const [name, field] of Object.entries(block)) {
    // Bytes are saved in quotes if they are all plain ASCII, and otherwise in hex, which is safe.
    const text = name !== 'psk' && field?.value instanceof Uint8Array ? String.fromCharCode(...field.value) : '';
    if (/^[ -~]*$/.test(text) && isCutAtReload(text)) {
      const why = `wpa_supplicant would read the # that follows a " in its ${name} as a comment.`;
      throw storageFailed(why, 'Use a value without one of the two, or put NetworkManager on the device.');
    }
  }
  return block;
}

/** The supplicant saves text in quotes with no escapes, and reads a # outside a pair of quotes as a comment. */
function isCutAtReload(text: string): boolean {
  return text.split('"').some((part, index) => index % 2 === 1 && part.includes('#'));
}

function securityFields({ ssid, security, password = '' }: ResolvedNetwork, eitherWpa: boolean): Variants {
  const { optional, required } = ManagementFrameProtection;
  switch (security) {
    case 'owe':
      return { key_mgmt: variant('s', 'OWE'), ieee80211w: required };
    case 'enterprise':
      return { key_mgmt: variant('s', 'WPA-EAP WPA-EAP-SHA256'), ieee80211w: optional };
    case 'wpa3':
      return { key_mgmt: variant('s', 'SAE'), ieee80211w: required, sae_password: bytes(password) };
    // A mixed network that is in range is joined by WPA2, since some Raspberry Pi firmware offers WPA3 and fails at it.
    case 'wpa2':
    case 'wpa2-wpa3': {
      const rawKey = isRawKey(password) || isCutAtReload(password) ? fromHex(wpa2Key(password, ssid)) : undefined;
      const psk = rawKey ? variant('ay', rawKey) : variant('s', password);
      const sae = eitherWpa && security === 'wpa2-wpa3' && !rawKey ? ' SAE' : '';
      return { key_mgmt: variant('s', `WPA-PSK WPA-PSK-SHA256${sae}`), ieee80211w: optional, psk };
    }
    default:
      return { key_mgmt: variant('s', 'NONE') };
  }
}

function enterpriseFields(
  settings: EnterpriseSettings,
  password: string | undefined,
  files: CertificateFiles,
): Variants {
  const { method, phase2 = 'mschapv2' } = settings;
  return {
    eap: variant('s', method.toUpperCase()),
    identity: bytes(settings.identity),
    anonymous_identity: bytes(settings.anonymousIdentity),
    ...(!settings.insecureSkipServerVerification && {
      ca_cert: bytes(files.caCertificate),
      ca_path: bytes(files.caCertificate ? undefined : SYSTEM_CERTIFICATES),
      domain_suffix_match: bytes(settings.domain),
    }),
    ...(method === 'tls'
      ? {
          client_cert: bytes(files.clientCertificate),
          private_key: bytes(files.privateKey),
          private_key_passwd: bytes(settings.privateKeyPassword),
        }
      : {
          password: bytes(password),
          phase2: bytes(`${method === 'ttls' && phase2 === 'gtc' ? 'autheap' : 'auth'}=${phase2.toUpperCase()}`),
        }),
  };
}

/** A field's value is in quotes if it is plain ASCII, and otherwise in hex. */
function fieldBytes(value = ''): Uint8Array {
  return /^([0-9a-f]{2})*$/i.test(value) ? fromHex(value) : utf8(value.slice(1, -1));
}

/** Nothing for a block that makes a hotspot or a mesh. */
export function profileOf(path: string, fields: Partial<Record<string, string>>): DaemonProfile | undefined {
  if ((fields['mode'] ?? '0') !== '0') return undefined;
  const id = fields['id_str']?.slice(1, -1) ?? '';
  const managed = isProfileId(id);
  const priority = unmarked(Number(fields['priority'] ?? 0));
  return {
    path,
    id: managed ? id : undefined,
    managed,
    trial: managed && priority === TRIAL_PRIORITY,
    ssid: fieldBytes(fields['ssid']),
    security: securityOf(fields['key_mgmt']?.split(' ') ?? []) ?? 'open',
    hidden: fields['scan_ssid'] === '1',
    priority,
  };
}
