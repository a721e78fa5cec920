/** Monotonic time and timers. Injected everywhere, so that tests can run in virtual time. */
export interface Clock {
  /** Milliseconds since an arbitrary start. Never goes back. */
  now(): number;
  /** Calls `action` once, after `ms`. Returns a function that cancels it. */
  after(ms: number, action: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  after(ms, action) {
    const timer = setTimeout(action, ms);
    return () => clearTimeout(timer);
  },
};

/** One timer that can be moved, cleared, and stopped for good. */
export class Alarm {
  readonly #clock: Clock;
  readonly #action: () => void;
  #cancel: (() => void) | undefined;
  #isStopped = false;

  constructor(clock: Clock, action: () => void) {
    this.#clock = clock;
    this.#action = action;
  }

  get isSet(): boolean {
    return this.#cancel !== undefined;
  }

  set(ms: number): void {
    this.clear();
    if (this.#isStopped) return;
    this.#cancel = this.#clock.after(ms, () => {
      this.#cancel = undefined;
      this.#action();
    });
  }

  clear(): void {
    this.#cancel?.();
    this.#cancel = undefined;
  }

  /** Clears the alarm, and ignores every later `set`: its owner may close in the middle of a call that then sets it. */
  stop(): void {
    this.#isStopped = true;
    this.clear();
  }
}
