import { sha256 } from '@noble/hashes/sha2.js';
import {
  abortable,
  Alarm,
  encodeCbor,
  messageOf,
  NuskitError,
  onAbort,
  quoted,
  replyProblem,
  sendableText,
  throwIfAborted,
  toHex,
  withAnySignal,
  withDeadline,
  type Clock,
  type ErrorCode,
} from '@nuskit/protocol';
import type { Log } from '../../host/log.ts';
import type { CustomMethod } from './custom-methods.ts';

/** An outcome can take 64 KiB, so fewer outcomes are kept than ids. */
const REMEMBERED_OUTCOMES = 32;
const REMEMBERED_IDS = 1024;
/** How long a client that has cancelled waits for the method to stop or to finish. */
const STOPPING_MS = 10_000;
const MAX_REASON_LENGTH = 1000;
const CHECK_FIRST = 'Check whether it took effect before you call it again.';
export const CALL_HINT = 'What it did is not undone. Check that, and its input, before you call it again.';
const UNFINISHED = { unfinished: true };

interface Call {
  /** Of the method's name and its input. */
  readonly fingerprint: string;
  readonly cancellation?: AbortController;
  readonly outcome?: Promise<unknown>;
}

/** Runs custom methods, at most once for each request id. Results may be secret, so calls are kept in memory only. */
export class MethodRunner {
  readonly #methods: ReadonlyMap<string, CustomMethod>;
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #running = new Map<string, Call>();
  /** Oldest first. */
  readonly #ended = new Map<string, Call>();
  readonly #closing = new AbortController();

  constructor(methods: ReadonlyMap<string, CustomMethod>, clock: Clock, log: Log) {
    this.#methods = methods;
    this.#clock = clock;
    this.#log = log;
  }

