import fc from 'fast-check';
import { from, Observable, range, Subject, take, tap } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { describe, expect, it } from 'vitest';
import { reorder } from '@nuskit/protocol';

function through(keys, options) {
  const seen = { out: [], gaps: [], error: undefined };
  from(keys)
    .pipe(reorder((key) => key, { ...options, onGap: (gap) => seen.gaps.push(gap) }))
    .subscribe({ next: (key) => seen.out.push(key), error: (error) => (seen.error = error) });
  return seen;
}

const marbles = (test) => new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(test);

describe('reorder', () => {
  it('gives a hole up when more than gapTolerance items wait, and reports it', () => {
    const { out, gaps } = through([0, 2, 1, 4, 5, 3, 7, 8, 9, 6, 12], { gapTolerance: 2 });
    expect(out).toEqual([0, 1, 2, 3, 4, 5, 7, 8, 9, 12]);
    expect(gaps).toEqual([
      { from: 6, count: 1, reason: 'tolerance' },
      { from: 10, count: 2, reason: 'complete' },
    ]);
  });

  it('emits each item as soon as all before it are out', () =>
    marbles(({ cold, expectObservable }) => {
      const source = cold('-0-2-1----4-5-3-----7-8-9-----6-|');
      expectObservable(source.pipe(reorder(Number, { gapTolerance: 2 }))).toBe('-0---(12)-----(345)-----(789)---|');
    }));

  it('times a hole from the arrival of the item that has waited longest', () =>
    marbles(({ cold, expectObservable }) => {
      const source = cold('0-2--5-----1--|');
      expectObservable(source.pipe(reorder(Number, { gapTimeout: 5 }))).toBe('0------2--5---|');
    }));

  it('lets go of the source and its timer when unsubscribed', () =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('0-2------');
      const onGap = () => expect.unreachable();
      expectObservable(source.pipe(reorder(Number, { gapTimeout: 5, onGap })), '----!').toBe('0');
      expectSubscriptions(source.subscriptions).toBe('^---!');
    }));

  it('stops a synchronous source when the subscriber has had enough', () => {
    let produced = 0;
    range(0, 1000)
      .pipe(
        tap(() => produced++),
        reorder((key) => key),
        take(3),
      )
      .subscribe();
    expect(produced).toBe(3);
  });

  it('passes errors on, also those of keyOf, without flushing', () => {
    marbles(({ cold, expectObservable }) => expectObservable(cold('0-2-#').pipe(reorder(Number))).toBe('0---#'));
    expect(through([0, 1.5, 1])).toMatchObject({ out: [0], error: expect.any(RangeError) });
  });

  it('keeps separate state for each subscriber', () => {
    const ordered = new Observable((observer) => from([6, 5]).subscribe(observer)).pipe(
      reorder((key) => key, { start: 5 }),
    );
    const seen = [];
    for (let round = 0; round < 2; round++) ordered.subscribe((key) => seen.push(key));
    expect(seen).toEqual([5, 6, 5, 6]);
  });

  it('stays in order when a subscriber feeds the source', () => {
    const source = new Subject();
    const seen = [];
    source.pipe(reorder((key) => key)).subscribe((key) => (seen.push(key), key === 0 && source.next(1)));
    for (const key of [2, 0, 3]) source.next(key);
    expect(seen).toEqual([0, 1, 2, 3]);
  });

  it('fails past its bound instead of growing', () => {
    expect(through([1, 2, 3, 4], { maxPending: 3 }).error).toBeInstanceOf(RangeError);
    expect(through([1, 2, 3, 0], { maxPending: 3 }).out).toEqual([0, 1, 2, 3]);
  });

  it.each([
    { gapTolerance: -1 },
    { gapTimeout: NaN },
    { modulus: 1 },
    { start: 8, modulus: 8 },
    { start: 0.5 },
    { start: 'last' },
    { restartAfter: 0 },
    { maxJump: -1 },
  ])('refuses the options %o', (options) => expect(() => reorder(Number, options)).toThrow(RangeError));

  it('sorts any shuffle and drops its duplicates', () =>
    fc.assert(
      fc.property(fc.array(fc.nat(60)), (keys) => {
        expect(through(keys).out).toEqual([...new Set(keys)].sort((a, b) => a - b));
      }),
    ));

  it('accounts for every key as emitted or given up, whatever the tolerance', () =>
    fc.assert(
      fc.property(fc.array(fc.nat(60), { minLength: 1 }), fc.nat(5), (keys, gapTolerance) => {
        const { out, gaps } = through(keys, { gapTolerance });
        const skipped = gaps.flatMap(({ from: first, count }) => Array.from({ length: count }, (_, at) => first + at));
        expect(out).toEqual(out.toSorted((a, b) => a - b));
        expect([...out, ...skipped].sort((a, b) => a - b)).toEqual([...Array(Math.max(...keys) + 1).keys()]);
      }),
    ));

  function events(keys, options) {
    const seen = [];
    const onDrop = ({ item, key, reason }) => seen.push(`${reason} ${key}${item === key ? '' : '?'}`);
    const onRestart = ({ expected, start }) => seen.push(`restart ${expected} to ${start}`);
    const onGap = ({ from: first, count }) => seen.push(`gap ${first}+${count}`);
    from(keys)
      .pipe(reorder((key) => key, { ...options, onDrop, onRestart, onGap }))
      .subscribe((key) => seen.push(key));
    return seen;
  }

  it("joins a stream in the middle with start: 'first'", () => {
    expect(events([500, 502, 499, 501], { start: 'first' })).toEqual([500, 'stale 499', 501, 502]);
    expect(events([14, 0, 15, 1], { start: 'first', modulus: 16 })).toEqual([14, 15, 0, 1]);
  });

  it('tells of each item that it drops', () => {
    expect(events([0, 0, 2, 2, 1])).toEqual([0, 'stale 0', 'duplicate 2', 1, 2]);
  });

  it('follows a sender that restarted, and loses nothing of either count', () => {
    expect(events([70, 72, 1, 0, 0, 2, 3], { start: 70, restartAfter: 3 })).toEqual([
      ...[70, 'duplicate 0', 'gap 71+1', 72],
      ...['restart 73 to 0', 0, 1, 2, 3],
    ]);
    expect(events([5, 0, 15, 1], { start: 5, modulus: 16, restartAfter: 2 })).toEqual([5, 'restart 6 to 15', 15, 0, 1]);
  });

  it('does not take a shorter run of late items for a restart', () => {
    const seen = events([9, 3, 4, 10, 5], { start: 9, restartAfter: 3 });
    expect(seen).toEqual([9, 'stale 3', 'stale 4', 10, 'stale 5']);
  });

  it('emits or reports every item exactly once, whatever the options', () =>
    fc.assert(
      fc.property(
        fc.array(fc.nat(15), { maxLength: 60, size: 'max' }),
        fc.record(
          {
            start: fc.constantFrom('first', 0, 7),
            modulus: fc.constant(16),
            gapTolerance: fc.nat(4),
            restartAfter: fc.integer({ min: 1, max: 4 }),
          },
          { requiredKeys: [] },
        ),
        (keys, options) => {
          const seen = [];
          from(keys.keys())
            .pipe(reorder((at) => keys[at], { ...options, onDrop: ({ item }) => seen.push(item) }))
            .subscribe((at) => seen.push(at));
          expect(seen.sort((a, b) => a - b)).toEqual([...keys.keys()]);
        },
      ),
      { numRuns: 500 },
    ));

  it('follows keys round a wrap', () =>
    fc.assert(
      fc.property(fc.nat(15), fc.array(fc.nat(3), { minLength: 50, maxLength: 100 }), (start, delays) => {
        const keys = delays.map((_, at) => (start + at) % 16);
        const shuffled = keys.map((key, at) => [key, at + delays[at]]).sort((a, b) => a[1] - b[1]);
        expect(
          through(
            shuffled.map(([key]) => key),
            { start, modulus: 16 },
          ).out,
        ).toEqual(keys);
      }),
    ));
});

