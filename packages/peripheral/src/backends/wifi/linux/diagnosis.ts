import { firstOf, isRawKey, NuskitError, printable, quotedSsid, sameBytes, type Security } from '@nuskit/protocol';
import { distinctUntilKeyChanged, map, merge, of, startWith, switchMap, tap, timer, type Observable } from 'rxjs';
import type { AccessPoint, JoinOptions, ResolvedNetwork } from '../backend.ts';
import type { Limits } from './limits.ts';

/** How one try at a network ended. */
export type Outcome =
  | { kind: 'joined' }
  /** The handshake that proves the password did not finish. */
  | { kind: 'key-refused' }
  /** Refused before association. That is where WPA3 proves the password; other networks only filter addresses there. */
  | { kind: 'authentication-refused'; status: number }
  | { kind: 'identity-rejected' }
  | { kind: 'certificate-rejected'; alert: string }
  /** The access point turned the device away, with an 802.11 status code. */
  | { kind: 'turned-away'; status: number }
  | { kind: 'no-address' }
  | { kind: 'timed-out' };

/** What a daemon lets on during a try. */
export type Clue = { kind: 'authenticating' } | { kind: 'getting-address' } | Outcome;

interface Trial {
  network: ResolvedNetwork;
  /** Each subscription is one try. */
  clues: Observable<Clue>;
  accessPoints: () => Promise<AccessPoint[]>;
}

const STRONG_DBM = -60;
const WPA3_ADVICE =
  'The device tried WPA3, at which some Wi-Fi chips fail. Set the router to WPA2 alone, or on a Raspberry Pi add ' +
  'brcmfmac.feature_disable=0x2282000 to cmdline.txt.';
const PERSONAL: readonly Security[] = ['wpa2', 'wpa3', 'wpa2-wpa3'];

/**
 * Tries a network until it has an address, or says why it has none. A timeout gets a second try, and so does a refused
 * password unless the signal is too strong for lost frames to explain it. 802.1X does not, since servers lock accounts.
 */
export async function joinOrDiagnose(trial: Trial, limits: Limits, options: JoinOptions): Promise<void> {
  const { network } = trial;
  const outcomes: Outcome[] = [];
  let heard: AccessPoint[] = [];
  while (outcomes.length < 2) {
    const outcome = await tryOnce(trial.clues, limits, options);
    if (outcome.kind === 'joined') return;
    const verdict = finalVerdict(network, outcome);
    if (verdict) throw verdict;
    outcomes.push(outcome);
    heard = (await trial.accessPoints()).filter(({ ssid }) => sameBytes(ssid, network.ssid));
    // A try that found nothing was itself half a minute of scanning.
    if (outcome.kind === 'timed-out' && !heard.some(({ security }) => suits(network.security, security))) break;
    // On a mixed network the fault may be in the chip's WPA3, and a daemon that can makes the second try by WPA2.
    const isRefusal = outcome.kind === 'key-refused' || (outcome.kind === 'authentication-refused' && !isMixed(heard));
    if (isRefusal && heard.length > 0 && heard.every(({ signal }) => signal >= STRONG_DBM)) break;
  }
  throw likeliestCause(network, outcomes, heard);
}

/** Why a single try at a saved network failed. */
export function causeOf(network: ResolvedNetwork, outcome: Outcome, heard: readonly AccessPoint[]): NuskitError {
  const own = heard.filter(({ ssid }) => sameBytes(ssid, network.ssid));
  return finalVerdict(network, outcome) ?? likeliestCause(network, [outcome], own);
}

export function tryOnce(clues: Observable<Clue>, limits: Limits, options: Partial<JoinOptions>): Promise<Outcome> {
  const { signal, onStep } = options;
  const after = (ms: number, kind: 'timed-out' | 'no-address'): Observable<Outcome> =>
    timer(ms).pipe(map(() => ({ kind })));
  const outcomes = clues.pipe(
    startWith({ kind: 'associating' } as const),
    distinctUntilKeyChanged('kind'),
    tap(({ kind }) => {
      if (kind === 'associating' || kind === 'authenticating' || kind === 'getting-address') onStep?.(kind);
    }),
    switchMap((clue) => {
      if (clue.kind === 'associating' || clue.kind === 'authenticating') return after(limits.association, 'timed-out');
      return clue.kind === 'getting-address' ? after(limits.address, 'no-address') : of(clue);
    }),
  );
  // Steps could follow each other for ever, each within its own limit.
  return firstOf(merge(outcomes, after(2 * limits.association + limits.address, 'timed-out')), signal);
}

