// The schemas give shapes only. Whether values make sense is for validation/, which can say why not.
import * as v from 'valibot';
import { bytes, count, fileSchema, optionalText, planSchema, reportedSchemas, texts } from '../settings/schema.ts';
import type { DiagnosisCheck } from '../messages/diagnosis.ts';
import type { Login, Warning } from '../messages/plan.ts';
import type { Security } from '../messages/wifi.ts';

export const REQUEST_ID_SIZE = 16;
export const STREAM_TOKEN_SIZE = 16;

/** The warning of `forget`. A client gives it by itself for an agent that is too old to. */
export const GOING_OFFLINE: Warning = {
  code: 'going-offline',
  message: 'The device was on that network, and is offline now unless it knows another one in range.',
  hint: 'Provision it again to put it back on a network.',
};

const flag = v.optional(v.boolean());
const nothing = v.object({});
const requestId = v.pipe(bytes, v.length(REQUEST_ID_SIZE));
const streamPlace = { token: v.pipe(bytes, v.length(STREAM_TOKEN_SIZE)), number: v.pipe(count, v.maxValue(255)) };

/** A word from a list that a newer device may have added to. */
function openList<Known extends string>(): v.GenericSchema<Known | (string & {})> {
  return v.string();
}

const wifiStatus = v.object({
  connected: v.boolean(),
  ssid: v.optional(bytes),
  addresses: texts,
  signal: v.optional(v.number()),
  connectivity: v.optional(openList<'full' | 'portal' | 'limited' | 'unknown'>()),
  macAddress: optionalText,
});

const warning: v.GenericSchema<Warning> = v.object({ code: v.string(), message: v.string(), hint: v.string() });
const warnings = v.optional(v.array(warning));

const login: v.GenericSchema<Login> = v.object({
  user: v.string(),
  sshd: v.boolean(),
  port: v.optional(count),
  hostKey: v.optional(v.object({ type: v.string(), key: v.string(), fingerprint: v.string() })),
});

const provisioned = v.object({
  wifi: wifiStatus,
  hostname: v.string(),
  /** The fields of the plan that the device knew, so a client can tell when one was ignored. */
  applied: texts,
  /** There when the plan had `user` or `sshKeys`. */
  login: v.optional(login),
  /** The name that the device answers to by multicast DNS, such as `pole-7.local`, if it runs a responder. */
  localName: optionalText,
  /** In the plan's order. A `pending` step is marked `when: saved`, and has not ended yet. */
  steps: v.optional(
    v.array(v.object({ method: v.string(), result: v.optional(v.unknown()), secret: flag, pending: flag })),
  ),
  warnings,
});
const callResult = v.object({ result: v.optional(v.unknown()) });

export const failureSchema = v.object({
  code: v.string(),
  message: v.string(),
  hint: v.string(),
  details: v.optional(v.record(v.string(), v.unknown())),
});

const diagnosisCheck: v.GenericSchema<DiagnosisCheck> = v.object({
  check: v.string(),
  status: v.string(),
  code: optionalText,
  message: v.string(),
  hint: optionalText,
});

/** Every method of the protocol. docs/protocol.md says what each means. */
export const METHODS = {
  status: {
    params: nothing,
    result: v.object({
      wifi: wifiStatus,
      hostname: v.string(),
      ...reportedSchemas,
      country: optionalText,
      bands: texts,
      model: optionalText,
      os: optionalText,
      agentVersion: v.string(),
      backend: v.string(),
      simulated: v.boolean(),
      allows: texts,
      methods: texts,
      /** In the order of `methods`. */
      methodTimeoutsMs: v.optional(v.array(v.number())),
      /** Missing from the first release, which has none of them. */
      features: v.optional(texts),
      /** Why the device is not on Wi-Fi, if it is not and knows why. */
      wifiFailure: v.optional(warning),
      warnings,
    }),
  },
  /** `time` is the client's clock, in milliseconds since 1970. */
  diagnose: {
    params: v.object({ time: v.optional(v.pipe(v.number(), v.finite())) }),
    result: v.object({ checks: v.array(diagnosisCheck), ssid: v.optional(bytes) }),
  },
  networks: {
    params: v.object({ country: optionalText }),
    result: v.object({
      networks: v.array(v.object({ ssid: bytes, security: openList<Security>(), signal: v.number(), bands: texts })),
      /** Repeats the country of the request, to show that it was set. */
      country: optionalText,
    }),
  },
  provision: { params: v.object({ requestId, plan: planSchema }), result: provisioned },
  /** `finish` says that the client has the result, so the pending steps may run. The reply then waits for them. */
  outcome: { params: v.object({ requestId, finish: flag }), result: provisioned },
  saved: {
    params: nothing,
    result: v.object({
      networks: v.array(
        v.object({
          ssid: bytes,
          security: openList<Security>(),
          hidden: v.boolean(),
          priority: v.number(),
          managed: v.boolean(),
        }),
      ),
    }),
  },
  forget: { params: v.object({ ssid: bytes }), result: v.object({ removed: count, warnings }) },
  identify: { params: nothing, result: nothing },
  'push.begin': {
    params: v.object({
      ...fileSchema.entries,
      /** The file is for a change to come, and waits outside the folders for files until then. */
      staged: flag,
      /** The id of a `push.end` whose reply was lost. If that request put the file in place, the result has `path`. */
      requestId: v.optional(requestId),
    }),
    result: v.object({ offset: count, path: optionalText }),
  },
  'push.data': { params: v.object({ offset: count, data: bytes }), result: nothing },
  'push.end': { params: v.object({ requestId: v.optional(requestId) }), result: v.object({ path: v.string() }) },
  call: { params: v.object({ requestId, name: v.string(), input: v.optional(v.unknown()) }), result: callResult },
  'call.outcome': { params: v.object({ requestId }), result: callResult },
  /** streams/kinds.ts has the schemas of each kind's `params` and `result`. */
  'stream.open': {
    params: v.object({ ...streamPlace, kind: v.string(), params: v.optional(v.unknown()) }),
    result: callResult,
  },
  'stream.resume': { params: v.object({ ...streamPlace, received: count }), result: v.object({ received: count }) },
  boot: { params: nothing, result: v.object({ bootId: v.string() }) },
  reboot: { params: v.object({ bootId: v.string() }), result: nothing },
  login: {
    params: v.object({ user: optionalText }),
    result: v.object({ login, exists: v.boolean(), hasKeys: v.boolean(), warnings }),
  },
};

export type MethodName = keyof typeof METHODS;
export type ParamsOf<Name extends MethodName> = v.InferOutput<(typeof METHODS)[Name]['params']>;
export type ResultOf<Name extends MethodName> = v.InferOutput<(typeof METHODS)[Name]['result']>;

/** One step of a long request. Show `message`; `step` is for programs, and a newer device may add to its values. */
export interface Progress {
  readonly step: string;
  readonly message: string;
}
