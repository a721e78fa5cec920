// Being found by Classic scans, without telling LE centrals to connect over Classic.
import { filter } from 'rxjs';
import { ignore } from './faults.ts';
import { perSession, type Session } from './session.ts';
import { configure, modeQueue, readSetting, wasChangedByUs, writeSetting } from './settings.ts';

/** BlueZ's default. It saves discoverability that has no timeout, which would then outlast a crash and a reboot. */
export const SPELL_MS = 180_000;

const stateOf = perSession(() => ({ isKept: false }));

/** Keeps the adapter discoverable until it closes, in spells that run out by themselves if this process dies. */
export async function keepDiscoverable(session: Session, signal?: AbortSignal): Promise<void> {
  const state = stateOf(session);
  const take = async (signal?: AbortSignal): Promise<void> => {
    // Another program's spell is not ours to end or to time. Ours begins when that one is over.
    if (await modeQueue(session).run(() => Promise.resolve(readSetting(session, 'Discoverable')))) return;
    await configure(session, { discoverable: true, discoverableTimeoutMs: SPELL_MS }, signal);
    state.isKept = true;
  };
  await take(signal);
  const renewing = session.objects.events
    .pipe(filter(({ path, changed }) => path === session.path && changed.Discoverable === false))
    .subscribe(() => void take().catch(ignore));
  session.own(() => {
    renewing.unsubscribe();
    return undefined;
  });
}

/** BlueZ fixes the flags on registering, and says "no Classic" only if the adapter is not discoverable just then. */
export function whileUndiscoverable(session: Session, work: () => Promise<unknown>): Promise<unknown> {
  return modeQueue(session).run(async () => {
    // Turning it on again would prolong a timed spell, and another program's setting is not ours to touch.
    const isEndless = stateOf(session).isKept || readSetting(session, 'DiscoverableTimeout') === 0;
    if (!isEndless || !wasChangedByUs(session, 'Discoverable') || !readSetting(session, 'Discoverable')) return work();
    await writeSetting(session, 'Discoverable', false);
    return work().finally(() => writeSetting(session, 'Discoverable', true));
  });
}
