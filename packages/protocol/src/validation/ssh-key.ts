import type { Finding } from './problem.ts';

const MAX_KEYS = 32;
const KEY_LINE =
  /^(ssh-(?:ed25519|rsa)|ecdsa-sha2-nistp(?:256|384|521)|sk-(?:ssh-ed25519|ecdsa-sha2-nistp256)@openssh\.com) +([A-Za-z0-9+/]+={0,2})(?: [^\p{Cc}\p{Zl}\p{Zp}]*)?$/u;

/** `cat a.pub b.pub` joins two keys if the first file has no final newline. sshd takes the second for a comment. */
export function holdsSeveralSshKeys(line: string): boolean {
  return line.split(/\sAAAA[A-Za-z0-9+/]{16}/, 3).length > 2;
}

/**
 * Whether `line` is one whole public key. Options such as `command=` are refused, since sshd would run them.
 * So is a comment with U+2028 or U+2029, where some programs would start a new line.
 * The blob is a list of length-prefixed fields, the first of which repeats the type: walking it finds a cut-off paste.
 */
export function isSshPublicKey(line: string): boolean {
  const [, type, base64] = KEY_LINE.exec(line) ?? [];
  if (base64 === undefined || base64.length % 4 !== 0 || line.length > 8192 || holdsSeveralSshKeys(line)) return false;
  const blob = atob(base64);
  const fields: string[] = [];
  let at = 0;
  while (at + 4 <= blob.length) {
    const length = [0, 1, 2, 3].reduce((sum, index) => sum * 256 + blob.charCodeAt(at + index), 0);
    fields.push(blob.slice(at + 4, (at += 4 + length)));
  }
  return at === blob.length && fields.length >= (type === 'ssh-ed25519' ? 2 : 3) && fields[0] === type;
}

export function sshKeyProblems(keys: string[]): Finding[] {
  if (keys.length > MAX_KEYS) return [{ message: `There are over ${MAX_KEYS} SSH keys.`, hint: 'Give fewer.' }];
  return keys.flatMap((key, index) => {
    if (isSshPublicKey(key)) return [];
    if (holdsSeveralSshKeys(key)) {
      return {
        field: `${index}`,
        message: `SSH key ${index + 1} holds several keys.`,
        hint: 'Give each key a line of its own.',
      };
    }
    // The text is not repeated, since it may be the private key.
    const message = `SSH key ${index + 1} is ${key.includes('PRIVATE KEY') ? 'a private key' : 'not a whole public key'}.`;
    return { field: `${index}`, message, hint: 'Use the one line of a .pub file, such as id_ed25519.pub.' };
  });
}
