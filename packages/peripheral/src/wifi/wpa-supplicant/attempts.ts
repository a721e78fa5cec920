import type { RemoteInterface } from '@nuskit/bluez';
import {
  concatWith,
  defer,
  distinctUntilChanged,
  EMPTY,
  exhaustMap,
  filter,
  ignoreElements,
  map,
  merge,
  of,
  switchMap,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import type { Clue } from '../daemon/diagnosis.ts';
import type { Kernel } from '../daemon/kernel.ts';
import { supplicantClues, type InterfaceProperties } from '../daemon/supplicant-interface.ts';

const ADDRESS_POLL_MS = 250;

interface Trial {
  /** The supplicant's interface. */
  object: RemoteInterface;
  interfaceName: string;
  networkPath: string;
  /** Makes the supplicant choose a network afresh. */
  begin: () => Promise<void>;
}

/** Each subscription tries the network once, and reports how that goes. */
export function attempts({ object, interfaceName, networkPath, begin }: Trial, kernel: Kernel): Observable<Clue> {
  return defer(() => {
    const hasAddress = newAddressCheck(interfaceName, kernel);
    // The supplicant goes on to other saved networks by itself, and what it says of those is no clue.
    let current: string | undefined;
    const changes = object.changes<InterfaceProperties>();
    const following = changes.pipe(
      tap(({ CurrentNetwork = '/' }) => {
        if (CurrentNetwork !== '/') current = CurrentNetwork;
      }),
      ignoreElements(),
    );
    const completion = changes.pipe(
      filter(({ State }) => State !== undefined && State !== 'group_handshake'),
      map(({ State }) => State === 'completed'),
      distinctUntilChanged(),
      switchMap((isComplete): Observable<Clue> => {
        if (!isComplete) return EMPTY;
        if (current !== networkPath) return of({ kind: 'timed-out' });
        const joined = timer(0, ADDRESS_POLL_MS).pipe(
          exhaustMap(hasAddress),
          filter(Boolean),
          map((): Clue => ({ kind: 'joined' })),
        );
        return of<Clue>({ kind: 'getting-address' }).pipe(concatWith(joined));
      }),
    );
    const clues = supplicantClues(object).pipe(filter(() => current === networkPath));
    return merge(following, clues, completion, defer(begin).pipe(ignoreElements()));
  });
}

/**
 * Addresses come from a DHCP client that nuskit does not drive, and some of those leave the last network's address in
 * place. So one that was there all along counts only if its gateway answers on the new network.
 */
function newAddressCheck(interfaceName: string, kernel: Kernel): () => Promise<boolean> {
  const address = (): string | undefined => kernel.addresses(interfaceName).find((each) => each.includes('.'));
  let old = address();
  return async () => {
    const now = address();
    if (now === undefined) old = undefined;
    if (now !== old) return true;
    const route = (await kernel.defaultRoutes()).find((each) => each.interfaceName === interfaceName);
    return route !== undefined && kernel.neighbourAnswers(interfaceName, route.gateway);
  };
}
