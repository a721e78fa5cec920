import { abortError, onAbort } from '@nuskit/protocol';
import type { Subscriber } from 'rxjs';
import type { Session } from './session.ts';

/** Ends `subscriber` with the adapter: in error if it was lost, or was closed before the subscription began. */
export function endWithSession(session: Session, subscriber: Subscriber<unknown>): void {
  if (session.signal.aborted) throw abortError(session.signal);
  subscriber.add(
    onAbort(session.signal, () => (session.fault ? subscriber.error(session.fault) : subscriber.complete())),
  );
}
