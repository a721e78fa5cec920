import { secureRandom, type Random } from '../primitives/bytes.ts';
import { invalidInput } from '../primitives/errors.ts';

const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const FORM = 'A setup code is 8 to 32 letters and digits, shown as XXXX-XXXX. There is no U in it.';
const SEQUENCES = [ALPHABET, '1234567890', 'ABCDEFGH1JK1MN0PQRSTVWXYZ', 'QWERTY', 'ASDFGHJK1', 'ZXCVBNM'];
const WORDS = /^(PASSW0RD|PASSC0DE|RASPBERRY|CHANGEME|1ETME1N|ADM1N)\d*$/;

/** Reads a setup code as people type it. Case, spaces, hyphens, O for 0 and I or L for 1 make no difference. */
export function normaliseSetupCode(typed: string): string {
  const code = typed
    .normalize('NFKC')
    .replace(/[\s\p{Pd}\u2212]/gu, '')
    .toUpperCase()
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1');
  // The messages never repeat the code, since it may be the right one but for a slip.
  if (/[^0-9A-HJKMNP-TV-Z]/.test(code)) throw invalidInput('The setup code has a character that no code has.', FORM);
  if (code.length < 8 || code.length > 32) throw invalidInput(`The setup code has ${code.length} characters.`, FORM);
  return code;
}

/** Like `normaliseSetupCode`, for a code that a device is to use: one that a stranger would try first is refused. */
export function checkNewSetupCode(typed: string): string {
  const code = normaliseSetupCode(typed);
  if (!isTrivial(code)) return code;
  throw invalidInput('That setup code is too easy to guess.', 'Use a random one: `nuskit-agent code --new` makes one.');
}

/** A random code of 40 bits. */
export function generateSetupCode(random: Random = secureRandom): string {
  for (;;) {
    const code = Array.from(random(8), (byte) => ALPHABET.charAt(byte % 32)).join('');
    if (!isTrivial(code)) return code;
  }
}

/** Groups a code in fours, as labels show it. */
export function formatSetupCode(code: string): string {
  return code.replace(/(.{4})(?=.)/g, '$1-');
}

function isTrivial(code: string): boolean {
  const backwards = Array.from(code).reverse().join('');
  return (
    new Set(code).size <= 2 ||
    /^(.{1,4})\1+$/.test(code) ||
    WORDS.test(code) ||
    SEQUENCES.some((sequence) => [code, backwards].some((run) => sequence.repeat(7).includes(run)))
  );
}
