import { PLAIN_SETTINGS, planFields } from '@nuskit/protocol';
import type { SystemValue, ValueName } from '../../../backends/system/backend.ts';
import type { Step } from './step.ts';

interface Note {
  readonly before: unknown;
  /** The value that the first try of the undo found. */
  readonly found?: unknown;
}

function isSame(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

/** The step of a setting that is one value of the system. */
export function valueStep(name: ValueName, setting: SystemValue<unknown>): Step<Note> {
  const entry = PLAIN_SETTINGS.find((other) => other.name === name);
  return {
    async prepare({ plan }, [notUndone]) {
      if (!planFields(plan).includes(name)) return undefined;
      const sent: unknown = plan[name];
      const given = typeof sent === 'string' ? (entry?.normalise?.(sent) ?? sent) : sent;
      const value = (await setting.check?.(given)) ?? given;
      return {
        // If this change fails too, its undo aims for the value from before both changes.
        note: { before: notUndone ? notUndone.before : await setting.get() },
        async apply({ report }) {
          report({ step: 'configuring', message: `Setting the ${name}` });
          await setting.set(value);
          return undefined;
        },
        supersede: () => undefined,
      };
    },

    async undo(stored) {
      const present = await setting.get();
      const { before, found = present } = stored.note;
      // Someone has set another value since the first try, and that value stays.
      if (!isSame(present, found) && !isSame(present, before)) return;
      await stored.update({ before, found }).catch(() => undefined);
      // `set` runs even if `get` shows the old value, since a `set` that failed may have written only some of its files.
      await setting.set(before).catch((error: unknown) => {
        // A setting that could not be changed, as on a read-only disk, cannot be changed back either.
        if (!isSame(found, before)) throw error;
      });
    },
  };
}
