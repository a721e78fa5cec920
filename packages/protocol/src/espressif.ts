// What the agent, the labels and the clients all need to know of the mode for Espressif's phone apps.
import { sha512 } from '@noble/hashes/sha2.js';
import { sameBytes, utf8, type Random } from './primitives/bytes.ts';
import { invalidInput } from './primitives/errors.ts';
import { NUS } from './link/nus.ts';
import { checkNewSetupCode, generateSetupCode } from './session/setup-code.ts';

/** The constants of the mode for Espressif's phone apps. An agent in that mode advertises `service`. */
export const ESPRESSIF = {
  service: '021a9004-0382-4aea-bff4-6b3f1c5adfb4',
  /** Both apps assume this one. */
  username: 'wifiprov',
  /**
   * The apps use the first UUID that they hear, so in this mode the agent advertises Espressif's in place of the
   * Nordic UART Service's. This manufacturer data, under the identifier that no company owns, tells our own clients
   * that it is no ESP32. Service data would not do: BlueZ lists its UUID as a second service, and esp_prov then crashes.
   */
  markCompany: 0xffff,
  mark: 'nuskit',
} as const;

/**
 * The services that an advertisement stands for: those that it lists, and the Nordic UART Service too if it is from an
 * agent in Espressif's mode. UUIDs are in full, and in lower case.
 */
export function servicesOffered(
  listed: readonly string[],
  manufacturerData: Readonly<Record<number, Uint8Array | undefined>>,
): readonly string[] {
  const mark = manufacturerData[ESPRESSIF.markCompany];
  const isAgent = listed.includes(ESPRESSIF.service) && mark !== undefined && sameBytes(mark, utf8(ESPRESSIF.mark));
  return isAgent && !listed.includes(NUS.service) ? [...listed, NUS.service] : listed;
}

/** The inner hash of SRP's x. The apps hash the code exactly as typed. */
export function hashEspressifCode(code: string): Uint8Array {
  return sha512(utf8(`${ESPRESSIF.username}:${code}`));
}

/** `esp_prov` drops a leading zero from that hash and the apps keep it, so such a code cannot work with all three. */
function suitsEveryClient(code: string): boolean {
  return hashEspressifCode(code)[0] !== 0;
}

/** Eight capitals and digits. Show it with no hyphen, since the apps forgive none. */
export function generateEspressifCode(random?: Random): string {
  for (;;) {
    const code = generateSetupCode(random);
    if (suitsEveryClient(code)) return code;
  }
}

/** Reads a code that an owner chose, and gives it as it must be typed into the apps. */
export function checkEspressifCode(typed: string): string {
  const code = checkNewSetupCode(typed);
  if (suitsEveryClient(code)) return code;
  throw invalidInput("Espressif's tools disagree about one code in 256, and this is one of those.", 'Choose another.');
}

/** The text of the QR code that the apps scan. */
export function formatEspressifQr({ name, code }: { name: string; code: string }): string {
  return JSON.stringify({ ver: 'v1', name, username: ESPRESSIF.username, pop: code, transport: 'ble' });
}