it('does not take a late item of the old count for one of the new', () => {
  const seen = [];
  from([70, 71, 71, 0, 1, 2, 3])
    .pipe(reorder((key) => key, { start: 'first', restartAfter: 3 }))
    .subscribe((key) => seen.push(key));
  expect(seen).toEqual([70, 71, 0, 1, 2, 3]);
});

describe('maxJump', () => {
  function events(keys, options) {
    const seen = [];
    const onDrop = ({ key, reason, jump }) => seen.push(jump ? `${key} is ${jump} ahead` : `${reason} ${key}`);
    const onRestart = ({ expected, start }) => seen.push(`restart ${expected} to ${start}`);
    from(keys)
      .pipe(reorder((key) => key, { maxJump: 100, onDrop, onRestart, ...options }))
      .subscribe((key) => seen.push(key));
    return seen;
  }

  it('keeps a stray key from ending the count when gapTimeout runs out', () =>
    marbles(({ cold, expectObservable }) => {
      const source = cold('012x------345|', { 0: 0, 1: 1, 2: 2, x: 9000, 3: 3, 4: 4, 5: 5 });
      const ordered = source.pipe(reorder(Number, { gapTimeout: 2, maxJump: 100 }));
      expectObservable(ordered).toBe('012-------345|', [0, 1, 2, 3, 4, 5]);
    }));

  it.each([
    [[0, 1, 2, 9000, 3], {}, [0, 1, 2, '9000 is 8997 ahead', 3]],
    [[0, 101, 102], {}, [0, '102 is 101 ahead', 101]],
    [[0, 9001, 9000, 9002, 9003], {}, [0, 'restart 1 to 9000', 9000, 9001, 9002, 9003]],
    [[0, 2, 9000, 0, 9001], { restartAfter: 2 }, [0, 'stale 0', 2, 'restart 3 to 9000', 9000, 9001]],
    [[0, 900, 5000, 2000, 1], {}, [0, '900 is 899 ahead', '5000 is 4999 ahead', '2000 is 1999 ahead', 1]],
    [[0, 900, 900, 900, 1], {}, [0, 'duplicate 900', 'duplicate 900', '900 is 899 ahead', 1]],
    [[0, 900, 1], { restartAfter: 1 }, [0, '900 is 899 ahead', 1]],
    [[0, 900, 901], { restartAfter: Infinity }, [0, '900 is 899 ahead', '901 is 900 ahead']],
    [[700, 1023, 0, 1], { start: 700, modulus: 1024 }, [700, 'restart 701 to 1023', 1023, 0, 1]],
  ])('takes %j with %o as %j', (keys, options, expected) => expect(events(keys, options)).toEqual(expected));

  it('emits or drops every item, once', () =>
    fc.assert(
      fc.property(fc.array(fc.nat(60)), fc.nat(10), fc.option(fc.integer({ min: 1, max: 4 })), (keys, maxJump, run) => {
        const seen = events(keys, { maxJump, restartAfter: run ?? undefined, gapTolerance: 3 });
        expect(seen.filter((event) => !String(event).startsWith('restart'))).toHaveLength(keys.length);
      }),
      { seed: 1 },
    ));
});
