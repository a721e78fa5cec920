// What a device's answers mean for its row: the journal's entry, the errors, and the status.
import { exitStatusOf, hasCode, NuskitError, type Failure } from '@nuskit/protocol';
import { withSsid, type Provisioned } from '../../device/results.ts';
import { ssidBytes, type Setup } from '../../device/setup.ts';
import type { Done } from '../journal/journal.ts';
import { shownSteps } from '../shown-steps.ts';
import type { FleetResult } from '../types.ts';

export function networkOf({ ssid }: Setup): Pick<FleetResult, 'ssid' | 'ssidHex'> {
  return ssid === undefined ? { ssid: null, ssidHex: null } : withSsid({ ssid: ssidBytes(ssid) });
}

/** Such a warning is among a result's notes too. */
export function isAboutIgnored({ code }: { code: string }): boolean {
  return code === 'agent-too-old' || code === 'unknown-keys';
}

/** What the journal keeps of a change that succeeded. */
export function factsOf(
  result: Provisioned,
): Pick<Done, 'hostname' | 'addresses' | 'notes' | 'warnings' | 'macAddress' | 'login' | 'steps'> {
  const { wifi, warnings } = result;
  const notes = [
    wifi.connectivity === 'portal' && 'The network needs a sign-in on a web page.',
    wifi.connectivity === 'limited' && 'The network does not reach the internet.',
    ...warnings.filter(isAboutIgnored).map(({ message }) => message),
  ];
  return {
    hostname: result.hostname,
    addresses: [...wifi.addresses],
    notes: notes.filter((note) => typeof note === 'string'),
    warnings: [...warnings],
    macAddress: wifi.macAddress ?? undefined,
    login: result.login ?? undefined,
    steps: result.steps.length > 0 ? shownSteps(result) : undefined,
  };
}

/** Whether `provision` failed on the device's own word that the request came to nothing. */
export function isVerdict(error: NuskitError): boolean {
  return exitStatusOf(error.code) !== 5 && !hasCode(error, 'outcome-unknown', 'link-lost', 'change-in-progress');
}

/** The steps that a failed change was in the middle of. */
export function possiblyDoneBy({ details }: Pick<Failure, 'details'>): string[] | undefined {
  return Array.isArray(details?.possiblyDone) ? details.possiblyDone.map(String) : undefined;
}

/** Whether a failed change ran steps that were not undone, so that someone must be told before they run again. */
export function leftSteps(error: NuskitError): boolean {
  const { notUndone, notRestored } = error.details ?? {};
  return Boolean(possiblyDoneBy(error) ?? notUndone) || (Array.isArray(notRestored) && notRestored.includes('steps'));
}

const REPEAT_HINT =
  'Find out whether the step took effect. To send the setup again, with all its steps, pass --repeat-steps (in a program, repeatSteps).';

/** The row's error for a change that the device has rolled back. */
export function rowFailure(verdict: NuskitError): NuskitError {
  if (!leftSteps(verdict)) return verdict;
  return NuskitError.from({
    ...verdict.toJSON(),
    // A row that was cancelled counts as not tried, which this one is not.
    code: verdict.code === 'cancelled' ? 'interrupted' : verdict.code,
    hint: possiblyDoneBy(verdict) ? `${verdict.hint} ${REPEAT_HINT}` : verdict.hint,
  });
}

export function heldForSteps(possiblyDone: readonly string[]): NuskitError {
  const message = `An earlier run was cut short in a step that is possibly done: ${possiblyDone.join(', ')}. Nothing was sent.`;
  return new NuskitError('interrupted', message, REPEAT_HINT, { details: { possiblyDone } });
}

export function uncollected(requestId: string, why: NuskitError | undefined): NuskitError {
  const cause = why?.code === 'outcome-unknown' && why.cause instanceof Error ? why.cause : why;
  return new NuskitError(
    'outcome-unknown',
    `The setup was sent, but its outcome could not be collected. ${cause?.message ?? ''}`.trim(),
    'The device finishes or rolls back by itself. Run the fleet again to collect the outcome. If the device is online and has stopped advertising, switch it off and on first.',
    { details: { requestId } },
  );
}

export function statusOf(error: NuskitError): FleetResult['status'] {
  if (error.code === 'outcome-unknown') return 'unknown';
  if (error.code === 'device-not-found') return 'not-found';
  return error.code === 'cancelled' ? 'not-tried' : 'failed';
}
