import { sleep } from '@nuskit/protocol';
import { perSession, type Session } from '../adapter/session.ts';
import { modeQueue, readSetting, writeSetting } from '../adapter/settings.ts';

const stateOf = perSession(() => ({ holders: 0, wasTurnedOn: false }));

async function turnOn(session: Session): Promise<void> {
  if (readSetting(session, 'Connectable') !== undefined) return writeSetting(session, 'Connectable', true);
  // Older versions lack the property. But being discoverable includes being connectable, and that part does not lapse.
  const timeout = readSetting(session, 'DiscoverableTimeout') ?? 180;
  await writeSetting(session, 'DiscoverableTimeout', 1);
  try {
    await writeSetting(session, 'Discoverable', true);
    for (let waits = 0; waits < 100 && readSetting(session, 'Discoverable'); waits++)
      await sleep(100, { signal: session.signal });
  } finally {
    await writeSetting(session, 'DiscoverableTimeout', timeout);
  }
}

async function turnOff(session: Session): Promise<void> {
  if (readSetting(session, 'Discoverable')) return;
  if (readSetting(session, 'Connectable') !== undefined) return writeSetting(session, 'Connectable', false);
  await writeSetting(session, 'Discoverable', true);
  await writeSetting(session, 'Discoverable', false);
}

/** Lets those who know its address reach the adapter over Classic, until the returned function is called. */
export async function holdConnectable(session: Session): Promise<() => Promise<void>> {
  const state = stateOf(session);
  await modeQueue(session).run(async () => {
    if (state.holders === 0 && !readSetting(session, 'Connectable') && !readSetting(session, 'Discoverable')) {
      await turnOn(session);
      state.wasTurnedOn = true;
    }
    state.holders++;
  });
  return () =>
    modeQueue(session).run(async () => {
      if (--state.holders > 0 || !state.wasTurnedOn) return;
      state.wasTurnedOn = false;
      await turnOff(session);
    });
}
