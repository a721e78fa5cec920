import { existsSync } from 'node:fs';
import { hasCode, isOnDevice, refuseProblems, type EnterpriseSetup } from '@nuskit/protocol';
import { setupProblems } from '../../../device/setup.ts';
import { needsPassword, partsOf, type Part } from '../../../input/credentials/parts.ts';
import { openCredentials, readCertificateFile } from '../../../input/key-files.ts';
import { splitList } from '../../../input/typed-values.ts';
import type { DeviceSession } from '../../device-session.ts';
import { ask, choose, confirm } from '../../terminal/prompts.ts';

const METHODS: { value: Pick<EnterpriseSetup, 'method' | 'phase2'>; label: string }[] = [
  { value: { method: 'peap' }, label: 'PEAP: a user name and a password (the most common)' },
  { value: { method: 'ttls', phase2: 'pap' }, label: 'TTLS with PAP: a user name and a password' },
  { value: { method: 'ttls' }, label: 'TTLS with MSCHAPv2: a user name and a password' },
  { value: { method: 'tls' }, label: 'TLS: a certificate and a private key' },
];

/** Asks for the 802.1X details of a network, all but the password. `given` is what options say about its server. */
export async function askEnterprise(
  session: DeviceSession,
  given: Partial<EnterpriseSetup> = {},
): Promise<EnterpriseSetup> {
  const method = await choose('This network uses 802.1X. Which method?', METHODS, session.signal);
  const base = { ...given, ...method, identity: '' };
  const identity = await askField(session, base, 'identity', 'The user name (the 802.1X identity)', String);
  let settings: EnterpriseSetup = { ...base, identity };
  if (settings.method === 'tls') settings = await untilUsable(session, settings, askOwnFiles);
  return (given.caCertificate ?? given.domain ?? given.insecureSkipServerVerification)
    ? settings
    : untilUsable(session, settings, askServer);
}

/** Asks until `read` gives a value that is valid for `field`, or none. */
async function askField<Value extends EnterpriseSetup[keyof EnterpriseSetup]>(
  { signal }: DeviceSession,
  settings: EnterpriseSetup,
  field: keyof EnterpriseSetup,
  message: string,
  read: (typed: string) => Value,
): Promise<Value> {
  function check(typed: string): void {
    const value = read(typed.trim());
    if (typeof value !== 'string') return;
    const problems = setupProblems({ ssid: '?', enterprise: { ...settings, [field]: value } });
    refuseProblems(problems.filter((problem) => problem.field === `enterprise.${field}`));
  }
  return read((await ask({ message, signal, check })).trim());
}

/** A file that is dragged into a terminal comes in quotes, or with a backslash before each space. */
function readDropped(typed: string): Uint8Array {
  refuseProblems(typed === '' ? [{ field: '', message: 'A file is needed.', hint: 'Type its path.' }] : []);
  const unquoted = /^(["'])(.*)\1$/.exec(typed)?.[2] ?? typed.replaceAll('\\ ', ' ');
  return readCertificateFile(existsSync(typed) ? typed : unquoted);
}

/** Asks again while the answers do not fit together, as with a key's wrong password. */
async function untilUsable(
  session: DeviceSession,
  settings: EnterpriseSetup,
  askMore: (session: DeviceSession, settings: EnterpriseSetup) => Promise<EnterpriseSetup>,
): Promise<EnterpriseSetup> {
  for (;;) {
    const enterprise = await askMore(session, settings);
    try {
      return (await openCredentials({ enterprise }, session.warnings.add)).enterprise ?? enterprise;
    } catch (error) {
      if (!hasCode(error, 'invalid-input')) throw error;
      session.output.note(`${error.message} ${error.hint}`);
    }
  }
}

async function askOwnFiles(session: DeviceSession, settings: EnterpriseSetup): Promise<EnterpriseSetup> {
  const certificateFile = "The file with the device's certificate, or a .p12 bundle";
  const clientCertificate = await askField(session, settings, 'clientCertificate', certificateFile, readDropped);
  if (isOnDevice(settings.privateKey)) return { ...settings, clientCertificate };
  const keyIn = (file: Uint8Array | undefined): Part | undefined =>
    file && partsOf(file).find(({ kind }) => kind === 'key' || kind === 'pkcs12');
  const privateKey = keyIn(clientCertificate)
    ? undefined
    : await askField(session, settings, 'privateKey', 'The file with its private key', readDropped);

  const key = keyIn(privateKey ?? clientCertificate);
  const isLocked = key && needsPassword(key);
  const question = { message: 'The password of that file', signal: session.signal, check: String, hidden: true };
  const privateKeyPassword = isLocked ? (await ask(question)) || undefined : undefined;
  return { ...settings, clientCertificate, privateKey, privateKeyPassword };
}

async function askServer(session: DeviceSession, settings: EnterpriseSetup): Promise<EnterpriseSetup> {
  const caFile = "The file with the network's CA certificate (Enter if its CA is a public one)";
  const serverName = "The domain of the network's server, such as radius.example.com (Enter if you do not know it)";
  const risk = 'With neither, anyone who copies the name of the network can collect the credentials. Join anyway?';
  for (;;) {
    const caCertificate = await askField(session, settings, 'caCertificate', caFile, (typed) =>
      typed === '' ? undefined : readDropped(typed),
    );
    const withCa = { ...settings, caCertificate };
    const domain = await askField(
      session,
      withCa,
      'domain',
      serverName,
      (typed) => splitList(typed).join(';') || undefined,
    );
    if (caCertificate ?? domain) return { ...withCa, domain };
    if (await confirm(risk, false, session.signal)) return { ...settings, insecureSkipServerVerification: true };
  }
}
