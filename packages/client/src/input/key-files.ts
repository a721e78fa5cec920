// Certificates and SSH keys that a profile or an option names by path.
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { decodeText, unreadable } from '@nuskit/command';
import { invalidInput, printable, utf8 } from '@nuskit/protocol';

/** They must fit one message with the rest of the setup. */
const MAX_BYTES = 48 * 1024;
const DER_SEQUENCE = 0x30;

function readSmallFile(typed: string, folder: string): Uint8Array {
  // The content, pasted where its path belongs, may be a private key.
  if (/\n|-----/.test(typed)) throw invalidInput('A path is needed here, not the content.', 'Save it to a file.');
  const path = resolve(folder, typed.replace(/^~(?=[/\\])/, homedir));
  try {
    const found = statSync(path);
    if (found.isFile() && found.size <= MAX_BYTES) return new Uint8Array(readFileSync(path));
  } catch (error) {
    throw unreadable(path, error);
  }
  throw invalidInput(`${printable(path)} is not a file of at most 48 KiB.`, 'Give only the certificate or key needed.');
}

/** DER as it is, or PEM as plain ASCII, however an editor saved it. */
export function readCertificateFile(path: string, folder = '.'): Uint8Array {
  const bytes = readSmallFile(path, folder);
  if (bytes[0] === DER_SEQUENCE) return bytes;
  const blocks = decodeText(bytes, path).text.match(/-----BEGIN ([A-Z0-9 ]+)-----[^]*?-----END \1-----/g);
  if (!blocks) throw invalidInput(`${printable(path)} is neither PEM nor DER.`, 'Check that it is the right file.');
  return utf8(`${blocks.join('\n').replace(/[ \t]*\r+\n?|[ \t]+\n/g, '\n')}\n`);
}

/** The keys in a `.pub` or `authorized_keys` file. */
export function readSshKeyFile(path: string, folder = '.'): string[] {
  const { text } = decodeText(readSmallFile(path, folder), path);
  if (text.includes('PRIVATE KEY')) {
    throw invalidInput(
      `${printable(path)} is a private key, which must not leave this computer.`,
      'Use the .pub file.',
    );
  }
  const keys = text.split(/[\r\n]+/).map((line) => line.trim().replaceAll('\t', ' '));
  const found = keys.filter((line) => line !== '' && !line.startsWith('#'));
  if (found.length > 0) return found;
  throw invalidInput(`${printable(path)} holds no key.`, 'Use a .pub file, such as ~/.ssh/id_ed25519.pub.');
}
