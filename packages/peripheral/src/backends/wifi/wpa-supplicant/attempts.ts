import type { RemoteInterface } from '@nuskit/dbus';
import { defer, distinctUntilChanged, EMPTY, filter, ignoreElements, map, merge, of, switchMap, tap } from 'rxjs';
import type { Observable } from 'rxjs';
import type { Clue } from '../linux/diagnosis.ts';
import { addressClues } from '../linux/link.ts';
import { supplicantClues, type InterfaceProperties } from '../linux/supplicant-interface.ts';
import { prepareAndConnect } from '../linux/waiting.ts';

interface Trial {
  /** The supplicant's interface. */
  object: RemoteInterface;
  networkPath: string;
  hasAddress: () => Promise<boolean>;
  /** Leaves the present network. */
  prepare: (signal: AbortSignal) => Promise<void>;
  /** Makes the supplicant choose a network afresh. */
  connect: () => Promise<void>;
}

/** Each subscription tries the network once, and reports how that goes. */
export function attempts(trial: Trial): Observable<Clue> {
  return prepareAndConnect(trial.prepare, () => merge(cluesOf(trial), defer(trial.connect).pipe(ignoreElements())));
}

function cluesOf({ object, networkPath, hasAddress }: Trial): Observable<Clue> {
  // The supplicant goes on to other saved networks by itself, and what it says of those is no clue.
  let current: string | undefined;
  const joined = addressClues(hasAddress);
  const completion = object.changes<InterfaceProperties>().pipe(
    tap(({ CurrentNetwork = '/' }) => {
      if (CurrentNetwork !== '/') current = CurrentNetwork;
    }),
    filter(({ State }) => State !== undefined && State !== 'group_handshake'),
    map(({ State }) => State === 'completed'),
    distinctUntilChanged(),
    switchMap((isComplete) => {
      if (!isComplete) return EMPTY;
      return current === networkPath ? joined : of<Clue>({ kind: 'timed-out' });
    }),
  );
  return merge(completion, supplicantClues(object).pipe(filter(() => current === networkPath)));
}
