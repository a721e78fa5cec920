import { setImmediate as turn } from 'node:timers/promises';

/** A `Clock` whose time moves only when nothing else is left to do. It does not wait for real I/O. */
export class VirtualClock {
  #now = 0;
  /** Latest first, so that the next to fire is at the end. */
  #timers = [];

  now() {
    return this.#now;
  }

  after(ms, action) {
    const timer = { at: this.#now + Math.max(0, ms), action };
    this.#timers.splice(this.#timers.findLastIndex(({ at }) => at > timer.at) + 1, 0, timer);
    return () => {
      const index = this.#timers.lastIndexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  get pendingTimers() {
    return this.#timers.length;
  }

  /** Moves time until `work` settles, and gives what it gives. A hang is an error. */
  async run(work, limitMs = 3_600_000) {
    let settled = false;
    const result = Promise.resolve(typeof work === 'function' ? work() : work);
    result.then(
      () => (settled = true),
      () => (settled = true),
    );
    const limit = this.#now + limitMs;
    for (await turn(); !settled; await turn()) {
      const timer = this.#timers.pop();
      if (!timer || timer.at > limit) throw new Error(`hung at ${this.#now} ms of virtual time`);
      this.#now = timer.at;
      timer.action();
    }
    return result;
  }

  advance(ms) {
    return this.run(new Promise((resolve) => this.after(ms, resolve)), ms + 1);
  }
}
