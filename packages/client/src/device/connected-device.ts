import {
  abortable,
  fromHex,
  invalidInput,
  normaliseSetupCode,
  NuskitError,
  planFields,
  refuseProblems,
  REQUEST_ID_SIZE,
  secureRandom,
  ssidProblems,
  systemClock,
  toHex,
  type Clock,
  type Credential,
  type Random,
  type ResultOf,
} from '@nuskit/protocol';
import { Subject } from 'rxjs';
import { Connection, type Dial, type LiveSession } from './connection.ts';
import type { Device, DeviceProgress } from './device.ts';
import { pushFile, type FileSource } from './push.ts';
import { Requests } from './requests.ts';
import { statusOf, wifiStateOf, withSsid, type Provisioned } from './results.ts';
import { checkSetup, ssidBytes } from './setup.ts';

const DEFAULT_RECONNECT_MS = 60_000;

/** How to prove who you are to a device, and how long to stay with it. Give `code` or `open`. */
export interface SessionOptions {
  /** The device's setup code, as it is typed. */
  code?: string;
  /** Connects to an agent that runs with `--open`: encrypted, but an impostor could answer. Never a fallback. */
  open?: boolean;
  /** Stops the connecting. It has no effect afterwards. */
  signal?: AbortSignal;
  /** How long to try to reach the device again after a lost link. Default: 60 s. */
  reconnectMs?: number;
  /** Told what `progress` tells, from before there is a device to subscribe to. */
  onProgress?: (progress: DeviceProgress) => void;
  /** For tests in virtual time. */
  clock?: Clock;
  /** @internal */
  random?: Random;
  /** @internal Runs when the device has closed. */
  onClose?: () => Promise<void>;
}

export function credentialOf({ code, open }: Pick<SessionOptions, 'code' | 'open'>): Credential {
  if (open && code !== undefined) throw invalidInput('There is both a setup code and `open`.', 'Give one of them.');
  if (open) return { open };
  if (code !== undefined) return { code: normaliseSetupCode(code) };
  throw invalidInput('There is no setup code.', "Give the code from the device's label or `nuskit-agent code`.");
}

export function parseRequestId(requestId: string): Uint8Array {
  if (/^[0-9a-f]{32}$/i.test(requestId)) return fromHex(requestId);
  throw invalidInput('A request id is 32 hex digits.', 'Copy it from the error or the result that gave it.');
}

/** Connects over links of the caller's making. `connect` does this for Bluetooth and UDP. */
export async function connectOver(dial: Dial, options: SessionOptions): Promise<Device> {
  const { clock = systemClock, random = secureRandom, reconnectMs = DEFAULT_RECONNECT_MS } = options;
  const credential = credentialOf(options);
  const progress = new Subject<DeviceProgress>();
  if (options.onProgress) progress.subscribe(options.onProgress);
  const report = (step: DeviceProgress): void => progress.next(step);
  const connection = await Connection.open({ dial, credential, reconnectMs, clock, random, report }, options.signal);
  const requests = new Requests(connection, clock, report);
  let lastPush: Promise<unknown> = Promise.resolve();
  let closed: Promise<void> | undefined;

  return {
    ...connection.device,
    authenticated: 'code' in credential,
    progress: progress.asObservable(),

    status: async ({ signal } = {}) => statusOf(await requests.repeatable('status', {}, signal)),
    networks: async ({ signal } = {}) => (await requests.repeatable('networks', {}, signal)).networks.map(withSsid),
    savedNetworks: async ({ signal } = {}) => (await requests.repeatable('saved', {}, signal)).networks.map(withSsid),

    async identify({ signal } = {}) {
      await requests.repeatable('identify', {}, signal);
    },

    async forget(name, { signal } = {}) {
      const ssid = ssidBytes(name);
      refuseProblems(ssidProblems(ssid));
      return (await requests.repeatable('forget', { ssid }, signal)).removed;
    },

    async provision(setup, { signal, requestId = toHex(random(REQUEST_ID_SIZE)) } = {}) {
      const params = { requestId: parseRequestId(requestId), plan: checkSetup(setup) };
      // Sending it again is the way to collect it: the device applies an id once, and may never have got it.
      const send = (session: LiveSession): Promise<ResultOf<'provision'>> =>
        requests.send(session, 'provision', params, signal);
      const unknown = (why: NuskitError): NuskitError => outcomeUnknown(why, requestId);
      const result = await requests.consequential({ send, collect: send }, { signal, unknown });
      return provisioned(requestId, result, planFields(params.plan));
    },

    async outcome(requestId, { signal } = {}) {
      // Not `signal` itself, which would ask the device to cancel a change that is still running.
      const asking = requests.repeatable('outcome', { requestId: parseRequestId(requestId) }, undefined);
      return provisioned(requestId, await abortable(asking, signal), []);
    },

    push(name, content, { signal } = {}) {
      const source = content instanceof Uint8Array ? sourceOf(content) : content;
      const onWritten = (done: number): void =>
        report({ step: 'pushing', message: 'Sending the file', bytes: { done, total: source.size } });
      const pushed = lastPush.then(() => pushFile(connection, requests, { name, source, signal, onWritten }));
      lastPush = pushed.catch(() => undefined);
      return pushed;
    },

    async call(name, input, { signal } = {}) {
      const requestId = random(REQUEST_ID_SIZE);
      const { result } = await requests.consequential(
        {
          send: (session) => requests.send(session, 'call', { requestId, name, input }, signal),
          collect: (session) => requests.send(session, 'call.outcome', { requestId }),
        },
        { signal, unknown: (why) => outcomeUnknown(why) },
      );
      return result ?? null;
    },

    close: () =>
      (closed ??= connection.close().then(() => {
        progress.complete();
        return options.onClose?.();
      })),
  };
}

function provisioned(requestId: string, result: ResultOf<'provision'>, sent: readonly string[]): Provisioned {
  const ignored = sent.filter((field) => !result.applied.includes(field));
  return { requestId: requestId.toLowerCase(), wifi: wifiStateOf(result.wifi), hostname: result.hostname, ignored };
}

function outcomeUnknown(why: NuskitError, requestId?: string): NuskitError {
  return new NuskitError(
    'outcome-unknown',
    `The request was sent, but its outcome could not be collected. ${why.message}`,
    requestId === undefined
      ? 'Check whether it took effect before you call it again.'
      : `The device finishes or rolls back by itself. Look for it on the network, or run \`nuskit outcome DEVICE ${requestId}\`.`,
    { cause: why, details: requestId === undefined ? undefined : { requestId } },
  );
}

function sourceOf(bytes: Uint8Array): FileSource {
  return { size: bytes.length, read: (offset, length) => Promise.resolve(bytes.subarray(offset, offset + length)) };
}
