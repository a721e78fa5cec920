// The fields of a simulated network, as a program gives them and as the file of `--simulate` writes them.
import { parseSsidHex, read } from '@nuskit/command';
import { asBytes, fromHex, invalidInput, readOptions, recordArgument, SECURITIES, utf8 } from '@nuskit/protocol';
import type { SimulatedNetwork } from '../backends/wifi/simulated.ts';
import * as form from './option-forms.ts';

export type NetworkEntry = Partial<SimulatedNetwork> & { ssidHex?: Uint8Array };

export const NETWORK_FORMS: form.Forms<NetworkEntry> = {
  ssid: {
    given: ['text or bytes', (value) => (typeof value === 'string' ? value : asBytes(value))],
    written: read.refined(read.text, utf8),
  },
  ssidHex: {
    given: ['hex digits', (value) => (/^([0-9a-f]{2})+$/i.test(String(value)) ? fromHex(String(value)) : undefined)],
    written: read.refined(read.text, parseSsidHex),
  },
  security: form.word(SECURITIES),
  password: form.text(),
  identity: form.text(),
  signal: form.integer(-120, 0),
  band: form.word(['2.4', '5', '6']),
  channel: form.integer(1, 233),
  hidden: form.flag,
  dhcp: form.flag,
  gateway: form.text(),
  portal: form.flag,
  outage: form.word(['gateway', 'dns']),
  joinMs: { ...form.integer(0, 600_000), given: 'milliseconds' },
};

export function simulatedNetwork(given: unknown): SimulatedNetwork {
  const name = 'Each network of `simulate`';
  const entry = readOptions(name, recordArgument(given, name), form.partsOf(NETWORK_FORMS, 'given')) as NetworkEntry;
  const { ssidHex, ssid = ssidHex, ...rest } = entry;
  if (ssid === undefined) throw invalidInput(`${name} needs a name.`, 'Give it an ssid.');
  return { ...rest, ssid };
}
