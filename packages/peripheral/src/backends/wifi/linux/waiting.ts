import { sleep } from '@nuskit/protocol';
import { defer, finalize, switchMap, type Observable } from 'rxjs';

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
