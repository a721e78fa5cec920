/**
 * Gives each step an entry in the browser's history, so that Back goes one step back. One entry that is put back after
 * each Back would not do: Chrome skips the entries that a page adds without a tap.
 */
export class Trail {
  #wanted = 0;
  #isTravelling = false;

  /** `onBack` gets the number of steps that are left after the first. */
  constructor(onBack: (depth: number) => void) {
    history.scrollRestoration = 'manual';
    addEventListener('popstate', () => {
      // A label that opens in this tab makes an entry with no state, and fires this event too.
      if (history.state === null) return;
      const isBack = !this.#isTravelling && depthNow() < this.#wanted;
      this.#isTravelling = false;
      if (isBack) onBack((this.#wanted = depthNow()));
      // Forward leads to a step that is over, so it is undone.
      else this.setDepth(this.#wanted);
    });
  }

  /** Makes a label's new entry stand for the present step. Otherwise it becomes the first step. */
  keepDepth(): void {
    history.replaceState({ depth: this.#wanted }, '');
  }

  setDepth(wanted: number): void {
    this.#wanted = wanted;
    if (this.#isTravelling) return;
    if (history.state === null) history.replaceState({ depth: 0 }, '');
    for (let depth = depthNow(); depth < wanted;) history.pushState({ depth: ++depth }, '');
    this.#isTravelling = depthNow() > wanted;
    if (this.#isTravelling) history.go(wanted - depthNow());
  }
}

function depthNow(): number {
  return (history.state as { depth?: number } | null)?.depth ?? 0;
}
