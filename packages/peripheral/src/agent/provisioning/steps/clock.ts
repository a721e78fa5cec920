import type { Backends, Step } from './step.ts';

/** The old time is kept in memory, and put back at most once: after a power cut or a time server's answer it is wrong. */
export function clockStep({ system: { time: wallClock }, clock }: Backends): Step<true> {
  let oldTime: (() => number) | undefined;
  return {
    prepare({ plan: { time }, arrivedAt }) {
      oldTime = undefined;
      if (time === undefined) return Promise.resolve(undefined);
      async function apply(): Promise<undefined> {
        const [before, changedAt] = [wallClock.get(), clock.now()];
        const wanted = Number(time) + changedAt - arrivedAt;
        await wallClock.set(wanted).finally(() => {
          // `set` can fail after it has moved the clock.
          const hasMoved = Math.abs(wallClock.get() - wanted) <= Math.abs(wallClock.get() - before);
          if (hasMoved) oldTime = () => before + clock.now() - changedAt;
        });
      }
      return Promise.resolve({ note: true, apply });
    },

    async undo() {
      const time = oldTime?.();
      oldTime = undefined;
      if (time !== undefined) await wallClock.set(time);
    },
  };
}
