// Turns the files of an 802.1X network into what a device is sent: certificates and a key that are known to fit.
import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { rootCertificates } from 'node:tls';
import {
  errnoOf,
  hasCode,
  invalidInput,
  isOnDevice,
  namesServer,
  NuskitError,
  type EnterpriseSetup,
  type PlanWarning,
} from '@nuskit/protocol';
import { childAt, parseAsn1 } from './asn1.ts';
import { openPkcs12, openPkcs7, wrongPassword } from './bundles.ts';
import { isDer, needsPassword, partsOf, toPem, type Part } from './parts.ts';
import { PasswordCipher } from './password-cipher.ts';

type Field = 'caCertificate' | 'clientCertificate' | 'privateKey';
type Identity = Pick<EnterpriseSetup, 'clientCertificate' | 'privateKey' | 'privateKeyPassword'>;
type Certificate = Part & { readonly x509: X509Certificate };

interface Contents {
  readonly certificates: Certificate[];
  readonly keys: Part[];
  readonly isPkcs12: boolean;
  /** A file with one certificate or one key goes to the device as it is. */
  readonly asItIs: Uint8Array | undefined;
}

/** The rows of a fleet share their files, and to open one can take a second. */
function remembered<Rest extends unknown[], Result>(
  work: (file: Uint8Array, ...rest: Rest) => Result,
): (file: Uint8Array, ...rest: Rest) => Result {
  const known = new WeakMap<Uint8Array, { rest: Rest; give: () => Result }>();
  return (file, ...rest) => {
    const last = known.get(file);
    if (last?.rest.every((value, at) => value === rest[at])) return last.give();
    try {
      const result = work(file, ...rest);
      known.set(file, { rest, give: () => result });
      return result;
    } catch (error) {
      const give = (): never => {
        throw error;
      };
      known.set(file, { rest, give });
      return give();
    }
  };
}

/** Says which setting an error of `work` is about, also in `details.field`. */
function about<T>(field: Field, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!hasCode(error, 'invalid-input')) throw error;
    const message = `The file given as ${field} cannot be used. ${error.message}`;
    throw new NuskitError('invalid-input', message, error.hint, { details: { field } });
  }
}

function refuse(field: Field, message: string, hint: string): never {
  return about(field, () => {
    throw invalidInput(message, hint);
  });
}

const contentsOf = remembered((file, password: string | undefined): Contents => {
  const outer = partsOf(file);
  const bundles = outer.filter(({ kind }) => kind === 'pkcs12');
  if (bundles.length > 1) throw invalidInput('It holds several PKCS#12 bundles.', 'Keep one.');
  const parts = outer.flatMap((part) => {
    if (part.kind === 'pkcs12') return openPkcs12(part.der, password);
    return part.kind === 'pkcs7' ? openPkcs7(part.der) : [part];
  });
  return {
    certificates: parts
      .filter(({ kind }) => kind === 'certificate')
      .map((part) => ({ ...part, x509: new X509Certificate(part.der) })),
    keys: parts.filter(({ kind }) => kind === 'key'),
    isPkcs12: bundles.length > 0,
    asItIs: isDer(file) && parts.length === 1 && parts[0] === outer[0] ? file : undefined,
  };
});

/** Gives nothing for a cipher so old that Node has dropped it. The device may still know it. */
function openKey(key: Part, password: string | undefined): KeyObject | undefined {
  const isEncrypted = needsPassword(key);
  if (isEncrypted && !password) throw wrongPassword('encrypted key', password);
  try {
    if (isEncrypted && key.dekInfo === undefined) new PasswordCipher('').allow(childAt(parseAsn1(key.der), 0));
    return createPrivateKey({ key: Buffer.from(toPem([key])), passphrase: password ?? '' });
  } catch (error) {
    if (hasCode(error, 'invalid-input')) throw error;
    if (!isEncrypted) throw invalidInput('Its private key is damaged.', 'Get the file again.');
    if (errnoOf(error) === 'ERR_OSSL_EVP_UNSUPPORTED') return undefined;
    throw wrongPassword('encrypted key', password);
  }
}

function expiry(field: Field, certificates: readonly Certificate[]): PlanWarning[] {
  const name = field === 'caCertificate' ? 'CA certificate' : 'client certificate';
  const end = Math.max(...certificates.map(({ x509 }) => Date.parse(x509.validTo)));
  if (!(end < Date.now())) return [];
  const message = `The ${name} expired on ${new Date(end).toISOString().slice(0, 10)}, so the join will probably fail.`;
  return [{ field, code: 'certificate-expired', message, hint: 'Ask whoever runs the network for a new one.' }];
}

