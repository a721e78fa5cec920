import { abortable, throwIfAborted } from './abort.ts';

/** Runs tasks one at a time, in the order given. A task that fails does not stop those behind it. */
export class TaskQueue {
  #last: Promise<void> = Promise.resolve();
  #size = 0;

  /** How many tasks are waiting or running. */
  get size(): number {
    return this.#size;
  }

  /** Aborting gives up the place in the queue. A task that has begun must watch the signal itself. */
  async run<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const before = this.#last;
    let finish = (): void => undefined;
    const finished = new Promise<void>((resolve) => (finish = resolve));
    this.#last = before.then(() => finished);
    this.#size++;
    try {
      await abortable(before, signal);
      throwIfAborted(signal);
      return await work();
    } finally {
      this.#size--;
      finish();
    }
  }

  /** Resolves when the tasks that were queued so far have ended. Never rejects. */
  idle(): Promise<void> {
    return this.#last;
  }
}
