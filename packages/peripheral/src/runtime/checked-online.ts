import { Alarm, type Clock } from '@nuskit/protocol';
import { distinctUntilChanged, Observable } from 'rxjs';
import type { Check } from '../backends/checks/check.ts';
import type { Log } from '../host/log.ts';

const SHORTEST_INTERVAL_MS = 10_000;
const LONGEST_INTERVAL_MS = 300_000;
/** A round that disagrees with the verdict is repeated after this share of the interval. */
const RETRY_SHARE = 1 / 8;
const JITTER = 0.2;
const FAILURES_TO_GO_OFFLINE = 3;
const PASSES_TO_GO_ONLINE = 2;
const MOST_PASSES = 64;
/** A failure this soon after a recovery is a relapse, and doubles the passes that the next recovery takes. */
const RELAPSE_MS = 3_600_000;

export interface CheckingParts {
  /** Whether the device is on a network. No check runs while it is not. */
  readonly link: Observable<boolean>;
  readonly checks: readonly Check[];
  /** The rounds are twice this far apart, within bounds. */
  readonly graceMs: number;
  readonly clock: Clock;
  readonly log: Log;
  /** From 0 to 1. */
  readonly random?: () => number;
}

/** Turns the results of rounds into a verdict that a short fault, or a short recovery, does not change. */
class Verdict {
  /** The first round decides by itself. */
  isPassing: boolean | undefined;
  /** How many rounds in a row have had the latest result. */
  streak = 0;
  #latest: boolean | undefined;
  #passesNeeded = PASSES_TO_GO_ONLINE;
  #recoveredAt = -Infinity;

  add(hasPassed: boolean, now: number): void {
    this.streak = hasPassed === this.#latest ? this.streak + 1 : 1;
    this.#latest = hasPassed;
    this.isPassing ??= hasPassed;
    if (hasPassed === this.isPassing || this.streak < (hasPassed ? this.#passesNeeded : FAILURES_TO_GO_OFFLINE)) return;
    this.isPassing = hasPassed;
    if (hasPassed) this.#recoveredAt = now;
    else if (now - this.#recoveredAt > RELAPSE_MS) this.#passesNeeded = PASSES_TO_GO_ONLINE;
    else this.#passesNeeded = Math.min(2 * this.#passesNeeded, MOST_PASSES);
  }
}

/** Whether the device is on a network and reaches all of its checks. Silent until that is known. */
export function checkedOnline(parts: CheckingParts): Observable<boolean> {
  const { link, checks, graceMs, clock, log, random = Math.random } = parts;
  const intervalMs = Math.min(Math.max(2 * graceMs, SHORTEST_INTERVAL_MS), LONGEST_INTERVAL_MS);
  const retryMs = intervalMs * RETRY_SHARE;

  /** Stops at the first failure, and gives it in words. */
  async function firstFailure(signal: AbortSignal): Promise<string | undefined> {
    for (const check of checks) {
      const { fault, words } = await check.run(signal);
      if (fault) return `${check.label} ${words}`;
    }
    return undefined;
  }

  return new Observable<boolean>((subscriber) => {
    const verdict = new Verdict();
    const alarm = new Alarm(clock, () => void round().catch(() => undefined));
    let running: AbortController | undefined;
    let lastRoundAt = -Infinity;

    async function round(): Promise<void> {
      const { signal } = (running = new AbortController());
      lastRoundAt = clock.now();
      const failure = await firstFailure(signal);
      if (signal.aborted) return;
      const before = verdict.isPassing;
      verdict.add(!failure, clock.now());
      const { isPassing = false, streak } = verdict;
      if (isPassing !== before) log(failure ? 'warning' : 'info', failure ? `check failed: ${failure}` : 'checks pass');
      const waitMs = isPassing && !failure ? intervalMs : retryMs * 2 ** (streak - 1);
      // The jitter keeps a fleet that started together from asking together.
      alarm.set(Math.min(waitMs, failure ? 2 * intervalMs : intervalMs) * (1 + JITTER * (2 * random() - 1)));
      subscriber.next(isPassing);
    }

    subscriber.add(() => {
      alarm.stop();
      running?.abort();
    });
    return link.pipe(distinctUntilChanged()).subscribe((isLinked) => {
      running?.abort();
      if (isLinked) alarm.set(Math.max(0, lastRoundAt + retryMs - clock.now()));
      else alarm.clear();
      if (!isLinked || verdict.isPassing !== undefined) subscriber.next(isLinked && verdict.isPassing === true);
    });
  }).pipe(distinctUntilChanged());
}
