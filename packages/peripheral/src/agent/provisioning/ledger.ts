import {
  decodeCbor,
  encodeCbor,
  failureSchema,
  fromHex,
  METHODS,
  NuskitError,
  quoted,
  toHex,
  type Failure,
  type ResultOf,
} from '@nuskit/protocol';
import * as v from 'valibot';
import { withLeftovers } from './leftovers.ts';
import { accountNote, keysNote } from './steps/login.ts';
import type { Amendment } from './steps/step.ts';

const { result } = METHODS.provision;

const outcomeSchema = v.union([
  v.object({ error: failureSchema }),
  v.object({
    result: v.object({
      ...result.entries,
      wifi: v.object({ ...v.omit(result.entries.wifi, ['ssid']).entries, ssidHex: v.optional(v.string()) }),
      // A result can hold bytes, which JSON cannot, so it is stored as CBOR.
      steps: v.optional(
        v.array(
          v.object({
            ...v.omit(result.entries.steps.wrapped.item, ['result']).entries,
            resultHex: v.optional(v.string()),
          }),
        ),
      ),
    }),
  }),
]);

/** A change that has begun and is not cleared up yet. Unless it is `committed`, it is to be undone. */
const openChangeSchema = v.object({
  requestId: v.string(),
  phase: v.picklist(['applying', 'committed', 'undoing']),
  /** The note of each step that is still to be undone or settled, by the step's name. */
  notes: v.record(v.string(), v.unknown()),
});

const schema = v.object({
  /** Keys the fingerprints, so that the same plan looks different on each device. */
  fingerprintKey: v.pipe(v.string(), v.regex(/^([0-9a-f]{2})+$/)),
  /** Both lists are oldest first. */
  open: v.optional(v.array(openChangeSchema)),
  requests: v.array(v.object({ requestId: v.string(), fingerprint: v.string(), outcome: outcomeSchema })),
  /** nuskit 0.1 stored its one open change here. The other keys of `undo` are plain settings, with their old values. */
  unfinished: v.optional(
    v.object({
      requestId: v.string(),
      undo: v.looseObject({
        network: v.boolean(),
        account: v.optional(v.looseObject({ name: v.string() })),
        addedSshKeys: v.optional(v.array(v.string())),
        sshd: v.optional(v.unknown()),
      }),
    }),
  ),
});

/** What the agent remembers of changes, across restarts. It holds no password. */
export type Ledger = v.InferOutput<typeof schema>;
export type OpenChange = v.InferOutput<typeof openChangeSchema>;
export type Outcome = v.InferOutput<typeof outcomeSchema>;
export type RequestRecord = Ledger['requests'][number];

export const LEDGER_FORMAT = { version: 1, schema };

const REMEMBERED_REQUESTS = 16;

export function recordOf({ requests }: Ledger, requestId: string): RequestRecord | undefined {
  return requests.find((request) => request.requestId === requestId);
}

/** Turns what nuskit 0.1 left unfinished into an open change. That version marked the commit by storing a result. */
export function migrated({ unfinished, ...ledger }: Ledger): Ledger {
  if (!unfinished) return ledger;
  const { network, account, addedSshKeys = [], sshd, ...plain } = unfinished.undo;
  const notes = {
    ...Object.fromEntries(Object.entries(plain).map(([name, before]) => [name, { before }])),
    wifi: network || undefined,
    user: account && accountNote(account),
    sshKeys: keysNote(addedSshKeys, account),
    sshd,
  };
  const { requestId } = unfinished;
  const phase = 'result' in (recordOf(ledger, requestId)?.outcome ?? {}) ? 'committed' : 'applying';
  return { ...ledger, open: [{ requestId, phase, notes }] };
}

export function withRequest(ledger: Ledger, request: RequestRecord): Ledger {
  const { requests } = ledger;
  const at = requests.findIndex(({ requestId }) => requestId === request.requestId);
  return {
    ...ledger,
    requests: at < 0 ? [...requests, request].slice(-REMEMBERED_REQUESTS) : requests.with(at, request),
  };
}

export function amended(ledger: Ledger, requestId: string, { error, result }: Amendment): Ledger {
  const record = recordOf(ledger, requestId);
  if (!record) return ledger;
  let { outcome } = record;
  if ('error' in outcome) outcome = { error: error?.(outcome.error) ?? outcome.error };
  else if (result) outcome = successOutcome(result(replay(outcome)));
  return withRequest(ledger, { ...record, outcome });
}

/** The ledger as it may be stored: with no secret result, and no text that a user typed. */
export function storable(ledger: Ledger): Ledger {
  const requests = ledger.requests.map(({ outcome, ...request }) => {
    if ('error' in outcome) return { ...request, outcome: { error: withoutTypedText(outcome.error) } };
    const steps = outcome.result.steps?.map((step) => (step.secret ? { ...step, resultHex: undefined } : step));
    return { ...request, outcome: { result: { ...outcome.result, steps } } };
  });
  return { ...ledger, requests };
}

/** An error's words can repeat what a user typed, such as a password in the place of the network's name. */
function withoutTypedText(failure: Failure): Failure {
  const { code, details: { step, stepNumber, ...leftovers } = {} } = failure;
  if (code === 'interrupted' && !leftovers.notRestored) return failure;
  const where = typeof step === 'string' ? ` in the step ${quoted(step)}` : '';
  const message = `The request failed with ${code}${where}. The device has restarted since, and keeps no more than that.`;
  const hint = '`nuskit status` shows how it is set up now. Send the settings again to see the whole error.';
  return withLeftovers({ code, message, hint, details: where ? { step, stepNumber } : undefined }, leftovers);
}

export function successOutcome({ wifi: { ssid, ...wifi }, steps, ...rest }: ResultOf<'provision'>): Outcome {
  const stored = steps?.map(({ result, ...step }) => ({ ...step, resultHex: toHex(encodeCbor(result)) }));
  return { result: { ...rest, wifi: { ...wifi, ssidHex: ssid && toHex(ssid) }, steps: stored } };
}

/** Gives the result again, or throws the error again. */
export function replay(outcome: Outcome): ResultOf<'provision'> {
  if ('error' in outcome) throw NuskitError.from(outcome.error);
  const {
    wifi: { ssidHex, ...wifi },
    steps,
    ...rest
  } = outcome.result;
  const results = steps?.map(({ resultHex, ...step }) => ({
    ...step,
    result: resultHex && decodeCbor(fromHex(resultHex)),
  }));
  return {
    ...rest,
    wifi: { ...wifi, ssid: ssidHex === undefined ? undefined : fromHex(ssidHex) },
    ...(results && { steps: results }),
  };
}
