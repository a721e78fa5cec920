import { setBusy } from './elements.ts';
import { announce, clearProblem, showProblem } from './screens.ts';
import type { Advice } from './wording.ts';

/** Keeps a button busy, with this label, while `task` runs, and shows its failure. */
export type Work = (button: string, label: string, task: () => Promise<void>) => Promise<void>;

/** After `signal` has aborted, the page belongs to another visit, and is left alone. */
export function workUntil(signal: AbortSignal, advise: (error: unknown) => Advice): Work {
  return async (button, label, task) => {
    clearProblem();
    setBusy(button, label);
    announce(label);
    await task().catch((error: unknown) => signal.aborted || showProblem(advise(error)));
    if (!signal.aborted) setBusy(button);
  };
}
