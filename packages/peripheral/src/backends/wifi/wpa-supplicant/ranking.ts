// Among networks of one priority wpa_supplicant takes the strongest, but the one that was set up last must win. So the
// others are given lower priorities in its file, and the priorities that they were saved with are kept here.
import { join } from 'node:path';
import { toHex } from '@nuskit/protocol';
import * as v from 'valibot';
import { fileStore } from '../../../host/file-store.ts';
import type { Store } from '../../../host/store.ts';
import type { DaemonProfile, Surroundings } from '../linux/driver.ts';

const lowering = v.object({ ssidHex: v.string(), given: v.number(), written: v.number() });
const FORMAT = { version: 1, schema: v.object({ lowered: v.array(lowering) }) };
type Lowering = v.InferOutput<typeof lowering>;

/** `priority` is the one that it was saved with. */
export type RankedProfile = DaemonProfile & { readonly written: number };

export function loweredPriorities({ stateDir, log }: Surroundings): Store<{ lowered: Lowering[] }> {
  return fileStore(join(stateDir, 'wifi-priorities.json'), FORMAT, log);
}

export function recordLowered(surroundings: Surroundings, profiles: readonly RankedProfile[]): Promise<void> {
  const all = profiles.map(({ ssid, priority, written }) => ({ ssidHex: toHex(ssid), given: priority, written }));
  return loweredPriorities(surroundings).write({ lowered: all.filter(({ given, written }) => given !== written) });
}

/** A priority that is no longer as it was written has been changed by the owner, and counts as it is. */
export function withGivenPriority(profile: DaemonProfile, lowered: readonly Lowering[]): RankedProfile {
  const { ssid, priority: written } = profile;
  const given = lowered.find((each) => each.ssidHex === toHex(ssid) && each.written === written)?.given;
  return { ...profile, written, priority: given ?? written };
}

/** The profiles, best first, each with the highest priority that keeps it below those that must beat it. */
export function rank(profiles: readonly RankedProfile[], winnerPath: string): RankedProfile[] {
  const order = (a: RankedProfile, b: RankedProfile): number =>
    b.priority - a.priority || Number(b.path === winnerPath) - Number(a.path === winnerPath) || b.written - a.written;
  let ceiling = Infinity;
  return profiles.toSorted(order).map((profile, at, sorted) => {
    const above = sorted[at - 1];
    ceiling = Math.min(profile.priority, above && order(above, profile) !== 0 ? ceiling - 1 : ceiling);
    return { ...profile, written: ceiling };
  });
}
