import { table } from '@nuskit/command';
import { fromHex, hasCode, quotedSsid, refuseProblems, ssidProblems, utf8 } from '@nuskit/protocol';
import type { Network } from '../../../device/results.ts';
import type { Setup } from '../../../device/setup.ts';
import type { DeviceSession } from '../../device-session.ts';
import { scanNetworks } from '../../scan-networks.ts';
import { networkRow } from '../../terminal/describe.ts';
import { ask, choose, type Choice } from '../../terminal/prompts.ts';
import { askEnterprise } from './ask-enterprise.ts';
import { localNetwork } from './local-network.ts';

/** Lets the user choose among the networks that the device sees, and gives `setup` with that network in it. */
export async function pickNetwork(session: DeviceSession, setup: Setup): Promise<{ setup: Setup; network?: Network }> {
  const { output, signal } = session;
  const asking = localNetwork();
  for (;;) {
    const networks = await listNetworks(session, setup.country);
    const local = await asking;
    if (local !== undefined && !networks.some(({ ssidHex }) => ssidHex === local)) {
      const name = quotedSsid(fromHex(local));
      output.note(`The device does not see ${name}, which this computer is on. It may be hidden, or on another band.`);
    }
    const { ssidHex: current } = (await session.device.status({ signal })).wifi;
    if (current !== null && !networks.some(({ ssidHex }) => ssidHex === current)) {
      output.note(`The device is on ${quotedSsid(fromHex(current))}, which is not in this list. It may be hidden.`);
    }
    const choice = await choose('Which network?', choicesOf(networks, { current, local }), signal);
    if (choice === 'hidden') return { setup: await askHidden(session, setup) };
    if (choice === 'again') continue;
    if (choice.security === 'wep') {
      output.note('nuskit does not join WEP networks. Switch the access point to WPA2 or WPA3, or choose another.');
      continue;
    }
    // Stated for an open network, so that the device takes the twin that was picked.
    const security = (['open', 'owe'] as const).find((kind) => kind === choice.security);
    const picked = { ...setup, ssid: fromHex(choice.ssidHex), ...(security && { security, password: undefined }) };
    return { setup: picked, network: choice };
  }
}

/** A scan that failed leaves the list empty, with its entries for a hidden network and for another scan. */
async function listNetworks(session: DeviceSession, country: string | undefined): Promise<Network[]> {
  try {
    return (await scanNetworks(session, { country })).networks;
  } catch (error) {
    if (!hasCode(error, 'scan-failed')) throw error;
    session.steps.fail(error);
    session.output.note(error.message);
    return [];
  }
}

/** `current` is the SSID that the device is on, and `local` the one that this computer is on, both in hex. */
export function choicesOf(
  networks: readonly Network[],
  { current, local }: { current: string | null; local: string | undefined },
): Choice<Network | 'hidden' | 'again'>[] {
  const named = (wanted: string | null | undefined): Network | undefined => {
    const twins = networks.filter(({ ssidHex }) => ssidHex === wanted);
    // An open twin of a secured network may be an impostor, so it is not the one to propose.
    return twins.find(({ security }) => security !== 'open' && security !== 'owe') ?? twins[0];
  };
  const [ofDevice, ofComputer] = [named(current), named(local)];
  const markOf = (network: Network): string => {
    if (network !== ofDevice) return network === ofComputer ? 'this computer is on it' : '';
    return network === ofComputer ? 'the device and this computer are on it' : 'the device is on it';
  };
  const ordered = [...new Set([ofDevice, ofComputer, ...networks])].filter((network) => network !== undefined);
  const labels = table(ordered.map((network) => [...networkRow(network), markOf(network)]));
  const listed = ordered.map((value, at) => ({ value, label: labels[at] ?? value.ssid, name: value.ssid }));
  const others = [
    { value: 'hidden', label: 'A hidden network…' },
    { value: 'again', label: 'Scan again' },
  ] as const;
  // The list starts on its first entry, where one Enter must not move a working device.
  return current !== null && !ofDevice ? [...others, ...listed] : [...listed, ...others];
}

export function askSsid(message: string, signal: AbortSignal): Promise<string> {
  return ask({ message, signal, check: (typed) => refuseProblems(ssidProblems(utf8(typed))) });
}

async function askHidden(session: DeviceSession, setup: Setup): Promise<Setup> {
  const { signal } = session;
  const hidden = { ...setup, ssid: await askSsid('Its name', signal), hidden: true };
  if (setup.security ?? setup.enterprise) return hidden;
  const kinds = [
    { value: false, label: 'With a password, or with nothing' },
    { value: true, label: 'With a user name or a certificate (802.1X)' },
  ];
  const isEnterprise = await choose('How do you sign in to it?', kinds, signal);
  return isEnterprise ? { ...hidden, enterprise: await askEnterprise(session) } : hidden;
}
