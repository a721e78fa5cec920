import {
  asyncScheduler,
  Observable,
  takeUntil,
  type MonoTypeOperatorFunction,
  type SchedulerLike,
  type Subscription,
} from 'rxjs';
import { kindOf } from '../primitives/arguments.ts';
import { warnOfUnknownKeys } from '../primitives/options.ts';

/** A run of keys that `reorder` gave up on. */
export interface Gap {
  /** The first missing key. */
  readonly from: number;
  readonly count: number;
  /** With `complete`, the count has ended: the source completed, or the sender started again. */
  readonly reason: 'tolerance' | 'timeout' | 'complete';
}

/** An item that `reorder` did not emit. */
export interface Drop<T = unknown> {
  readonly item: T;
  readonly key: number;
  /**
   * `stale`: its key has no place in the count, since it was already emitted or given up, or lies beyond `maxJump`.
   * `duplicate`: an item with the same key is waiting.
   */
  readonly reason: 'stale' | 'duplicate';
  /** Only for a key beyond `maxJump`: how far it lay ahead of the key that was due. */
  readonly jump?: number;
}

/** A sender's new count, which `reorder` now follows. */
export interface Restart {
  /** The key that was due in the old count. */
  readonly expected: number;
  /** The first key of the new count. */
  readonly start: number;
}

/** When `reorder` gives up on a hole. With neither `gapTolerance` nor `gapTimeout`, it waits. */
export interface ReorderOptions<T = unknown> {
  /** The first key, or `'first'` to join a stream at the first item that arrives. Default: 0. */
  start?: number | 'first';
  /** Keys wrap to 0 here. A key up to half of it ahead counts as early, and any other as stale. */
  modulus?: number;
  /** How many items may wait behind a hole. One more, and the hole is given up. */
  gapTolerance?: number;
  /** How many milliseconds an item may wait behind holes before they are given up. */
  gapTimeout?: number;
  /** With no `gapTolerance`, more waiting items than this are a `RangeError`. Default: 4096. */
  maxPending?: number;
  /**
   * This many stale items in a row, with different keys, mean that the sender started its count again. What waits is
   * emitted, and then those items, from the lowest key. Set it above the longest run of late items that you expect.
   */
  restartAfter?: number;
  /**
   * A key that lies more than this ahead of the one that is due is dropped. If the sender goes on from there, for
   * `restartAfter` items in a row (3 by default, and at least 2), that is a restart, and those items are emitted.
   */
  maxJump?: number;
  /** Told of each item that is dropped. An item that may begin a restart is dropped only when its run has ended. */
  onDrop?: (drop: Drop<T>) => void;
  /** Told of each restart, before the first item of the new count is emitted. */
  onRestart?: (restart: Restart) => void;
  /** Told of each hole that is given up, before the item after it is emitted. */
  onGap?: (gap: Gap) => void;
  /** Runs `gapTimeout`. Default: `asyncScheduler`. */
  scheduler?: SchedulerLike;
}

const FOLLOW_JUMP_AFTER = 3;

/**
 * Puts items back in the order of their keys. Each is emitted as soon as all before it are out, and stale items and
 * duplicates are dropped. On completion, what still waits is emitted in order.
 *
 * ```text
 * source                                 -0-2-1----4-5-3-----7-8-9-----6-|
 * reorder(n => n, { gapTolerance: 2 })   -0---(12)-----(345)-----(789)---|
 * ```
 */
