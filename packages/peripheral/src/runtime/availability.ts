import { Alarm, type Clock } from '@nuskit/protocol';
import {
  BehaviorSubject,
  combineLatest,
  defer,
  distinctUntilChanged,
  filter,
  map,
  merge,
  Observable,
  of,
  ReplaySubject,
  retry,
  startWith,
  Subscription,
  switchMap,
} from 'rxjs';
import type { Activity } from '../agent/agent.ts';
import type { Log } from '../host/log.ts';
import type { AgentOptions } from './options.ts';
import type { NetworkBackend } from '../backends/wifi/backend.ts';

const WINDOW_MS = 120_000;
export const GRACE_MS = 60_000;
const LINGER_MS = 120_000;
const LONGEST_RETRY_MS = 300_000;

export interface AvailabilityParts extends Pick<AgentOptions, 'available' | 'windowMs' | 'graceMs' | 'lingerMs'> {
  readonly network: Pick<NetworkBackend, 'online' | 'saved'>;
  /** What `offline` goes by. Default: the network's `online`. */
  readonly online?: Observable<boolean>;
  readonly activity: Observable<Activity>;
  /** Emits when a change ends, or the session of a client that knew the code. A stranger must not cause it. */
  readonly visits: Observable<unknown>;
  readonly clock: Clock;
  readonly log: Log;
}

/** True until a moment that can be put off. */
class Spell {
  readonly isOn: BehaviorSubject<boolean>;
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  #endsAt = -Infinity;

  constructor(clock: Clock, isOn: boolean) {
    this.isOn = new BehaviorSubject(isOn);
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => this.isOn.next(false));
  }

  extend(ms: number): void {
    if (ms === 0 || this.#clock.now() + ms < this.#endsAt) return;
    this.#endsAt = this.#clock.now() + ms;
    this.#alarm.set(ms);
    this.isOn.next(true);
  }

  close(): void {
    this.#endsAt = Infinity;
    this.#alarm.clear();
    this.isOn.complete();
  }
}

function after(clock: Clock, ms: number): Observable<true> {
  return new Observable((subscriber) => clock.after(ms, () => subscriber.next(true)));
}

/** Whether the device wants setting up, by its mode. */
function needsSetup(parts: AvailabilityParts): Observable<boolean> {
  const { available = 'always', graceMs = GRACE_MS, network, activity, clock } = parts;
  if (available === 'always') return of(true);
  if (available === 'offline') {
    // A device that starts with no network has lost none, so it gets no grace.
    const { online = network.online } = parts;
    return online.pipe(switchMap((isOnline, at) => (isOnline || at === 0 ? of(!isOnline) : after(clock, graceMs))));
  }
  const hasNothingSaved = defer(async () => !(await network.saved()).some(({ managed }) => managed));
  const backOff = (_: unknown, count: number): Observable<true> =>
    after(clock, Math.min(1000 * 2 ** count, LONGEST_RETRY_MS));
  return merge(network.online, activity).pipe(switchMap(() => hasNothingSaved.pipe(retry({ delay: backOff }))));
}

/** Decides when clients are let in. */
export class AvailabilityPolicy {
  readonly windowMs: number;
  readonly #window: Spell;
  readonly #isAvailable = new ReplaySubject<boolean>(1);
  readonly #watching = new Subscription();

  /** Silent until the answer is known. */
  readonly isAvailable: Observable<boolean> = this.#isAvailable.asObservable();
  readonly isWindowOpen: Observable<boolean>;

  /** The window starts open, and runs down from the first `openWindow`: Bluetooth may be minutes late. */
  constructor(parts: AvailabilityParts) {
    const { available = 'always', windowMs = WINDOW_MS, lingerMs = LINGER_MS, clock, log } = parts;
    const linger = new Spell(clock, false);
    this.windowMs = windowMs;
    this.#window = new Spell(clock, windowMs > 0);
    this.isWindowOpen = this.#window.isOn.pipe(distinctUntilChanged());
    const [wanting, content] =
      available === 'offline' ? ['is offline', 'is online'] : ['is not provisioned', 'is provisioned'];

    const verdicts = combineLatest(
      [needsSetup(parts).pipe(startWith(undefined)), this.#window.isOn, linger.isOn, parts.activity],
      (isNeeded, isWindowOpen, isLingering, activity) => {
        if (isNeeded) return { isOn: true, why: `the device ${wanting}` };
        if (isWindowOpen) return { isOn: true, why: 'a window is open' };
        if (isLingering || activity !== 'idle') return { isOn: true, why: 'a client is at work' };
        return isNeeded === undefined ? undefined : { isOn: false, why: `the device ${content}` };
      },
    ).pipe(
      filter((verdict) => verdict !== undefined),
      distinctUntilChanged((a, b) => a.isOn === b.isOn),
      map(({ isOn, why }) => {
        if (available !== 'always') log('info', `${isOn ? 'available' : 'not available'}: ${why}`);
        return isOn;
      }),
    );
    this.#watching.add(parts.visits.subscribe(() => linger.extend(lingerMs)));
    this.#watching.add(verdicts.subscribe((isOn) => this.#isAvailable.next(isOn)));
    this.#watching.add(() => linger.close());
  }

  /** Never shortens a window that is open. */
  openWindow(ms = this.windowMs || WINDOW_MS): number {
    this.#window.extend(ms);
    return ms;
  }

  close(): void {
    this.#watching.unsubscribe();
    this.#window.close();
    this.#isAvailable.complete();
  }
}
