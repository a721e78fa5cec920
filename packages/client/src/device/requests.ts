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
  type ResultOf,
} from '@nuskit/protocol';
import type { DeviceConnection, ConnectionOptions, LiveSession } from './connection.ts';

/** Longer than any step of a join, and than any custom method may take. */
const REPLY_PATIENCE_MS = 300_000;
/** After a cancellation, how long the device may take to roll back and say so. */
const CANCEL_PATIENCE_MS = 45_000;
/** A link that keeps coming back only to fail again is given up after this many sessions. */
export const MAX_SESSIONS = 8;

type RequestOptions = Pick<ConnectionOptions, 'clock' | 'report' | 'trace'>;

/** Sends requests, and decides what a lost link means for each kind. */
export class Requests {
  readonly #connection: DeviceConnection;
  readonly #options: RequestOptions;

  constructor(connection: DeviceConnection, options: RequestOptions) {
    this.#connection = connection;
    this.#options = options;
  }

  /** For a request that does no harm twice: it is sent again in each new session. */
  async repeatable<Name extends MethodName>(
    method: Name,
    params: ParamsOf<Name>,
    signal: AbortSignal | undefined,
  ): Promise<ResultOf<Name>> {
    for (let sessions = 1; ; sessions++) {
      const session = await this.#connection.session(signal);
      try {
        return await abortable(this.send(session, method, params, signal), signal);
      } catch (error) {
        if (!(error instanceof SessionLost)) throw error;
        if (sessions === MAX_SESSIONS) throw error.fault;
      }
    }
  }

  /**
   * For a request that changes the device. Once `send` has run, only the device's own word counts as an outcome:
   * after a loss `collect` asks for it, and if that cannot be had, the error is `outcome-unknown`.
   */
  async consequential<Result>(
    steps: Record<'send' | 'collect', (session: LiveSession) => Promise<Result>>,
    { signal, unknown }: { signal: AbortSignal | undefined; unknown: (why: NuskitError) => NuskitError },
  ): Promise<Result> {
    let session = await this.#connection.session(signal);
    for (let sessions = 1; ; sessions++) {
      try {
        return await (sessions === 1 ? steps.send : steps.collect)(session);
      } catch (error) {
        if (!(error instanceof SessionLost)) throw error;
        if (sessions === MAX_SESSIONS) throw unknown(error.fault);
      }
      session = await this.#connection.session(signal).catch((error: unknown) => {
        throw unknown(toNuskitError(error));
      });
    }
  }

  /** One request in one session. Throws the device's error, or `SessionLost`. */
  async send<Name extends MethodName>(
    { caller, channel }: LiveSession,
    method: Name,
    params: ParamsOf<Name>,
    cancel?: AbortSignal,
  ): Promise<ResultOf<Name>> {
    const { clock, report, trace } = this.#options;
    const patience = new Alarm(clock, () => {
      channel.abort(new NuskitError('timeout', 'The device stopped replying.', 'Try again, or restart the device.'));
    });
    const wait = (): void => patience.set(cancel?.aborted ? CANCEL_PATIENCE_MS : REPLY_PATIENCE_MS);
    const stopWatching = onAbort(cancel, wait);
    wait();
    const onProgress = (progress: Progress): void => {
      wait();
      report(progress);
    };
    const sentAt = clock.now();
    let ending = 'ok';
    try {
      return await caller.request(method, params, { cancel, onProgress });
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

export function outcomeUnknown(why: NuskitError, requestId?: string): NuskitError {
  return new NuskitError(
    'outcome-unknown',
    `The request was sent, but its outcome could not be collected. ${why.message}`,
    requestId === undefined
      ? 'Check whether it took effect before you call it again.'
      : `The device finishes or rolls back by itself. Look for it on the network, or run \`nuskit outcome DEVICE ${requestId}\`.`,
    { cause: why, details: requestId === undefined ? undefined : { requestId } },
  );
}
