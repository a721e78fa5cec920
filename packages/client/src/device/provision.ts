import {
  NuskitError,
  planFeatures,
  planFields,
  planWarnings,
  quoted,
  warnProgrammer,
  type Plan,
  type ResultOf,
  type Warning,
} from '@nuskit/protocol';
import { checkAgainst, sourceOfFile, stepResults, type Stage } from './enrolment.ts';
import { loginOf } from './login.ts';
import { outcomeUnknown, parseRequestId, type Requests } from './requests.ts';
import { wifiStateOf, type Provisioned } from './results.ts';
import { readSetup } from './setup-keys.ts';
import { checkSetup } from './setup.ts';

const UPDATE_AGENT = 'Update nuskit-agent on the device, and try again.';

const LOGIN_UNKNOWN: Warning = {
  code: 'login-unknown',
  message: 'The SSH keys were added, but the agent is too old to start the SSH server or to name the account.',
  hint: 'The keys went to the first user who has a shell, or else to root. If ssh is refused, update nuskit-agent.',
};

/** Sends a setup, and accounts for every key of it: each is applied, refused, or listed in `ignored`. */
export async function provision(
  requests: Requests,
  given: unknown,
  { signal, requestId, stage }: { signal: AbortSignal | undefined; requestId: string; stage: Stage },
): Promise<Provisioned> {
  const { setup, unknown } = readSetup(given);
  const leftOut = `nuskit does not know these keys of the setup, and left them out: ${unknown.map(quoted).join(', ')}.`;
  try {
    const id = parseRequestId(requestId);
    const plan = checkSetup(setup);
    await requireFeatures(requests, plan, signal);
    for (const [at, file] of (setup.files ?? []).entries())
      plan.files?.splice(at, 1, await stage(file.name, sourceOfFile(file), signal));
    // Sending it again is the way to collect it: the device applies an id once, and may never have got it.
    const hint = `The device finishes or rolls back by itself. Look for it on the network, or run \`nuskit outcome DEVICE ${requestId}\`.`;
    const result = await requests.consequential({
      start: (send) => send('provision', { requestId: id, plan: withTimeNow(plan) }, { cancel: signal }),
      signal,
      unknown: (why) => outcomeUnknown(why, { requestId, hint }),
    });

    const done = provisioned(requestId, await withPendingSteps(requests, id, result, signal), plan);
    if (unknown.length === 0) return done;
    warnProgrammer(leftOut);
    const warning = { code: 'unknown-keys', message: leftOut, hint: 'Check them against the type Setup.' };
    return { ...done, ignored: [...unknown, ...done.ignored], warnings: [warning, ...done.warnings] };
  } catch (error) {
    // A key that was left out may be the reason, as `psk` is for `password-required`.
    if (unknown.length === 0 || !(error instanceof NuskitError) || error.code === 'cancelled') throw error;
    throw NuskitError.from({ ...error.toJSON(), message: `${error.message} ${leftOut}` });
  }
}

/** A request may wait a minute for a link. The device does not count the time as part of a request's content. */
function withTimeNow(plan: Plan): Plan {
  return plan.time === undefined ? plan : { ...plan, time: Date.now() };
}

/** An agent would apply the rest of a plan without the settings that it does not know. */
async function requireFeatures(requests: Requests, plan: Plan, signal: AbortSignal | undefined): Promise<void> {
  const needed = planFeatures(plan);
  if (needed.length === 0) return;
  const status = await requests.repeatable('status', {}, signal);
  const missing = needed.find(({ name }) => !status.features?.includes(name));
  if (!missing) return checkAgainst(status, plan);
  const message = `The device's agent is too old to ${missing.purpose}. Nothing was changed.`;
  const alternative = missing.alternative ?? `leave out the ${missing.name}`;
  throw new NuskitError('unsupported-version', message, `${UPDATE_AGENT} Or ${alternative}.`);
}

/**
 * Lets the steps marked `when: saved` run, and waits for them. One of them may restart the device, so a lost link is not
 * made again, and the result stands without them.
 */
export async function withPendingSteps(
  requests: Requests,
  requestId: Uint8Array,
  result: ResultOf<'provision'>,
  signal: AbortSignal | undefined,
): Promise<ResultOf<'provision'>> {
  if (!result.steps?.some(({ pending }) => pending)) return result;
  return requests.repeatable('outcome', { requestId, finish: true }, signal, 1).catch(() => result);
}

/** `sent` is unknown when the outcome of an earlier request is collected. */
export function provisioned(requestId: string, result: ResultOf<'provision'>, sent: Plan = {}): Provisioned {
  const ignored = planFields(sent).filter((field) => !result.applied.includes(field));
  const tooOld = { code: 'agent-too-old', message: `The agent is too old to set ${ignored.join(', ')}.` };
  const { steps, warnings: ofSteps } = stepResults(result);
  const warnings = [
    ...(ignored.length > 0 ? [{ ...tooOld, hint: UPDATE_AGENT }] : []),
    ...(result.applied.includes('sshKeys') && !result.login ? [LOGIN_UNKNOWN] : []),
    // An older agent does not warn of a risky plan, and a newer one repeats these.
    ...planWarnings(sent),
    ...(result.warnings ?? []),
    ...ofSteps,
  ];
  return {
    requestId: requestId.toLowerCase(),
    wifi: wifiStateOf(result.wifi),
    hostname: result.hostname,
    localName: result.localName ?? null,
    login: loginOf(result),
    steps,
    ignored,
    warnings: [
      ...new Map(warnings.map(({ code, message, hint }) => [code + message, { code, message, hint }])).values(),
    ],
  };
}
