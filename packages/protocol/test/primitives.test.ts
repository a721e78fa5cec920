import { getEventListeners } from 'node:events';
import { abortError, firstOf, invalidInput, sleep, TaskQueue, withAnySignal, withDeadline } from '@nuskit/protocol';
import { BehaviorSubject, filter } from 'rxjs';
import { describe, expect, it } from 'vitest';

function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

describe('TaskQueue', () => {
  it('runs tasks one at a time and in order, also after one has failed', async () => {
    const queue = new TaskQueue();
    const first = gate();
    const ran: string[] = [];
    const failing = queue.run(async () => {
      await first.opened;
      ran.push('first');
      throw new Error('no');
    });
    const next = queue.run(async () => ran.push('second'));
    const idle = queue.idle().then(() => ran.push('idle'));
    await sleep(0);
    expect([ran, queue.size]).toEqual([[], 2]);
    first.open();
    await expect(failing).rejects.toThrow('no');
    await Promise.all([next, idle]);
    expect([ran, queue.size]).toEqual([['first', 'second', 'idle'], 0]);
  });

  it('drops an aborted task at once, and lets nobody behind it overtake', async () => {
    const queue = new TaskQueue();
    const first = gate();
    const leaving = new AbortController();
    const ran: string[] = [];
    void queue.run(() => first.opened);
    const dropped = queue.run(async () => ran.push('dropped'), leaving.signal);
    const last = queue.run(async () => ran.push('last'));
    leaving.abort();
    await expect(dropped).rejects.toMatchObject({ code: 'cancelled' });
    await sleep(0);
    expect(ran).toEqual([]);
    first.open();
    await last;
    expect(ran).toEqual(['last']);
  });
});

describe('joined signals', () => {
  it.each([0, 1])('abort with the reason of signal %i, and leave no listener on the other', async (index) => {
    const controllers = [new AbortController(), new AbortController()];
    const signals = controllers.map(({ signal }) => signal);
    const reason = invalidInput('Why.', 'What next.');
    const deadline = { ms: 60_000, onTimeout: () => invalidInput('Late.', ''), signal: [...signals, undefined] };
    const waiting = withDeadline(deadline, (signal) => sleep(60_000, { signal }));
    controllers[index]!.abort(reason);
    await expect(waiting).rejects.toBe(reason);
    expect(signals.flatMap((signal) => getEventListeners(signal, 'abort'))).toEqual([]);
  });

  it('start aborted if a signal already is, and keep the first reason', async () => {
    const reason = invalidInput('First.', '');
    const seen = await withAnySignal([AbortSignal.abort(reason)], async (signal, abort) => {
      abort(invalidInput('Second.', ''));
      return abortError(signal);
    });
    expect(seen).toBe(reason);
  });
});

it('firstOf unsubscribes after a value, and after an abort', async () => {
  const values = new BehaviorSubject(1);
  const leaving = new AbortController();
  expect(await firstOf(values, leaving.signal)).toBe(1);
  const waiting = firstOf(values.pipe(filter((value) => value > 1)), leaving.signal);
  expect(values.observed).toBe(true);
  leaving.abort();
  await expect(waiting).rejects.toMatchObject({ code: 'cancelled' });
  expect(values.observed).toBe(false);
});