function suits(wanted: Security, offered: Security): boolean {
  return wanted === offered || ([wanted, offered].includes('wpa2-wpa3') && [wanted, offered].every(isPersonal));
}

function isMixed(heard: readonly AccessPoint[]): boolean {
  return heard.some(({ security }) => security === 'wpa2-wpa3');
}

function isPersonal(security: Security): boolean {
  return PERSONAL.includes(security);
}

function finalVerdict(network: ResolvedNetwork, outcome: Outcome): NuskitError | undefined {
  const name = quotedSsid(network.ssid);
  switch (outcome.kind) {
    case 'identity-rejected':
      return identityRejected(network);
    case 'certificate-rejected':
      return new NuskitError(
        'certificate-rejected',
        `The device does not trust the certificate of the server behind ${name} (${printable(outcome.alert)}).`,
        "Check the CA certificate, the domain and the device's clock.",
      );
    case 'no-address':
      return new NuskitError(
        'no-address',
        `The device joined ${name}, but got no IPv4 address.`,
        network.ipv4
          ? 'Check that nothing else on the network has that address.'
          : "Check the router's DHCP server, or give the device a static address.",
      );
    default:
      return undefined;
  }
}

function identityRejected({ ssid, enterprise }: ResolvedNetwork, moreAdvice = ''): NuskitError {
  return new NuskitError(
    'identity-rejected',
    `${quotedSsid(ssid)} did not accept the device's credentials.`,
    (enterprise?.method === 'tls'
      ? "Check the identity, the client certificate, its key and the key's password."
      : 'Check the identity, the password and the inner method.') + moreAdvice,
  );
}

function likeliestCause(network: ResolvedNetwork, outcomes: Outcome[], heard: AccessPoint[]): NuskitError {
  const name = quotedSsid(network.ssid);
  const wrongPassword = new NuskitError(
    'wrong-password',
    `${name} did not accept the password.`,
    'Check the password and try again. Capitals and spaces matter.',
  );
  if (outcomes.some(({ kind }) => kind === 'key-refused')) {
    if (isPersonal(network.security)) return wrongPassword;
    const unsure = ' Check the CA certificate and the domain too: this device cannot tell which side broke off.';
    if (network.security === 'enterprise') return identityRejected(network, unsure);
  }
  const usesSae = network.security === 'wpa3' || (isMixed(heard) && isPersonal(network.security));
  if (usesSae && isRawKey(network.password ?? '')) {
    const message = `The device joins ${name} by WPA3, which cannot use a key of 64 hex digits.`;
    return new NuskitError('unsupported-security', message, "Give the network's passphrase in place of the key.");
  }
  const wrongUnderSae = new NuskitError(
    'wrong-password',
    wrongPassword.message,
    `${wrongPassword.hint} ${WPA3_ADVICE}`,
  );
  if (usesSae && outcomes.some(({ kind }) => kind === 'authentication-refused')) return wrongUnderSae;
  if (outcomes.every(({ kind }) => kind === 'timed-out')) {
    const [first] = heard;
    if (!first) {
      const hint = 'Check the name, and that the network is on and in range of the device.';
      return new NuskitError('network-not-found', `The device cannot see ${name}.`, hint);
    }
    if (!heard.some(({ security }) => suits(network.security, security))) {
      const message = `${name} uses ${first.security}, not ${network.security}.`;
      return new NuskitError('security-mismatch', message, 'Leave the security out, and the device will work it out.');
    }
    // Many access points answer a wrong WPA3 password with silence, which the daemons report as "not found".
    if (network.security === 'wpa3') return wrongUnderSae;
  }
  const status = outcomes.findLast((outcome) => 'status' in outcome)?.status;
  return new NuskitError(
    'association-failed',
    status === undefined
      ? `${name} is in range, but did not answer.`
      : `${name} turned the device away (status ${status}).`,
    "Move the device closer, and check the router's list of allowed devices and its client limit. " +
      `Some Wi-Fi chips also report a wrong password this way.${usesSae ? ` ${WPA3_ADVICE}` : ''}`,
  );
}
