// A private key that stays on the device. No error here repeats the file's content, or an error of OpenSSL.
import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { errnoOf, invalidInput, quoted, type NuskitError } from '@nuskit/protocol';
import { fileRefused } from './destination.ts';
import type { KeyChecks } from './inbox.ts';
import { openForReading, readFailure } from './reading.ts';

const MAX_BYTES = 48 * 1024;
/** Node opens a key in one call, which blocks the whole agent. */
const MAX_ROUNDS = 2_000_000;
const PEM_KEY = /-----BEGIN ([A-Z ]*PRIVATE KEY)-----([^]*?)-----END \1-----/;
const [INTEGER, OCTET_STRING, SEQUENCE] = [0x02, 0x04, 0x30];

/** Gives the key as it is stored, encrypted or not, without anything else that a PEM file holds. */
export async function readKey(name: string, folders: readonly string[], checks: KeyChecks): Promise<Uint8Array> {
  const { handle, path } = await openForReading(name, folders);
  const content = await buffer(handle.createReadStream({ end: MAX_BYTES })).catch((error: unknown) => {
    throw readFailure(path, error);
  });
  const refusal = (fault: string, hint: string): NuskitError =>
    fileRefused(`The device's file ${quoted(path)} ${fault}.`, hint);
  if (content.length > MAX_BYTES) throw refusal('is over the limit of 48 KiB for a key', 'Check the name.');

  const [pem, , body = ''] = PEM_KEY.exec(content.toString('latin1')) ?? [];
  const stored = pem === undefined ? content : Buffer.from(`${pem}\n`, 'latin1');
  const rounds = roundsOf(pem === undefined ? content : Buffer.from(body, 'base64'));
  if (rounds !== undefined && rounds > MAX_ROUNDS) {
    throw refusal('is encrypted with over 2,000,000 rounds of hashing', 'Encrypt the key again with fewer.');
  }
  const opened = openKey(stored, pem !== undefined, checks.privateKeyPassword ?? '');
  if (typeof opened === 'string') {
    if (rounds === undefined && !body.includes('DEK-Info:')) {
      throw refusal('holds no private key', 'Name a key in PEM or DER form, as `openssl genpkey` makes.');
    }
    if (!checks.privateKeyPassword) throw refusal('is an encrypted key', 'Give its password as privateKeyPassword.');
    throw opened === 'old-cipher'
      ? refusal('is encrypted with a cipher that is too old', 'Encrypt the key again with AES.')
      : refusal('does not open with this password', 'Check privateKeyPassword.');
  }
  if (!fits(opened, checks.clientCertificate)) {
    throw refusal(
      'is not the key of the client certificate',
      "Give the certificate that was issued for this device's key, ahead of any others in its file.",
    );
  }
  return new Uint8Array(stored);
}

function openKey(key: Buffer, isPem: boolean, passphrase: string): KeyObject | 'old-cipher' | 'failed' {
  for (const type of isPem ? [undefined] : (['pkcs8', 'pkcs1', 'sec1'] as const)) {
    try {
      return createPrivateKey({ key, format: isPem ? 'pem' : 'der', type, passphrase });
    } catch (error) {
      if (errnoOf(error) === 'ERR_OSSL_EVP_UNSUPPORTED') return 'old-cipher';
    }
  }
  return 'failed';
}

function fits(key: KeyObject, certificate: Uint8Array | undefined): boolean {
  try {
    return new X509Certificate(certificate ?? '').checkPrivateKey(key);
  } catch {
    throw invalidInput('The device cannot read the client certificate.', 'Check that it is the right file.');
  }
}

/** For an encrypted PKCS#8 key, the largest number among its cipher's parameters, which is the count of rounds. */
function roundsOf(der: Buffer): number | undefined {
  const [algorithm, data] = elementsOf(elementsOf(der)[0]?.value);
  if (algorithm?.tag !== SEQUENCE || data?.tag !== OCTET_STRING) return undefined;
  let largest = 0;
  const elements = [algorithm];
  for (const { tag, value } of elements) {
    if (tag === SEQUENCE) elements.push(...elementsOf(value));
    if (tag === INTEGER) largest = Math.max(largest, numberOf(value));
  }
  return largest;
}

/** The DER elements that stand one after another in `der`. */
function elementsOf(der: Buffer = Buffer.alloc(0)): { tag: number; value: Buffer }[] {
  const elements = [];
  for (let at = 0; at + 2 <= der.length;) {
    const [tag, first] = [der.readUInt8(at), der.readUInt8(at + 1)];
    const start = at + 2 + (first < 0x80 ? 0 : first - 0x80);
    at = start + (first < 0x80 ? first : numberOf(der.subarray(at + 2, start)));
    elements.push({ tag, value: der.subarray(start, at) });
  }
  return elements;
}

function numberOf(bigEndian: Buffer): number {
  return bigEndian.reduce((sum, byte) => sum * 256 + byte, 0);
}
