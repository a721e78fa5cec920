import { abortable, throwIfAborted } from '@nuskit/protocol';
import { ignore } from './faults.ts';

/** Runs work one piece at a time, in the order given. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  /** Aborting gives up the place in the queue. Work that has begun must watch the signal itself. */
  async take<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const before = this.#last;
    let finish = ignore;
    const finished = new Promise<void>((resolve) => (finish = resolve));
    this.#last = before.then(() => finished);
    try {
      await abortable(before, signal);
      throwIfAborted(signal);
      return await work();
    } finally {
      finish();
    }
  }
}
