// The Wi-Fi links of the chain: the radio, the saved networks in range, the join, and the signal.
import { quotedSsid, sameBytes, type Failure, type SavedNetwork, type WifiStatus } from '@nuskit/protocol';
import type { AccessPoint, JoinFailure, Radio, WifiInspection } from '../../backends/wifi/backend.ts';
import type { FailedChange } from '../provisioning/last-change.ts';
import type { Chain, CommandWriter } from './chain.ts';

const WEAK_DBM = -75;
const MAX_NAMED = 3;
const LINKS = ['radio', 'networks', 'join', 'signal'];

export interface WifiFacts {
  readonly radio: Radio;
  readonly status: WifiStatus;
  readonly saved: readonly SavedNetwork[];
  readonly inspection: WifiInspection;
  readonly lastFailure: JoinFailure | undefined;
}

interface Context {
  readonly chain: Chain;
  readonly command: CommandWriter;
  readonly lastChange: FailedChange | undefined;
  /** Names the interface that the device uses in place of Wi-Fi. A fault of Wi-Fi is then only a warning. */
  readonly otherWay: string | undefined;
}

/** How far Wi-Fi has got, and with which network. */
export interface WifiVerdict {
  readonly ssid?: Uint8Array;
  readonly isAssociated: boolean;
}

export function isUnused(facts: WifiFacts | Failure): boolean {
  return 'code' in facts ? facts.code === 'backend-missing' : facts.saved.length === 0 && !facts.status.connected;
}

/** `facts` is a failure if the backend could not be asked. */
export function judgeWifi(facts: WifiFacts | Failure, context: Context): WifiVerdict {
  const { chain, command, lastChange, otherWay } = context;
  if (otherWay !== undefined && isUnused(facts)) {
    for (const check of LINKS) chain.skip(check, `The device uses ${otherWay}, and not Wi-Fi.`);
    return { isAssociated: false };
  }
  function stopAt(check: string, failure: Failure, ssid?: Uint8Array): WifiVerdict {
    if (otherWay === undefined) chain.fail(check, failure);
    else chain.warn(check, failure);
    for (const later of LINKS.slice(LINKS.indexOf(check) + 1)) chain.skip(later, `Depends on ${check}.`);
    return { ssid, isAssociated: false };
  }

  if ('code' in facts) return stopAt('radio', facts);
  const { radio, status, saved, inspection, lastFailure } = facts;
  const radioFault = status.connected ? undefined : faultOfRadio(facts, command);
  if (radioFault) return stopAt('radio', radioFault);
  const bands = radio.bands.length > 0 ? `, with ${radio.bands.join(', ').replace(/, (?=[^,]*$)/, ' and ')} GHz` : '';
  chain.ok('radio', `Wi-Fi is on${bands}${radio.country ? `, for the country ${radio.country}` : ''}.`);

  let link: { ssid?: Uint8Array; signal?: number } | undefined = status.connected ? status : inspection.associated;
  if (!link) {
    if (saved.length === 0) return stopAt('networks', nothingSaved(lastChange, command));
    const signalOf = (ssid: Uint8Array): number | undefined => strongest(inspection.heard ?? [], ssid);
    const inRange = saved.filter(({ ssid }) => signalOf(ssid) !== undefined).sort((a, b) => b.priority - a.priority);
    // No scan shows a hidden network, but its refusal does.
    const isPresent = ({ ssid, code }: JoinFailure): boolean =>
      saved.some(
        (each) => sameBytes(each.ssid, ssid) && (each.hidden ? code !== 'network-not-found' : inRange.includes(each)),
      );
    const failure = lastFailure && isPresent(lastFailure) ? lastFailure : undefined;
    const ssid = failure?.ssid ?? inRange[0]?.ssid;
    if (!ssid) return stopAt('networks', noneInRange(facts, command), saved[0]?.ssid);
    link = { ssid, signal: signalOf(ssid) };
    // A daemon leaves a network that gives it no address. The join itself worked.
    if (failure?.code !== 'no-address') {
      chain.ok('networks', `Saved and in range: ${names(inRange.length > 0 ? inRange : [{ ssid }])}.`);
      return stopAt('join', joinFault(ssid, failure, link.signal, command), ssid);
    }
  }
  const { ssid, signal } = link;
  const name = ssid ? quotedSsid(ssid) : 'The network';
  chain.ok('networks', `${name} is in range.`);
  chain.ok('join', `${name} lets the device in.`);
  if (signal === undefined) chain.skip('signal', 'The Wi-Fi backend does not tell it.');
  else if (signal >= WEAK_DBM) chain.ok('signal', `${signal} dBm.`);
  else {
    const hint = `Move the device or the router. ${command('networks')} shows what the device hears.`;
    chain.warn('signal', { code: 'weak-signal', message: `${signal} dBm is weak, so the link may drop.`, hint });
  }
  return { ssid, isAssociated: true };
}

