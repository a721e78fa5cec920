import { holdsSeveralSshKeys, invalidInput, isSshPublicKey, type NuskitError } from '@nuskit/protocol';

const USE_PUB = 'Use a .pub file, such as ~/.ssh/id_ed25519.pub.';
/** RFC 4716, which PuTTYgen's "Save public key" writes. */
const [SSH2_BEGIN, SSH2_END] = [/^-+ ?BEGIN SSH2 PUBLIC KEY ?-+$/, /^-+ ?END SSH2 PUBLIC KEY ?-+$/];
/** A key of 16,384 bits, wrapped at 64 columns. */
const MAX_WRAPPED_LINES = 48;

/** Why a line is no key that a device takes. The first that matches counts. */
const FAULTS: readonly (readonly [RegExp, string, string])[] = [
  [/^-+BEGIN (RSA )?PUBLIC KEY/, 'starts a key in PEM', 'Convert it with `ssh-keygen -i -m PKCS8 -f FILE`.'],
  [/^ssh-dss /, 'is a DSA key, which OpenSSH no longer takes', 'Make a new key with `ssh-keygen -t ed25519`.'],
  [/^\S+-cert-v01@/, 'is an SSH certificate', 'Use the .pub file that has no -cert in its name.'],
  [/[\p{Cc}\p{Zl}\p{Zp}]/u, 'holds a control character or a line separator', "Remove it from the key's comment."],
  [/^(ssh|ecdsa|sk)-/, 'is not a whole public key', 'Copy the key again.'],
  [/ (ssh|ecdsa|sk)-\S+ AAAA/, 'has options or a host before the key', "Remove what stands before the key's type."],
];

/** The public keys in a text, each as one line of `authorized_keys`. The errors call the text "It". */
export function parseSshKeys(text: string): string[] {
  if (/PRIVATE KEY|^PuTTY-User-Key-File/m.test(text)) {
    const hint = text.includes('PuTTY-User') ? 'In PuTTYgen, load it and choose "Save public key".' : USE_PUB;
    throw invalidInput('It is a private key, which must not leave this computer.', hint);
  }
  const lines = text.split(/\r{0,2}\n|\r/).map((line) => line.replace(/[\t\u00a0]/g, ' ').trim());
  const keys: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] ?? '';
    if (line === '' || line.startsWith('#')) continue;
    const following = lines.slice(at + 1, at + 2 * MAX_WRAPPED_LINES);
    const { key, extraLines } = SSH2_BEGIN.test(line) ? fromSsh2(following) : unwrapped(line, following);
    if (!isSshPublicKey(key)) throw fault(key, at + 1);
    keys.push(key);
    at += extraLines;
  }
  if (keys.length > 0) return keys;
  throw invalidInput('It holds no key.', USE_PUB);
}

function fault(line: string, number: number): NuskitError {
  if (holdsSeveralSshKeys(line))
    return invalidInput(`Its line ${number} holds several keys.`, 'Give each key a line of its own.');
  const [, what = 'is not a public key', hint = USE_PUB] = FAULTS.find(([pattern]) => pattern.test(line)) ?? [];
  return invalidInput(`Its line ${number} ${what}.`, hint);
}

/** Mail and terminals break a long key over several lines. The lengths inside the key tell where it ends. */
function unwrapped(first: string, following: readonly string[]): { key: string; extraLines: number } {
  let key = first;
  for (const [extraLines, next] of [...following, ''].entries()) {
    if (isSshPublicKey(key)) return { key, extraLines };
    if (!/^\S+( \S+)?$/.test(key) || !/^[A-Za-z0-9+/=]+( |$)/.test(next)) break;
    key += key.includes(' ') ? next : ` ${next}`;
  }
  return { key: first, extraLines: 0 };
}

function fromSsh2(following: readonly string[]): { key: string; extraLines: number } {
  const end = following.findIndex((line) => SSH2_END.test(line));
  // A header goes on in the next line after a backslash.
  const lines = following.slice(0, Math.max(end, 0)).join('\n').replaceAll('\\\n', '').split('\n');
  const base64 = lines.filter((line) => !line.includes(':')).join('');
  const comment = lines.map((line) => /^comment: *"?(.*?)"?$/i.exec(line)?.[1]).find(Boolean);
  const blob = Buffer.from(base64, 'base64');
  const type = blob.toString('latin1', 4, 4 + (blob[3] ?? 0)) || 'ssh-';
  return { key: [type, base64, comment].filter(Boolean).join(' '), extraLines: end + 1 };
}
