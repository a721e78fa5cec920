import {
  abortable,
  Alarm,
  fromHex,
  invalidInput,
  NuskitError,
  onAbort,
  SessionLost,
  toNuskitError,
  type MethodName,
  type ParamsOf,
  type Progress,
  type RequestOptions,
  type ResultOf,
} from '@nuskit/protocol';
import type { DeviceConnection, ConnectionOptions, LiveSession } from './connection.ts';

/** Longer than any step of a join, and than any custom method may take. */
const REPLY_PATIENCE_MS = 300_000;
/** After a cancellation, how long the device may take to roll back and say so. */
const CANCEL_PATIENCE_MS = 45_000;
/** A link that keeps coming back only to fail again is given up after this many sessions. */
export const MAX_SESSIONS = 8;

type Surroundings = Pick<ConnectionOptions, 'clock' | 'report' | 'trace'>;

/** Sends one request in the present session. */
export type Send = <Name extends MethodName>(
  method: Name,
  params: ParamsOf<Name>,
  options: Pick<RequestOptions, 'withdraw' | 'cancel'>,
) => Promise<ResultOf<Name>>;

interface Consequential<Result> {
  readonly start: (send: Send) => Promise<Result>;
  /** Asks for the outcome after a lost link. Default: `start` again. */
  readonly collect?: (send: Send) => Promise<Result>;
  readonly signal: AbortSignal | undefined;
  /** Makes the error `outcome-unknown`. */
  readonly unknown?: (why: NuskitError) => NuskitError;
  /** Whether an error from the device leaves it open what the device did. */
  readonly isInconclusive?: (error: unknown) => boolean;
}

/** Sends requests, and decides what a lost link means for each kind. */
export class Requests {
  readonly #connection: DeviceConnection;
  readonly #options: Surroundings;

  constructor(connection: DeviceConnection, options: Surroundings) {
    this.#connection = connection;
    this.#options = options;
  }

  /** For a request that changes nothing: it is sent again in each new session, and an abort ends the wait at once. */
  async repeatable<Name extends MethodName>(
    method: Name,
    params: ParamsOf<Name>,
    signal: AbortSignal | undefined,
    maxSessions = MAX_SESSIONS,
  ): Promise<ResultOf<Name>> {
    // To cancel `outcome` would be to cancel the change that it asks about.
    const options = method === 'outcome' ? { withdraw: signal } : { cancel: signal };
    for (let sessions = 1; ; sessions++) {
      const session = await this.#connection.session(signal);
      try {
        return await abortable(this.send(session, method, params, options), signal);
      } catch (error) {
        if (!(error instanceof SessionLost)) throw error;
        if (sessions === maxSessions) throw error.fault;
      }
    }
  }

  /**
   * For a request that changes the device. Once it has been sent, only the device's own word counts as an outcome:
   * after a loss `collect` asks for it, and if that cannot be had, the error is `outcome-unknown`.
   */
  async consequential<Result>(request: Consequential<Result>): Promise<Result> {
    const { start, collect = start, signal, unknown = outcomeUnknown, isInconclusive } = request;
    let isInDoubt = false;
    for (let sessions = 1; ; sessions++) {
      const attempt = { isSent: false };
      const onSent = (): void => void (attempt.isSent = true);
      try {
        const session = await this.#connection.session(signal);
        const send: Send = (method, params, options) => {
          attempt.isSent = false;
          return this.send(session, method, params, { ...options, onSent });
        };
        return await (isInDoubt ? collect : start)(send);
      } catch (error) {
        if (!(error instanceof SessionLost)) {
          throw (attempt.isSent ? isInconclusive?.(error) : isInDoubt) ? unknown(toNuskitError(error)) : error;
        }
        isInDoubt ||= attempt.isSent;
        if (sessions === MAX_SESSIONS) throw isInDoubt ? unknown(error.fault) : error.fault;
      }
    }
  }

  /** One request in one session. Throws the device's error, or `SessionLost`. */
  async send<Name extends MethodName>(
    { caller, channel }: LiveSession,
    method: Name,
    params: ParamsOf<Name>,
    options: Omit<RequestOptions, 'onProgress'> = {},
  ): Promise<ResultOf<Name>> {
    const { clock, report, trace } = this.#options;
    const { cancel } = options;
    const patience = new Alarm(clock, () => {
      channel.abort(new NuskitError('timeout', 'The device stopped replying.', 'Try again, or restart the device.'));
    });
    const wait = (): void => patience.set(cancel?.aborted ? CANCEL_PATIENCE_MS : REPLY_PATIENCE_MS);
    const stopWatching = onAbort(cancel, () => patience.isSet && wait());
    const onSent = (): void => {
      wait();
      options.onSent?.();
    };
    const onProgress = (progress: Progress): void => {
      wait();
      report(progress);
    };
    const sentAt = clock.now();
    let ending = 'ok';
    try {
      return await caller.request(method, params, { ...options, onSent, onProgress });
    } catch (error) {
      ending = error instanceof SessionLost ? `session lost (${error.fault.code})` : toNuskitError(error).code;
      throw error;
    } finally {
      if (method !== 'push.data') trace?.(`request ${method}: ${ending}, ${Math.round(clock.now() - sentAt)} ms`);
      stopWatching();
      patience.clear();
    }
  }
}

export function parseRequestId(requestId: unknown): Uint8Array {
  if (typeof requestId === 'string' && /^[0-9a-f]{32}$/i.test(requestId)) return fromHex(requestId);
  throw invalidInput('A request id is 32 hex digits.', 'Copy it from the error or the result that gave it.');
}

export function outcomeUnknown(
  why: NuskitError,
  {
    requestId,
    hint = 'Check whether it took effect before you try again.',
  }: { requestId?: string; hint?: string } = {},
): NuskitError {
  const message = `The request was sent, but its outcome could not be collected. ${why.message}`;
  const details = requestId === undefined ? undefined : { requestId };
  return new NuskitError('outcome-unknown', message, hint, { cause: why, details });
}