export function reorder<T>(keyOf: (item: T) => number, options: ReorderOptions<T> = {}): MonoTypeOperatorFunction<T> {
  if (typeof keyOf !== 'function') throw new TypeError(`reorder takes a function first, and got ${kindOf(keyOf)}.`);
  checkOptions(options);
  const { start = 0, modulus, gapTolerance, gapTimeout, maxPending = 4096, restartAfter } = options;
  const { maxJump = Infinity, onGap, onDrop, onRestart } = options;
  const followJumpAfter = Math.max(2, restartAfter ?? FOLLOW_JUMP_AFTER);
  const scheduler = options.scheduler ?? asyncScheduler;

  return (source) =>
    new Observable<T>((subscriber) => {
      // Positions are keys that never wrap. The map's own order is that of arrival.
      const waiting = new Map<number, { item: T; since: number }>();
      /** The run of stale items that may be the start of a new count, by key. */
      const suspects = new Map<number, T>();
      /** The same for items beyond `maxJump`. */
      const jumpers = new Map<number, T>();
      let hasStarted = start !== 'first';
      let next = start === 'first' ? 0 : start;
      let timer: Subscription | undefined;

      const keyAt = (position: number): number => (modulus === undefined ? position : position % modulus);

      /** Negative for a key that lies behind `position`. */
      function aheadOf(position: number, key: number): number {
        if (modulus === undefined) return key - position;
        const ahead = (key - keyAt(position) + modulus) % modulus;
        return ahead < modulus / 2 ? ahead : ahead - modulus;
      }

      function emitReady(): void {
        for (let entry = waiting.get(next); entry; entry = waiting.get(next)) {
          waiting.delete(next++);
          subscriber.next(entry.item);
        }
      }

      function giveUpFirstHole(reason: Gap['reason']): void {
        let lowest = Infinity;
        for (const position of waiting.keys()) lowest = Math.min(lowest, position);
        const gap = { from: keyAt(next), count: lowest - next, reason };
        next = lowest;
        if (gap.count > 0) onGap?.(gap);
        emitReady();
      }

      /** Keeps one timer running, for the item that has waited longest. */
      function watchOldest(): void {
        if (gapTimeout === undefined) return;
        timer?.unsubscribe();
        const [oldest] = waiting;
        if (!oldest || subscriber.closed) return;
        const [position, { since }] = oldest;
        const expire = guarded(() => {
          while (waiting.has(position)) giveUpFirstHole('timeout');
          watchOldest();
        });
        timer = scheduler.schedule(expire, Math.max(0, since + gapTimeout - scheduler.now()));
      }

      function take(item: T): void {
        const key = keyOf(item);
        if (!Number.isSafeInteger(key) || (modulus !== undefined && (key < 0 || key >= modulus))) {
          throw new RangeError(`reorder: the key ${key} is not a whole number in range.`);
        }
        if (!hasStarted) next = key;
        hasStarted = true;
        if (aheadOf(next, key) < 0) return takeStale(key, item);
        if (aheadOf(next, key) > maxJump) return takeJumper(key, item);
        dropSuspects();
        dropJumpers();
        place(key, item);
      }

      function takeJumper(key: number, item: T): void {
        if (jumpers.has(key)) return onDrop?.({ item, key, reason: 'duplicate' });
        // Stray keys that lie far from each other are no sender's count.
        const isNear = (other: number): boolean => Math.abs(aheadOf(other, key)) <= maxJump + 1;
        if (![...jumpers.keys()].some(isNear)) dropJumpers();
        jumpers.set(key, item);
        if (followJumpAfter === Infinity) return dropJumpers();
        if (jumpers.size < followJumpAfter) return;
        dropSuspects();
        restartWith(takeRun(jumpers, key));
      }

      /** Empties `items`, which lie around `key`, and gives them from the lowest key. */
      function takeRun(items: Map<number, T>, key: number): [number, T][] {
        const run = [...items].sort(([a], [b]) => aheadOf(key, a) - aheadOf(key, b));
        items.clear();
        return run;
      }

      function takeStale(key: number, item: T): void {
        if (restartAfter === undefined || restartAfter === Infinity) return onDrop?.({ item, key, reason: 'stale' });
        if (suspects.has(key)) return onDrop?.({ item, key, reason: 'duplicate' });
        if (suspects.set(key, item).size < restartAfter) return;

        const run = takeRun(suspects, key);
        // A late item of the old count lies just behind it, and far beyond the rest of the run.
        const isLate = ([late]: [number, T], at: number): boolean =>
          at > 0 && -aheadOf(next, late) + restartAfter < aheadOf(run[at - 1]?.[0] ?? late, late);
        const firstLate = run.findIndex(isLate);
        for (const [late, lateItem] of firstLate < 0 ? [] : run.splice(firstLate)) {
          onDrop?.({ item: lateItem, key: late, reason: 'stale' });
        }
        dropJumpers();
        restartWith(run);
      }

      function restartWith(run: [number, T][]): void {
        endCount();
        const restart = { expected: keyAt(next), start: run[0]?.[0] ?? keyAt(next) };
        next = restart.start;
        onRestart?.(restart);
        for (const entry of run) place(...entry);
      }

      function dropSuspects(): void {
        for (const [key, item] of suspects) {
          suspects.delete(key);
          onDrop?.({ item, key, reason: 'stale' });
        }
      }

      function dropJumpers(): void {
        for (const [key, item] of jumpers) {
          jumpers.delete(key);
          onDrop?.({ item, key, reason: 'stale', jump: aheadOf(next, key) });
        }
      }

      function endCount(): void {
        while (waiting.size > 0) giveUpFirstHole('complete');
      }

      function place(key: number, item: T): void {
        const position = next + aheadOf(next, key);
        if (position < next) return onDrop?.({ item, key, reason: 'stale' });
        if (waiting.has(position)) return onDrop?.({ item, key, reason: 'duplicate' });
        waiting.set(position, { item, since: gapTimeout === undefined ? 0 : scheduler.now() });
        emitReady();
        if (gapTolerance !== undefined) {
          while (waiting.size > gapTolerance) giveUpFirstHole('tolerance');
        } else if (waiting.size > maxPending) {
          throw new RangeError(`reorder: more than ${maxPending} items wait behind a hole. Set gapTolerance.`);
        }
        watchOldest();
      }

      /** What the caller's functions throw belongs to the subscriber. */
      function guarded<Args extends unknown[]>(action: (...args: Args) => void): (...args: Args) => void {
        return (...args) => {
          if (subscriber.closed) return;
          try {
            action(...args);
          } catch (error) {
            subscriber.error(error);
          }
        };
      }

      subscriber.add(() => timer?.unsubscribe());
      // Unlike a plain subscribe, this also stops a synchronous source when the subscriber leaves.
      const left = new Observable<void>((observer) => subscriber.add(() => observer.next()));
      return source.pipe(takeUntil(left)).subscribe({
        next: guarded(take),
        error: (error: unknown) => subscriber.error(error),
        complete: guarded(() => {
          dropSuspects();
          dropJumpers();
          endCount();
          subscriber.complete();
        }),
      });
    });
}

function checkOptions<T>(options: ReorderOptions<T>): void {
  const { start = 0, modulus, gapTolerance, gapTimeout, maxPending, restartAfter, maxJump } = options;
  const isCount = (value: number | undefined, least: number): boolean =>
    value === undefined || value === Infinity || (Number.isSafeInteger(value) && value >= least);
  const valid = {
    modulus: modulus !== Infinity && isCount(modulus, 2),
    start:
      start === 'first' || (Number.isSafeInteger(start) && (modulus === undefined || (start >= 0 && start < modulus))),
    restartAfter: isCount(restartAfter, 1),
    maxJump: isCount(maxJump, 0),
    gapTolerance: isCount(gapTolerance, 0),
    gapTimeout: gapTimeout === undefined || (gapTimeout >= 0 && gapTimeout < 2 ** 31),
    maxPending: isCount(maxPending, 0),
  };
  warnOfUnknownKeys('reorder', options, [...Object.keys(valid), 'onGap', 'onDrop', 'onRestart', 'scheduler']);
  for (const [name, isValid] of Object.entries(valid)) {
    if (!isValid) throw new RangeError(`reorder: the option ${name} is out of range.`);
  }
}
