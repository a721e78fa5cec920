// How a failure tells of what its rollback left behind.
import type { Failure } from '@nuskit/protocol';

/** Each list of names that a failure's `details` can have, with its words for the hint. */
const LEFTOVERS = {
  notRestored: (names: string) => `The rollback could not put back: ${names}.`,
  notUndone: (names: string) => `These steps ran and have no undo, so what they did stays: ${names}.`,
  possiblyDone: (names: string) => `This step was cut short, and is possibly done: ${names}. It was not undone.`,
};

export type Leftovers = Partial<Record<keyof typeof LEFTOVERS, readonly string[]>>;

/** Adds the names that `failure` does not list yet. `remark` follows them in the hint. */
export function withLeftovers(failure: Failure, leftovers: Leftovers, remark?: string): Failure {
  const [words, details] = [[failure.hint], { ...failure.details }];
  for (const kind of Object.keys(LEFTOVERS) as (keyof Leftovers)[]) {
    const listed = (details as Leftovers)[kind] ?? [];
    const added = [...new Set(leftovers[kind])].filter((name) => !listed.includes(name));
    if (added.length === 0) continue;
    details[kind] = [...listed, ...added];
    words.push(LEFTOVERS[kind](added.join(', ')));
  }
  return words.length === 1 ? failure : { ...failure, hint: [...words, remark ?? []].flat().join(' '), details };
}
