import { abortError, onAbort } from '@nuskit/protocol';
import { Observable, type Subscriber } from 'rxjs';
import type { Session } from './session.ts';

/** Ends `subscriber` with the adapter: in error if it was lost, or was closed before the subscription began. */
export function endWithSession(session: Session, subscriber: Subscriber<unknown>): void {
  if (session.signal.aborted) throw abortError(session.signal);
  subscriber.add(
    onAbort(session.signal, () => (session.fault ? subscriber.error(session.fault) : subscriber.complete())),
  );
}

/** The first value, or the signal's error. Unsubscribes either way. */
export function firstOf<T>(values: Observable<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    new Observable<T>((subscriber) => {
      subscriber.add(onAbort(signal, (error) => subscriber.error(error)));
      if (subscriber.closed) return undefined;
      return values.subscribe({
        next(value) {
          resolve(value);
          subscriber.complete();
        },
        error: (error) => subscriber.error(error),
      });
    }).subscribe({ error: reject });
  });
}
