/** Packets that leave closer together than this reach the link's queue as one burst. */
const BURST_GAP_MS = 2;
/** The shortest run of missing packets that counts at the end of a burst, */
const SHORT_RUN = 5;
/** and in the middle of one. */
const LONG_RUN = 12;

/** Packets that were handed to the link together. */
export interface Burst {
  readonly at: number;
  size: number;
}

/** One copy of a packet. */
export interface Transmission {
  /** Counts every transmission of every packet. */
  readonly order: number;
  readonly at: number;
  readonly burst: Burst;
  /** How many packets of its burst went before it. */
  readonly position: number;
}

export function transmissionAfter(previous: Transmission | undefined, at: number): Transmission {
  const burst = previous && at - previous.at < BURST_GAP_MS ? previous.burst : { at, size: 0 };
  return { order: (previous?.order ?? 0) + 1, at, burst, position: burst.size++ };
}

/**
 * Looks for the mark of a full queue: the start of a burst arrived, and a run of the packets after it did not. Gives the
 * first of that run. A run that ends before its burst does counts only if `isLost`, since it may just be late.
 */
export function findOverflow(
  missing: readonly Transmission[],
  { isLost, losesOften }: { isLost: boolean; losesOften: boolean },
): Transmission | undefined {
  // Where many packets are lost or late, chance makes such runs, and pacing would only slow the link down.
  if (losesOften) return undefined;
  let first: Transmission | undefined;
  for (const [at, copy] of missing.entries()) {
    if (first?.burst !== copy.burst || missing[at - 1]?.order !== copy.order - 1) first = copy;
    if (first.position === 0) continue;
    const run = copy.order - first.order + 1;
    const endsBurst = copy.position === copy.burst.size - 1;
    if (run >= LONG_RUN ? isLost || endsBurst : run >= SHORT_RUN && endsBurst) return first;
  }
  return undefined;
}
