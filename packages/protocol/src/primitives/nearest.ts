/** How many insertions, deletions, changes and swaps of neighbours turn `a` into `b`. */
export function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const swapped = a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      current[column] = Math.min(
        (previous[column] ?? Infinity) + 1,
        (current[column - 1] ?? Infinity) + 1,
        (previous[column - 1] ?? Infinity) + Number(a[row - 1] !== b[column - 1]),
        swapped ? (twoBack[column - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[b.length] ?? 0;
}

/** The candidate that `word` is most likely a slip for, whatever the letter case. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.slice(0, 64).toLowerCase();
  const cost = (candidate: string): number => {
    const known = candidate.toLowerCase();
    const distance = editDistance(typed, known);
    return typed.length >= 3 && (known.includes(typed) || typed.includes(known)) ? Math.min(distance, 2) : distance;
  };
  const costs = candidates.map(cost);
  return candidates[costs.indexOf(Math.min(...costs))];
}

/** `nearest`, among only the candidates that are near enough to suggest. */
export function nearMatch(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.slice(0, 64).toLowerCase();
  const isNear = (known: string): boolean =>
    editDistance(typed, known) <= Math.max(1, Math.floor(Math.max(typed.length, known.length) / 3.5)) ||
    (typed.length >= 3 && known.startsWith(typed)) ||
    (Math.min(typed.length, known.length) >= 4 && (known.includes(typed) || typed.includes(known)));
  return nearest(
    word,
    candidates.filter((candidate) => isNear(candidate.toLowerCase())),
  );
}
