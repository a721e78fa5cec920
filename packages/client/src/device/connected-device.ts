import {
  checkGlobals,
  fromHex,
  invalidInput,
  isRecord,
  kindOf,
  readOptions,
  refuseProblems,
  REQUEST_ID_SIZE,
  secureRandom,
  signalOf,
  ssidProblems,
  systemClock,
  TaskQueue,
  textArgument,
  toHex,
  type Clock,
  type Random,
} from '@nuskit/protocol';
import { Subject } from 'rxjs';
import { callMethod } from './call.ts';
import { DeviceConnection, type Dial } from './connection.ts';
import type { Device, DeviceProgress } from './device.ts';
import { diagnose } from './diagnose.ts';
import type { Stage } from './enrolment.ts';
import { forget } from './forget.ts';
import { provision, provisioned, withPendingSteps } from './provision.ts';
import { pushFile, sourceOf, type FileSource, type Pushed } from './push.ts';
import { reboot } from './reboot.ts';
import { parseRequestId, Requests } from './requests.ts';
import { statusOf, withSsid } from './results.ts';
import { credentialOf, SESSION_OPTIONS, type SessionOptions } from './session-options.ts';
import { exactSsid } from './setup-keys.ts';
import { checkSetup, ssidBytes } from './setup.ts';

export type { SessionOptions };

const DEFAULT_RECONNECT_MS = 60_000;
const ONCE_OPTIONS = { signal: 'signal', requestId: 'text' } as const;

/** Where a browser lacks the symbol, compilers fall back on this one. */
const ASYNC_DISPOSE: typeof Symbol.asyncDispose = ((Symbol as { asyncDispose?: symbol }).asyncDispose ??
  Symbol.for('Symbol.asyncDispose')) as typeof Symbol.asyncDispose;

/** The key under which a `Device` keeps what its streams need. They are apart, so that the web page does not carry them. */
export const DEVICE_PARTS = Symbol('nuskit.parts');

export interface DeviceParts {
  readonly connection: DeviceConnection;
  readonly requests: Requests;
  readonly clock: Clock;
  readonly random: Random;
}

/** Connects over links of the caller's making. `connect` does this for Bluetooth and UDP. */
export async function connectOver(dial: Dial, options: SessionOptions): Promise<Device> {
  checkGlobals();
  if (typeof dial !== 'function') {
    const hint = 'Pass a function that makes a link, so that a lost link can be made again.';
    throw invalidInput(`The first argument of connectOver is ${kindOf(dial)}.`, hint);
  }
  const session = readOptions('connect', options, SESSION_OPTIONS);
  const { clock = systemClock, random = secureRandom, reconnectMs = DEFAULT_RECONNECT_MS } = session;
  const { expectedName, trace } = session;
  const credential = credentialOf(session);
  const progress = new Subject<DeviceProgress>();
  if (session.onProgress) progress.subscribe(session.onProgress);
  const report = (step: DeviceProgress): void => progress.next(step);
  const connection = await DeviceConnection.open(
    { dial, credential, expectedName, reconnectMs, clock, random, report, trace },
    session.signal,
  );
  const requests = new Requests(connection, { clock, report, trace });
  const newRequestId = (): string => toHex(random(REQUEST_ID_SIZE));
  const pushes = new TaskQueue();
  let closed: Promise<void> | undefined;

  function push(name: string, source: FileSource, signal: AbortSignal | undefined, staged?: true): Promise<Pushed> {
    const message = staged ? `Sending ${name}` : 'Sending the file';
    const onWritten = (done: number): void => report({ step: 'pushing', message, bytes: { done, total: source.size } });
    const requestId = random(REQUEST_ID_SIZE);
    return pushes.run(
      () => pushFile(connection, requests, { name, source, signal, staged, onWritten, requestId }),
      signal,
    );
  }

  const stage: Stage = async (name, source, signal) => {
    const { size, sha256 } = await push(name, source, signal, true);
    return { name, size, sha256: fromHex(sha256) };
  };

  const close = (): Promise<void> =>
    (closed ??= connection.close().then(() => {
      progress.complete();
      return session.onClose?.();
    }));

  return {
    ...connection.device,
    ...{ [DEVICE_PARTS]: { connection, requests, clock, random } satisfies DeviceParts },
    authenticated: 'code' in credential,
    progress: progress.asObservable(),
    close,
    [ASYNC_DISPOSE]: close,

    status: async (given) => statusOf(await requests.repeatable('status', {}, signalOf('status', given))),

    diagnose: async (given) => diagnose(requests, signalOf('diagnose', given)),

    async networks(given) {
      const { signal, ...wanted } = readOptions('networks', given, { signal: 'signal', country: 'text' });
      const country = wanted.country === undefined ? undefined : checkSetup(wanted).country;
      if (country === undefined) return (await requests.repeatable('networks', {}, signal)).networks.map(withSsid);
      const { features = [] } = await requests.repeatable('status', {}, signal);
      // An older agent would scan without setting the country.
      const isSetApart = !features.includes('networks.country');
      if (isSetApart) await provision(requests, { country }, { signal, requestId: newRequestId(), stage });
      // The country lasts, so once it is on its way it is too late to stop.
      const withdraw = isSetApart ? undefined : signal;
      const { networks } = await requests.consequential({
        start: (send) => send('networks', { country }, { withdraw }),
        signal: withdraw,
      });
      return networks.map(withSsid);
    },

    async savedNetworks(given) {
      return (await requests.repeatable('saved', {}, signalOf('savedNetworks', given))).networks.map(withSsid);
    },

    async identify(given) {
      const signal = signalOf('identify', given);
      await requests.consequential({ start: (send) => send('identify', {}, { withdraw: signal }), signal });
    },

    reboot: async (given) => reboot(connection, requests, signalOf('reboot', given)),

    async forget(network, given) {
      const options = readOptions('forget', given, { signal: 'signal', onWarning: 'callback' });
      const ssid = ssidOf(network);
      refuseProblems(ssidProblems(ssid));
      return forget(requests, ssid, options);
    },

    async provision(setup, given) {
      const { signal, requestId = newRequestId() } = readOptions('provision', given, ONCE_OPTIONS);
      return provision(requests, setup, { signal, requestId, stage });
    },

    async outcome(requestId, given) {
      const signal = signalOf('outcome', given);
      const id = parseRequestId(requestId);
      const result = await requests.repeatable('outcome', { requestId: id }, signal);
      return provisioned(requestId, await withPendingSteps(requests, id, result, signal));
    },

    push: async (name, content, given) =>
      push(textArgument(name, "The file's name"), sourceOf(content), signalOf('push', given)),

    async call(method, input, given) {
      const name = textArgument(method, "The method's name");
      const { signal, requestId = newRequestId() } = readOptions('call', given, ONCE_OPTIONS);
      return callMethod(requests, { name, input, requestId, signal });
    },
  };
}

function ssidOf(network: unknown): Uint8Array {
  if (network instanceof Uint8Array) return network;
  const listed = isRecord(network) ? exactSsid(network) : undefined;
  return listed ?? ssidBytes(textArgument(isRecord(network) ? network.ssid : network, 'The SSID'));
}