const openAuthority = remembered((file, password: string | undefined) => {
  const { certificates, keys, isPkcs12, asItIs } = about('caCertificate', () => contentsOf(file, password));
  // A file with a key is a device's own, and only the authorities in it can vouch for a server.
  const trusted = keys.length > 0 ? certificates.filter(({ x509 }) => x509.ca) : certificates;
  if (trusted.length === 0) {
    const held = keys.length > 0 ? 'a private key, and no' : 'no';
    const message = `${isPkcs12 ? 'It is a PKCS#12 bundle that' : 'It'} holds ${held} CA certificate.`;
    refuse('caCertificate', message, 'Ask whoever runs the network for the certificate of its CA.');
  }
  return { file: asItIs ?? toPem(trusted), trusted, warnings: expiry('caCertificate', trusted) };
});

let publicRoots: X509Certificate[] | undefined;

/** By its key, so that a root counts in its cross-signed form too. */
const holdsPublicRoot = remembered((file, password: string | undefined) => {
  const roots = (publicRoots ??= rootCertificates.map((pem) => new X509Certificate(pem)));
  return openAuthority(file, password).trusted.some(({ x509 }) =>
    roots.some((root) => root.subject === x509.subject && root.publicKey.equals(x509.publicKey)),
  );
});

/** Either file may hold the certificate and the key both. */
const openIdentity = remembered((file, keyFile: Uint8Array | undefined, password: string | undefined, field: Field) => {
  const keyField = keyFile ? 'privateKey' : field;
  const own = about(field, () => contentsOf(file, password));
  const withKey = keyFile ? about(keyField, () => contentsOf(keyFile, password)) : own;
  const [key, another] = withKey.keys;
  if (own.certificates.length === 0 && field === 'clientCertificate') {
    refuse(field, 'It holds no certificate.', 'Check that the certificate and the key are not swapped.');
  }
  if (keyField === 'privateKey' && !key)
    refuse(keyField, 'It holds no private key.', 'Check that it is the right file.');
  if (another) refuse(keyField, 'It holds several private keys.', "Export only the device's own.");

  const opened = key && about(keyField, () => openKey(key, password));
  const leaf = opened
    ? own.certificates.find(({ x509 }) => fits(x509, opened))
    : (own.certificates.find(({ x509 }) => !x509.ca) ?? own.certificates[0]);
  if (!leaf && own.certificates.length > 0) {
    refuse(keyField, 'Its key does not belong to the client certificate.', 'Give the two that were made together.');
  }
  // TLS wants the device's own certificate first, and a bundle has them in any order.
  const chain = leaf && [leaf, ...own.certificates.filter((other) => other !== leaf)];
  const identity: Identity = {
    clientCertificate: chain && (own.asItIs ?? toPem(chain)),
    privateKey: key && (withKey.asItIs ?? toPem([key])),
    privateKeyPassword: withKey.isPkcs12 ? undefined : password,
  };
  return { identity, warnings: leaf ? expiry('clientCertificate', [leaf]) : [] };
});

function fits(certificate: X509Certificate, key: KeyObject): boolean {
  try {
    return certificate.checkPrivateKey(key);
  } catch {
    return false;
  }
}

export function openFiles(settings: EnterpriseSetup, warn: (warning: PlanWarning) => void): EnterpriseSetup {
  const { caCertificate, clientCertificate, privateKey, privateKeyPassword: password } = settings;
  const authority = caCertificate && openAuthority(caCertificate, password);
  if (caCertificate && !namesServer(settings.domain) && holdsPublicRoot(caCertificate, password)) {
    refuse(
      'caCertificate',
      'It holds a public root, which signs for anyone, so without a domain an impostor could collect the credentials.',
      "Give the name in the server's certificate as `domain`, such as radius.example.com.",
    );
  }
  const keyFile = isOnDevice(privateKey) ? undefined : privateKey;
  const own = clientCertificate
    ? openIdentity(clientCertificate, keyFile, password, 'clientCertificate')
    : keyFile && openIdentity(keyFile, undefined, password, 'privateKey');
  if (isOnDevice(privateKey) && own?.identity.privateKey) {
    const hint = 'Give a file with only the certificate, or leave out privateKey.';
    refuse('clientCertificate', 'It holds a private key, but privateKey names one on the device.', hint);
  }
  for (const file of [authority, own]) file?.warnings.forEach(warn);
  // Without a key of the device's own, the password was only that of a bundle of authorities.
  const opened = { ...settings, caCertificate: authority?.file, privateKeyPassword: undefined, ...own?.identity };
  return isOnDevice(privateKey) ? { ...opened, privateKey, privateKeyPassword: password } : opened;
}
