import { invalidInput, quoted, type FileToPlace } from '@nuskit/protocol';
import type { Placement } from '../../../backends/files/inbox.ts';
import type { Backends, Step } from './step.ts';

/** Puts staged files in place, and keeps the files that they replace until the change is settled. */
export function filesStep({ files: inbox }: Backends): Step<Placement[]> {
  /** One file that fails does not keep the others from their turn. */
  async function forEach(placements: readonly Placement[], action: 'restore' | 'keep'): Promise<void> {
    const [staging, errors] = [await inbox.staging(), [] as unknown[]];
    for (const placement of placements.toReversed()) {
      await staging[action](placement).catch((error: unknown) => errors.push(error));
    }
    if (errors.length > 0) throw errors[0];
  }

  return {
    async prepare({ id, plan: { files = [] } }, notUndone) {
      if (files.length === 0) return undefined;
      const staging = await inbox.staging();
      const planned = new Map<string, [FileToPlace, Placement]>();
      for (const [at, file] of files.entries()) {
        const own = await staging.plan(file, `${id}-${at}`);
        if (planned.has(own.path))
          throw invalidInput(`The file ${quoted(own.path)} is listed twice.`, 'Keep one of them.');
        // If this change fails too, its undo aims for the file from before both changes.
        planned.set(own.path, [file, notUndone.flat().find(({ path }) => path === own.path) ?? own]);
      }
      return {
        note: [...planned.values()].map(([, placement]) => placement),
        async apply({ report }) {
          report({ step: 'placing-files', message: 'Putting the files in place' });
          for (const [file, placement] of planned.values()) await staging.place(file, placement);
          return undefined;
        },
        supersede(earlier) {
          const left = earlier.filter(({ path }) => !planned.has(path));
          return left.length > 0 ? left : undefined;
        },
      };
    },
    undo: ({ note }) => forEach(note, 'restore'),
    settle: ({ note }) => forEach(note, 'keep'),
  };
}
