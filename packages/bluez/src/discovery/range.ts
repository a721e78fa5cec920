import { invalidInput, readOptions, systemClock, type OptionKinds } from '@nuskit/protocol';
import { EMPTY, interval, merge, Observable, Subject, switchMap, takeUntil, tap, throttleTime, timer } from 'rxjs';
import { sessionOf, type Adapter } from '../adapter/adapter.ts';
import { discover } from './discover.ts';
import { monitor } from './monitor.ts';
import { Presence, type PresenceRules } from './presence.ts';
import { compileFilter, FILTER, type DiscoveryFilter, type Sighting } from './sighting.ts';

/** Which devices `watchRange` follows, and what counts as in range. */
export interface RangeOptions extends Omit<DiscoveryFilter, 'minRssi'> {
  /** A device arrives when it is heard at least this strongly, in dBm. Default: at any strength. */
  arriveRssi?: number;
  /** Once there, it stays while it is heard at least this strongly. Default: 10 dB under `arriveRssi`. */
  leaveRssi?: number;
  /** It leaves when it has not been heard that strongly for this long. Default: 30 seconds. */
  leaveAfterMs?: number;
  /** `false` always scans. A monitor saves power, but takes up to a minute to find a device with unusual flags. */
  monitor?: boolean;
}

/** A device has come into range, or left it. */
export interface RangeEvent {
  readonly kind: 'arrived' | 'left';
  /** The last one that counted. */
  readonly sighting: Sighting;
  /** How the watch is listening. */
  readonly via: 'monitor' | 'discovery';
}

const PROBE_MS = 4_000;
/** Finds the devices that the monitor's patterns miss. */
const SWEEP_MS = 60_000;
const MAX_LEAVE_AFTER_MS = 86_400_000;
/** Private addresses change all the time, so the record of who was asked for a name is dropped at this size. */
const MAX_ASKED = 4096;

const { minRssi: _, ...FILTER_OPTIONS } = FILTER;
const OPTIONS: OptionKinds<RangeOptions> = {
  ...FILTER_OPTIONS,
  arriveRssi: 'number',
  leaveRssi: 'number',
  leaveAfterMs: 'number',
  monitor: 'flag',
};

function rulesOf({
  arriveRssi = -Infinity,
  leaveRssi = arriveRssi - 10,
  leaveAfterMs = 30_000,
}: RangeOptions): PresenceRules {
  if (!(leaveAfterMs > 0 && leaveAfterMs <= MAX_LEAVE_AFTER_MS)) {
    throw invalidInput(
      `${leaveAfterMs} ms is not a usable time to leave after.`,
      'Give more than 0, and at most a day.',
    );
  }
  if (arriveRssi === -Infinity) return { arriveRssi: leaveRssi, leaveRssi, leaveAfterMs };
  if (leaveRssi <= arriveRssi) return { arriveRssi, leaveRssi, leaveAfterMs };
  const message = `The signal to leave at (${leaveRssi} dBm) must not be stronger than the one to arrive at (${arriveRssi} dBm).`;
  throw invalidInput(message, 'Try -70 to arrive and -80 to leave.');
}

/**
 * Reports devices coming into range and leaving it, while subscribed. It listens through an advertisement monitor where
 * bluetoothd has them, and scans elsewhere. Completes when the adapter closes, and errors when it is lost.
 */
export function watchRange(adapter: Adapter, options: RangeOptions = {}): Observable<RangeEvent> {
  return new Observable((subscriber) => {
    const session = sessionOf(adapter);
    options = readOptions('watchRange', options, OPTIONS);
    const rules = rulesOf(options);
    const fits = compileFilter(options);
    const mayFit = compileFilter({ ...options, name: undefined });
    session.ownSubscriber(subscriber);

    let via: RangeEvent['via'] = 'monitor';
    const probes = new Subject<void>();
    const presence = new Presence(rules, systemClock, {
      change: (kind, sighting) => subscriber.next({ kind, sighting, via }),
      quiet: () => probes.next(),
    });
    subscriber.add(() => presence.stop());
    const observer = {
      next: (sighting: Sighting) => presence.heard(sighting),
      error: (error: unknown) => subscriber.error(error),
    };

    // Controllers filter out repeats, so silence proves nothing until a fresh scan has looked. It also fetches names,
    // which passive listening never hears.
    const asked = new Set<string>();
    const unnamed = new Map<string, Sighting>();
    const giveUpOnNames = (): void => {
      if (asked.size > MAX_ASKED) asked.clear();
      for (const [address, sighting] of unnamed) {
        asked.add(address);
        if (!subscriber.closed && !presence.has(address) && fits(sighting)) presence.heard(sighting);
      }
      unnamed.clear();
    };
    const probe = (): Observable<Sighting> =>
      discover(session, options).pipe(takeUntil(timer(PROBE_MS)), tap({ complete: giveUpOnNames }));
    const gapMs = Math.min(PROBE_MS, rules.leaveAfterMs / 7);
    subscriber.add(merge(probes, interval(SWEEP_MS)).pipe(throttleTime(gapMs), switchMap(probe)).subscribe(observer));

    const mayMonitor = options.monitor !== false && (options.transport ?? 'le') === 'le';
    return (mayMonitor ? monitor(session) : EMPTY).subscribe({
      next(sighting) {
        const { address, name } = sighting;
        if (name !== undefined || asked.has(address) || presence.has(address)) {
          if (fits(sighting)) presence.heard(sighting);
        } else if (mayFit(sighting)) {
          unnamed.set(address, sighting);
          probes.next();
        }
      },
      complete() {
        via = 'discovery';
        subscriber.add(discover(session, options).subscribe(observer));
      },
    });
  });
}
