import { hasCode, invalidInput, quoted, quotedSsid, sameBytes, ssidText, utf8 } from '@nuskit/protocol';
import type { NuskitError, ResultOf, WifiSettings } from '@nuskit/protocol';
import type { Device } from '../../agent/device.ts';
import { applyPlan } from '../join-wifi.ts';
import { straighten, type JoinCommand } from './command-line.ts';

type Say = (...lines: string[]) => void;

/** The usual hints name options of `nuskit`, which someone with a phone does not have. */
const HINTS: Readonly<Record<string, string>> = {
  'password-required': 'Type it after the name.',
  'security-mismatch': 'Type scan to see its security. 802.1X needs the nuskit command or its web page.',
};

/** What the console can do for someone who has given its code. */
export class WifiCommands {
  readonly #device: Device;
  readonly #say: Say;
  #listed: Uint8Array[] = [];

  constructor(device: Device, say: Say) {
    this.#device = device;
    this.#say = say;
  }

  async scan(signal: AbortSignal): Promise<void> {
    this.#say('Scanning...');
    const networks = await this.#device.networks(signal);
    this.#listed = networks.map(({ ssid }) => ssid);
    this.#say(
      ...networks.map(({ ssid, security, signal: dbm }, at) => `#${at + 1} ${quotedSsid(ssid)} ${security} ${dbm} dBm`),
      `${networks.length} ${networks.length === 1 ? 'network' : 'networks'} in range.`,
    );
  }

  async status(): Promise<void> {
    const { wifi, hostname } = await this.#device.status();
    this.#say(...wifiLines(wifi), `Hostname: ${hostname}`);
  }

  /** Goes on to its end if the link drops, which joining often causes. */
  async join({ network, password, hidden }: JoinCommand): Promise<void> {
    const ssid = await this.#ssidOf(network);
    const wifi = { ssid, ...(hidden && { hidden }) };
    // Smart punctuation is far more likely the phone's doing than part of the password.
    const plain = password === undefined ? undefined : straighten(password);
    const joined = await this.#apply({ ...wifi, password: plain }).catch((error: unknown) => {
      if (plain === password || !hasCode(error, 'wrong-password')) throw error;
      this.#say('That failed with plain quotes and dashes. Trying the password as typed.');
      return this.#apply({ ...wifi, password });
    });
    this.#say(...wifiLines(joined.wifi), 'Saved.');
  }

  #apply(wifi: WifiSettings): Promise<ResultOf<'provision'>> {
    return applyPlan(this.#device, { wifi }, { report: ({ message }) => this.#say(`${message}...`) });
  }

  async #ssidOf(network: string | number): Promise<Uint8Array> {
    if (typeof network === 'number') {
      const listed = this.#listed[network - 1];
      if (listed) return listed;
      throw invalidInput('The last scan has no network of that number.', 'Type scan, or put the name in quotes.');
    }
    const typed = utf8(network);
    if (!/['"]|--|\.\.\./.test(straighten(network))) return typed;
    // A phone may curl the apostrophe that the name has straight, and a keyboard the other way round.
    const alike = (await this.#device.networks())
      .map(({ ssid }) => ssid)
      .filter((ssid) => straighten(ssidText(ssid)) === straighten(network));
    const [first] = alike;
    return first && alike.every((ssid) => sameBytes(ssid, first)) ? first : typed;
  }
}

function wifiLines({ connected, ssid, addresses, connectivity }: ResultOf<'status'>['wifi']): string[] {
  if (!connected || !ssid) return ['Not connected to Wi-Fi.'];
  return [
    `Connected to ${quotedSsid(ssid)}.`,
    ...addresses.map((address) => `Address: ${address}`),
    ...(connectivity === 'portal' ? ['The network needs a sign-in on a web page.'] : []),
  ];
}

export function failureLines({ code, message, hint, details }: NuskitError): string[] {
  if (code !== 'network-not-found') return [`Error: ${message} [${code}]`, HINTS[code] ?? hint];
  // The usual message repeats the name, which may be a password typed in the wrong place.
  const suggestions = (details?.suggestions ?? []) as string[];
  return [
    `Error: The device cannot see that network. [${code}]`,
    suggestions.length > 0
      ? `Did you mean ${suggestions.map(quoted).join(' or ')}?`
      : 'Type scan to list them. If it hides its name, type hidden in place of wifi.',
  ];
}