function strongest(heard: readonly AccessPoint[], ssid: Uint8Array): number | undefined {
  const signals = heard.filter((each) => sameBytes(each.ssid, ssid)).map(({ signal }) => signal);
  return signals.length > 0 ? Math.max(...signals) : undefined;
}

function names(networks: readonly { ssid: Uint8Array }[]): string {
  const all = [...new Set(networks.map(({ ssid }) => quotedSsid(ssid)))];
  return all.slice(0, MAX_NAMED).join(', ') + (all.length > MAX_NAMED ? ` and ${all.length - MAX_NAMED} more` : '');
}

function faultOfRadio({ inspection, radio }: WifiFacts, command: CommandWriter): Failure | undefined {
  const code = 'radio-blocked';
  switch (inspection.radio) {
    case 'on':
      return undefined;
    case 'missing': {
      const hint = `Check its Wi-Fi adapter. ${command('logs')} shows a driver that failed to load.`;
      return { code: 'backend-missing', message: 'The device has no Wi-Fi interface that a daemon manages.', hint };
    }
    case 'off-in-hardware':
      return { code, message: 'Wi-Fi is switched off in hardware.', hint: "Turn on the device's wireless switch." };
    case 'off-in-software': {
      const hint = `Setting the country switches it on: ${command('provision', `--country ${radio.country ?? 'XX'}`)}.`;
      return { code, message: `Wi-Fi is switched off${radio.country ? '' : ', and has no country'}.`, hint };
    }
  }
}

function nothingSaved(lastChange: FailedChange | undefined, command: CommandWriter): Failure {
  const message = 'No Wi-Fi network is saved.';
  const hint = `Give the device one with ${command('provision')}.`;
  return lastChange?.isJoin
    ? { code: lastChange.code, message: `${message} ${lastChange.message}`, hint }
    : { code: 'no-network', message, hint };
}

function noneInRange({ saved, inspection: { heard = [] }, radio }: WifiFacts, command: CommandWriter): Failure {
  const others =
    heard.length > 0 ? `It hears ${names(heard.toSorted((a, b) => b.signal - a.signal))}.` : 'It hears no network.';
  const country = radio.country ? '' : ' With no country, it misses channels 12 and 13: add --country.';
  return {
    code: 'network-not-found',
    message: `The device cannot see ${names(saved)}. ${others}`,
    hint: `Check that the router is on and near enough. For another network, run ${command('provision')}.${country}`,
  };
}

function joinFault(
  ssid: Uint8Array,
  failure: JoinFailure | undefined,
  signal: number | undefined,
  command: CommandWriter,
): Failure {
  const name = quotedSsid(ssid);
  const provision = command('provision');
  const weak = signal !== undefined && signal < WEAK_DBM ? ` The weak signal (${signal} dBm) can also cause this.` : '';
  if (!failure || failure.code === 'network-not-found') {
    return {
      code: 'not-joined',
      message: `The device is not on ${name}, and its Wi-Fi daemon has not said why.${weak}`,
      hint: `Join it again with ${provision}, which names the cause if that fails.`,
    };
  }
  const { code, message, hint } = failure;
  if (code === 'wrong-password') {
    return {
      code,
      message: `${name} refuses the saved password.${weak}`,
      hint: `If the router's password has changed, send the new one with ${provision}.`,
    };
  }
  return { code, message: `${message}${weak}`, hint: `${hint} ${provision} sends new settings.` };
}
