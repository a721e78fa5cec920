import { failureSchema, fromHex, METHODS, NuskitError, toHex, type ResultOf } from '@nuskit/protocol';
import * as v from 'valibot';
import { accountNote, keysNote } from './steps/login.ts';

const { result } = METHODS.provision;

const outcomeSchema = v.union([
  v.object({ error: failureSchema }),
  v.object({
    result: v.object({
      ...result.entries,
      wifi: v.object({ ...v.omit(result.entries.wifi, ['ssid']).entries, ssidHex: v.optional(v.string()) }),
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

/**
 * The ledger as it may be stored. An error's words can repeat what a user typed, such as a password in the place of the
 * network's name, so only its code is kept.
 */
export function withoutTypedText(ledger: Ledger): Ledger {
  const requests = ledger.requests.map((request) => {
    if (!('error' in request.outcome)) return request;
    const { code, details: { notRestored } = {} } = request.outcome.error;
    if (code === 'interrupted' && !notRestored) return request;
    const message = `The request failed with ${code}. The device has restarted since, and keeps no more than that.`;
    const left = Array.isArray(notRestored) ? `The rollback could not put back: ${notRestored.join(', ')}. ` : '';
    const hint = `${left}\`nuskit status\` shows how it is set up now. Send the settings again to see the whole error.`;
    return {
      ...request,
      outcome: { error: { code, message, hint, details: notRestored ? { notRestored } : undefined } },
    };
  });
  return { ...ledger, requests };
}

export function successOutcome({ wifi: { ssid, ...wifi }, ...rest }: ResultOf<'provision'>): Outcome {
  return { result: { ...rest, wifi: { ...wifi, ssidHex: ssid && toHex(ssid) } } };
}

/** Gives the result again, or throws the error again. */
export function replay(outcome: Outcome): ResultOf<'provision'> {
  if ('error' in outcome) throw NuskitError.from(outcome.error);
  const { ssidHex, ...wifi } = outcome.result.wifi;
  return { ...outcome.result, wifi: { ...wifi, ssid: ssidHex === undefined ? undefined : fromHex(ssidHex) } };
}