  get names(): string[] {
    return [...this.#methods.keys()];
  }

  get timeouts(): Map<string, number> {
    return new Map([...this.#methods].map(([name, { timeoutMs }]) => [name, timeoutMs]));
  }

  definitionOf(name: string): CustomMethod | undefined {
    return this.#methods.get(name);
  }

  /** An undo also runs while the agent is stopping, since that rolls back the running change. */
  async undo(name: string, step: { input: unknown; result: unknown }): Promise<void> {
    const { undo = () => Promise.resolve(), timeoutMs: ms = 0 } = this.#methods.get(name) ?? {};
    const failed = (reason: string): NuskitError =>
      new NuskitError('method-failed', `The undo of ${quoted(name)} failed: ${reason}`, 'The agent tries it again.');
    const onTimeout = (): NuskitError => failed(`it took longer than ${ms / 1000} s.`);
    await withDeadline({ ms, onTimeout, clock: this.#clock }, (signal) =>
      abortable(
        undo(step, signal).catch((error: unknown) => Promise.reject(failed(reasonOf(error)))),
        signal,
      ),
    );
    this.#log('info', `method ${quoted(name)} was undone`);
  }

  throwIfClosed(): void {
    throwIfAborted(this.#closing.signal);
  }

  call(requestId: string, name: string, input: unknown, signal: AbortSignal): Promise<unknown> {
    const fingerprint = toHex(sha256(encodeCbor([name, input])));
    const known = this.#find(requestId);
    if (known && known.fingerprint !== fingerprint) {
      const message = 'The device has already had this request id, with another method or input.';
      const details = { differs: true };
      throw new NuskitError('request-conflict', message, 'Use a new request id for each call.', { details });
    }
    if (!known) {
      const cancellation = new AbortController();
      const outcome = this.run(name, input, cancellation.signal).finally(() =>
        this.#remember(requestId, { fingerprint, outcome }),
      );
      this.#running.set(requestId, { fingerprint, cancellation, outcome });
    }
    return this.outcomeOf(requestId, signal);
  }

  /** Waits if the method is still running. `signal` asks it to stop. */
  async outcomeOf(requestId: string, signal: AbortSignal): Promise<unknown> {
    const unknown = (message: string): NuskitError =>
      new NuskitError('outcome-unknown', message, CHECK_FIRST, { details: { requestId } });
    const call = this.#find(requestId);
    if (!call) throw unknown('The link was lost during the call, and the device has no record of it.');
    const { outcome, cancellation } = call;
    if (!outcome) throw unknown('The device has had this call before, and no longer has its outcome.');
    return withAnySignal([], (waiting, giveUp) => {
      const patience = new Alarm(this.#clock, () =>
        giveUp(unknown('The method was told to stop, and is still running.')),
      );
      const stopWatching = onAbort(signal, (error) => {
        cancellation?.abort(error);
        patience.set(STOPPING_MS);
      });
      return abortable(outcome, waiting).finally(() => {
        stopWatching();
        patience.clear();
      });
    });
  }

  /** Resolves when the calls that are running now have ended. */
  idle(): Promise<unknown> {
    return Promise.allSettled([...this.#running.values()].flatMap(({ outcome }) => outcome ?? []));
  }

  close(): void {
    const message = "The device's agent is stopping, and told the method to stop.";
    this.#closing.abort(new NuskitError('interrupted', message, CHECK_FIRST));
  }

  #find(requestId: string): Call | undefined {
    return this.#running.get(requestId) ?? this.#ended.get(requestId);
  }

  #remember(requestId: string, call: Call): void {
    this.#running.delete(requestId);
    const ended = [...this.#ended.set(requestId, call)];
    const [stale, forgotten] = [ended.at(-REMEMBERED_OUTCOMES - 1), ended.at(-REMEMBERED_IDS - 1)];
    if (stale) this.#ended.set(stale[0], { fingerprint: stale[1].fingerprint });
    if (forgotten) this.#ended.delete(forgotten[0]);
  }

  /** Runs a method with no request id. A failure with `details.unfinished` is not the method's own word. */
  async run(name: string, input: unknown, cancelled: AbortSignal): Promise<unknown> {
    const shown = quoted(name.slice(0, 64));
    const method = this.#methods.get(name);
    if (!method) {
      const hint = this.#methods.size > 0 ? `It has: ${this.names.join(', ')}.` : 'It has no custom methods.';
      throw new NuskitError('unknown-method', `The device has no method ${shown}.`, hint);
    }
    const ending = (code: ErrorCode, words: string, details?: Record<string, unknown>): NuskitError =>
      new NuskitError(code, `The method ${shown} ${words}`, CALL_HINT, { details });

    const { timeoutMs: ms, run } = method;
    const onTimeout = (): NuskitError =>
      ending('method-failed', `failed: it took longer than ${ms / 1000} s.`, UNFINISHED);
    // A cancellation does not end the wait, since only the method knows whether it came too late.
    const runToEnd = (signal: AbortSignal): Promise<unknown> =>
      run(input, signal).catch((error: unknown) => {
        throw cancelled.aborted ? ending('cancelled', 'was stopped.', { stopped: true }) : error;
      });
    try {
      const deadline = { ms, onTimeout, signal: this.#closing.signal, clock: this.#clock };
      const result = await withDeadline(deadline, (overdue) =>
        abortable(withAnySignal([overdue, cancelled], runToEnd), overdue),
      );
      const problem = replyProblem({ result: { result } });
      if (problem)
        throw ending('method-failed', `ran to its end, but its result cannot be sent. ${problem}`, UNFINISHED);
      this.#log('info', `method ${shown} ran`);
      return result;
    } catch (error) {
      // A step that restarts the agent ends this way when all goes well.
      if (this.#closing.signal.aborted) this.#log('info', `method ${shown} was cut short: the agent is stopping`);
      else this.#log('warning', `method ${shown} failed`);
      if (error instanceof NuskitError && !replyProblem({ error: error.toJSON() })) throw error;
      throw ending('method-failed', `failed: ${reasonOf(error)}`);
    }
  }
}

/** An application can throw anything, even a value that cannot be turned into text. */
function reasonOf(error: unknown): string {
  try {
    return sendableText(messageOf(error), MAX_REASON_LENGTH);
  } catch {
    return 'it threw a value that has no message.';
  }
}
