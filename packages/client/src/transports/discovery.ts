import {
  firstOf,
  nearest,
  NuskitError,
  quoted,
  readOptions,
  sleep,
  withAnySignal,
  withDeadline,
} from '@nuskit/protocol';
import { filter, map, Observable, tap } from 'rxjs';
import { OUT_OF_RANGE_HINT, type Central, type CentralOptions, type Nearby } from './central.ts';
import { openCentral } from './open-central.ts';

const DEFAULT_SCAN_MS = 5000;
const FIND_MS = 20_000;

function nearby(central: Central): Observable<Nearby> {
  return central.discover().pipe(map(({ address, name, signal }) => ({ address, name, signal })));
}

/** Emits each advertisement from a device in range until you unsubscribe, so the same device comes again and again. */
export function discover(options: Pick<CentralOptions, 'adapter'> = {}): Observable<Nearby> {
  return new Observable<Nearby>((subscriber) => {
    openCentral(readOptions('discover', options, { adapter: 'name' })).then(
      (central) => {
        if (!subscriber.closed) nearby(central).subscribe(subscriber);
        subscriber.add(() => void central.close());
      },
      (error: unknown) => subscriber.error(error),
    );
  });
}

/** Listens for a while, and gives the devices in range, nearest first. */
export async function scan(options: CentralOptions & { durationMs?: number } = {}): Promise<Nearby[]> {
  const kinds = { adapter: 'name', signal: 'signal', durationMs: 'milliseconds' } as const;
  const { adapter, signal, durationMs } = readOptions('scan', options, kinds);
  const central = await openCentral({ adapter, signal });
  return listen(nearby(central), { durationMs, signal }).finally(() => central.close());
}

/** The latest word from each address that `sightings` names within `durationMs`, nearest first. */
export async function listen<Seen extends Nearby>(
  sightings: Observable<Seen>,
  { durationMs = DEFAULT_SCAN_MS, signal }: { durationMs?: number; signal?: AbortSignal },
): Promise<Seen[]> {
  const found = new Map<string, Seen>();
  await withAnySignal([signal], (ended, fail) => {
    const listening = sightings.subscribe({
      next: (seen) => found.set(seen.address, { ...seen, name: seen.name ?? found.get(seen.address)?.name ?? null }),
      error: fail,
    });
    return sleep(durationMs, { signal: ended }).finally(() => listening.unsubscribe());
  });
  return [...found.values()].sort((a, b) => (b.signal ?? -127) - (a.signal ?? -127));
}

/** The address of the first device heard with exactly this name. */
export async function findByName(sightings: Observable<Nearby>, name: string, signal?: AbortSignal): Promise<string> {
  const others = new Set<string>();
  const matches = sightings.pipe(
    tap((seen) => seen.name !== null && others.add(seen.name)),
    filter((seen) => seen.name === name),
  );
  const onTimeout = (): NuskitError => notInRange(name, [...others]);
  return (await withDeadline({ ms: FIND_MS, onTimeout, signal }, (deadline) => firstOf(matches, deadline))).address;
}

function notInRange(name: string, others: string[]): NuskitError {
  const closest = nearest(name, others);
  return new NuskitError(
    'device-not-found',
    `No device named ${quoted(name)} was heard within ${FIND_MS / 1000} s.`,
    `${closest === undefined ? '' : `The most similar name in range is ${quoted(closest)}. `}${OUT_OF_RANGE_HINT}`,
  );
}
