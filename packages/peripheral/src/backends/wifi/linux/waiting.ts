import { onAbort, sleep } from '@nuskit/protocol';
import { defer, finalize, firstValueFrom, merge, Observable, switchMap } from 'rxjs';

const POLL_MS = 250;

/** Asks until there is an answer, and gives nothing if `ms` pass without one. Only for waits inside an operation. */
export async function pollFor<T>(
  ask: () => Promise<T | undefined | false>,
  ms: number,
  signal?: AbortSignal,
): Promise<T | undefined> {
  const deadline = performance.now() + ms;
  for (;;) {
    const answer = await ask();
    if (answer !== undefined && answer !== false) return answer;
    if (performance.now() >= deadline) return undefined;
    await sleep(Math.min(POLL_MS, ms), { signal });
  }
}

/** Each subscription runs `prepare`, and then follows `connect`. Their signal aborts as the subscription ends. */
export function prepareAndConnect<Prepared, T>(
  prepare: (signal: AbortSignal) => Promise<Prepared>,
  connect: (prepared: Prepared, signal: AbortSignal) => Observable<T>,
): Observable<T> {
  return defer(() => {
    const ended = new AbortController();
    return defer(() => prepare(ended.signal)).pipe(
      switchMap((prepared) => connect(prepared, ended.signal)),
      finalize(() => ended.abort()),
    );
  });
}

/** The first value of `source`, unless `signal` aborts before it. */
export function firstOf<T>(source: Observable<T>, signal: AbortSignal | undefined): Promise<T> {
  const aborted = new Observable<never>((subscriber) => onAbort(signal, (error) => subscriber.error(error)));
  return firstValueFrom(merge(aborted, source));
}
