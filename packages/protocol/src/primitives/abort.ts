import type { Observable, Subscription } from 'rxjs';
import { NuskitError } from './errors.ts';
import { systemClock, type Clock } from './clock.ts';

/** React Native's `abort` drops its reason, and a deadline must not pass for a cancellation. */
const abortReasons = new WeakMap<AbortSignal, Error | undefined>();

/** Why `signal` was aborted, as one of our errors. */
export function abortError(signal: AbortSignal): NuskitError {
  const reason: unknown = signal.reason ?? abortReasons.get(signal);
  if (reason instanceof NuskitError) return reason;
  if (reason instanceof Error && reason.name === 'TimeoutError') {
    return new NuskitError('timeout', 'The operation took too long.', 'Try again, or allow more time.');
  }
  return new NuskitError('cancelled', 'Cancelled.', 'Run it again when you are ready.', { cause: reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Each signal gets one listener, which runs all of its actions, because Node warns of a leak at the eleventh. */
const abortWatches = new WeakMap<AbortSignal, { readonly actions: Set<() => void>; readonly listener: () => void }>();

/** Calls `action` when `signal` aborts, at once if it already has. Returns a function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, action: (error: NuskitError) => void): () => void {
  if (!signal) return () => undefined;
  if (signal.aborted) {
    action(abortError(signal));
    return () => undefined;
  }
  const watch = abortWatches.get(signal) ?? {
    actions: new Set<() => void>(),
    listener: (): void => watch.actions.forEach((each) => each()),
  };
  abortWatches.set(signal, watch);
  if (watch.actions.size === 0) signal.addEventListener('abort', watch.listener, { once: true });
  const act = (): void => action(abortError(signal));
  watch.actions.add(act);
  return () => {
    watch.actions.delete(act);
    if (watch.actions.size === 0) signal.removeEventListener('abort', watch.listener);
  };
}

/** Stops waiting for `work` when `signal` aborts. The work itself goes on. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise<T>((resolve, reject) => {
    const stopListening = onAbort(signal, reject);
    work.finally(stopListening).then(resolve, reject);
  });
}

/** The first of `values`, or the signal's error. Unsubscribes either way. */
export async function firstOf<T>(values: Observable<T>, signal: AbortSignal | undefined): Promise<T> {
  throwIfAborted(signal);
  let listening: Subscription | undefined;
  const first = new Promise<T>((next, error) => (listening = values.subscribe({ next, error })));
  return abortable(first, signal).finally(() => listening?.unsubscribe());
}

export interface WaitOptions {
  signal?: AbortSignal;
  clock?: Clock;
}

export async function sleep(ms: number, { signal, clock = systemClock }: WaitOptions = {}): Promise<void> {
  let cancel: (() => void) | undefined;
  try {
    await abortable(new Promise<void>((resolve) => (cancel = clock.after(ms, resolve))), signal);
  } finally {
    cancel?.();
  }
}

/**
 * Runs `work` with a signal that aborts when any of `signals` does, or when `work` calls `abort`. It stands in for
 * `AbortSignal.any`, with which Node can collect a timeout's signal before it fires.
 */
export async function withAnySignal<T>(
  signals: readonly (AbortSignal | undefined)[],
  work: (signal: AbortSignal, abort: (reason?: Error) => void) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const abort = (reason?: Error): void => {
    if (!controller.signal.aborted) abortReasons.set(controller.signal, reason);
    controller.abort(reason);
  };
  const listeners = signals.map((signal) => onAbort(signal, abort));
  try {
    return await work(controller.signal, abort);
  } finally {
    for (const stopListening of listeners) stopListening();
  }
}

interface Deadline {
  ms: number;
  onTimeout: () => NuskitError;
  signal?: AbortSignal | (AbortSignal | undefined)[];
  clock?: Clock;
}

/** Runs `work` with a signal that aborts with `onTimeout()` after `ms`, or with any signal of the caller's. */
export function withDeadline<T>(
  { ms, onTimeout, signal, clock = systemClock }: Deadline,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return withAnySignal([signal].flat(), async (joined, abort) => {
    const cancelTimer = clock.after(ms, () => abort(onTimeout()));
    try {
      return await work(joined);
    } finally {
      cancelTimer();
    }
  });
}
