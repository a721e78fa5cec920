import fc from 'fast-check';
import { Subject } from 'rxjs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Rejoiner } from '../../src/backends/wifi/linux/rejoiner.ts';
import { LIMITS } from '../../src/backends/wifi/linux/limits.ts';
import { rank } from '../../src/backends/wifi/wpa-supplicant/ranking.ts';

test("wpa_supplicant's priorities put the given ones first, and then the network that was set up last", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 1, maxLength: 8 }), (priorities) => {
      const profiles = priorities.reduce(
        (saved, priority, at) => rank([...saved, { path: String(at), priority, written: priority }], String(at)),
        [],
      );
      const wanted = priorities.map((_, at) => at).sort((a, b) => priorities[b] - priorities[a] || b - a);
      expect(profiles.toSorted((a, b) => b.written - a.written).map(({ path }) => Number(path))).toEqual(wanted);
      expect(new Set(profiles.map(({ written }) => written)).size).toBe(priorities.length);
    }),
  );
});

describe('the rejoiner', () => {
  let changes, rejoin, rejoiner;
  beforeEach(() => {
    vi.useFakeTimers();
    changes = new Subject();
    rejoin = vi.fn(async () => false);
    rejoiner = new Rejoiner(rejoin, changes, LIMITS);
  });
  afterEach(async () => {
    await rejoiner.close();
    expect(vi.getTimerCount()).toBe(0);
    vi.useRealTimers();
  });

  test('looks once after the start, and then sleeps until something changes', async () => {
    await vi.advanceTimersByTimeAsync(3_600_000);
    expect([rejoin.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
    for (let second = 0; second < 25; second++) {
      changes.next();
      await vi.advanceTimersByTimeAsync(1000);
    }
    expect(rejoin).toHaveBeenCalledTimes(2);
  });

  test('looks again after a change that arrived during its check', async () => {
    rejoin.mockImplementationOnce(async () => (changes.next(), false));
    await vi.advanceTimersByTimeAsync(3_600_000);
    expect(rejoin).toHaveBeenCalledTimes(2);
  });

  test('goes on trying through failures, at its own pace', async () => {
    rejoin.mockImplementation(async () => {
      changes.next();
      throw new Error('no daemon');
    });
    await vi.advanceTimersByTimeAsync(LIMITS.selfHelp + 4 * LIMITS.rejoin);
    expect(rejoin).toHaveBeenCalledTimes(5);
  });

  test('gives way to a change, and keeps out of it', async () => {
    rejoin.mockImplementationOnce((signal) => new Promise((resolve) => signal.addEventListener('abort', resolve)));
    await vi.advanceTimersByTimeAsync(LIMITS.selfHelp);
    await rejoiner.pause();
    changes.next();
    await vi.advanceTimersByTimeAsync(3_600_000);
    expect(rejoin).toHaveBeenCalledTimes(1);
    rejoiner.resume();
    await vi.advanceTimersByTimeAsync(LIMITS.selfHelp);
    expect(rejoin).toHaveBeenCalledTimes(2);
  });
});
