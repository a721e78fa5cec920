import type { Warning } from '../messages/plan.ts';
import { isOnDevice, type EnterpriseSetup, type KeyOnDevice } from '../messages/wifi.ts';
import { quoted } from '../primitives/printable.ts';
import type { Problem } from './problem.ts';

const DER_SEQUENCE = 0x30;
const FILES = [
  ['caCertificate', 'CA certificate', /-----BEGIN CERTIFICATE-----/],
  ['clientCertificate', 'client certificate', /-----BEGIN CERTIFICATE-----/],
  ['privateKey', 'private key', /-----BEGIN [A-Z ]*PRIVATE KEY-----/],
] as const;

/** A common top-level domain, or a country's registry such as `co.uk` or `edu.au`. Anyone can get a name under it. */
const PUBLIC_SUFFIX =
  /^(com|net|org|edu|gov|mil|int|info|biz|app|dev|xyz|[a-z]{2}|(ac|co|com|edu|go|gob|gov|gv|ltd|me|mil|ne|net|or|org|plc|sch)\.[a-z]{2})$/i;

/** Any other single label may be a top-level domain too. With a private CA it can be meant: a server may be just `radius`. */
function isBare(domain: string): boolean {
  return !domain.includes('.');
}

const GIVE_DOMAIN = "Give the name in the server's certificate as `domain`, such as radius.example.com.";

const UNCHECKED: Warning = {
  code: 'server-not-verified',
  message:
    'The 802.1X server is not checked, so anyone who copies the name of the network can collect the credentials.',
  hint: `${GIVE_DOMAIN} Then remove insecureSkipServerVerification.`,
};

const UNNAMED: Warning = {
  code: 'server-not-named',
  message:
    'The 802.1X settings accept any server that the CA has signed. If that CA is public, or signs for others, an impostor can collect the credentials.',
  hint: GIVE_DOMAIN,
};

/** Whether `domain` tells the network's server from one that anyone could get a certificate for. */
export function namesServer(domain: string | undefined): boolean {
  return domain?.split(';').every((one) => !PUBLIC_SUFFIX.test(one) && !isBare(one)) ?? false;
}

export function enterpriseWarning(settings: EnterpriseSetup): Warning | undefined {
  if (settings.insecureSkipServerVerification) return UNCHECKED;
  return namesServer(settings.domain) ? undefined : UNNAMED;
}

export function* enterpriseProblems(settings: EnterpriseSetup): Generator<Problem> {
  const { method, identity, anonymousIdentity, domain, phase2, caCertificate } = settings;
  for (const [field, value] of Object.entries({ identity, anonymousIdentity })) {
    if (value !== undefined && !/^\P{Cc}{1,253}$/u.test(value)) {
      const message = 'An 802.1X identity is 1 to 253 characters, on one line.';
      yield { field, message, hint: 'Give the user name that the network knows.' };
    }
  }
  if (domain !== undefined && !/^(?=.{1,253}$)[\w-]+([.;][\w-]+)*$/.test(domain)) {
    yield { field: 'domain', message: `${quoted(domain)} is not a domain.`, hint: 'Write it like radius.example.com.' };
  } else if (domain?.split(';').some((one) => PUBLIC_SUFFIX.test(one) || (isBare(one) && !caCertificate))) {
    const message = `The domain ${quoted(domain)} verifies nothing: anyone can get a certificate for a name under it.`;
    yield { field: 'domain', message, hint: GIVE_DOMAIN };
  }

  const canVerify = caCertificate !== undefined || domain !== undefined;
  if (canVerify === (settings.insecureSkipServerVerification ?? false)) {
    yield {
      field: 'caCertificate',
      message: canVerify
        ? 'The 802.1X server is both to be verified and not.'
        : 'There is nothing to verify the 802.1X server with, so an impostor could collect the credentials.',
      hint: 'Give either its CA certificate or domain, or insecureSkipServerVerification.',
    };
  }

  if (method === 'peap' && phase2 === 'pap') {
    yield { field: 'phase2', message: 'PEAP cannot carry PAP.', hint: 'Use mschapv2 or gtc, or the method ttls.' };
  }
  for (const [field, name, pemHeader] of FILES) {
    const bytes = settings[field];
    if (isOnDevice(bytes)) {
      yield* keyOnDeviceProblems(bytes, method);
    } else if (!bytes && method === 'tls' && field !== 'caCertificate') {
      yield { field, message: `EAP-TLS needs a ${name}.`, hint: `Give ${field}.` };
    } else if (bytes && bytes[0] !== DER_SEQUENCE && !pemHeader.test(new TextDecoder().decode(bytes))) {
      yield { field, message: `The ${name} is neither PEM nor DER.`, hint: 'Check that it is the right file.' };
    }
  }
}

function* keyOnDeviceProblems({ onDevice }: KeyOnDevice, method: string): Generator<Problem> {
  const field = 'privateKey';
  if (method !== 'tls') {
    yield { field, message: 'A key on the device is only for EAP-TLS.', hint: 'Use the method tls, or leave it out.' };
  }
  // The value is not repeated, since it may be the key itself.
  if (!/^\P{Cc}{1,1024}$/u.test(onDevice) || /-----|(^|\/)\.\.(\/|$)/.test(onDevice)) {
    const message = "onDevice is not the name of a file in the device's folders for files.";
    yield { field, message, hint: 'Write it like keys/wifi.key.' };
  }
}
