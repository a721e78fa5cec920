import { release as kernelRelease } from 'node:os';
import { DBusError, isDBusError } from '@nuskit/dbus';
import { Alarm, NuskitError, printable, signalOf, systemClock, TaskQueue, toNuskitError } from '@nuskit/protocol';
import { filter, merge, Subject, type Observable } from 'rxjs';
import { whileUndiscoverable } from '../adapter/discoverable.ts';
import { ignore, machineFault } from '../adapter/faults.ts';
import { ADVERTISING_MANAGER } from '../adapter/interfaces.ts';
import { parseMainConf, readMainConf, settingIn } from '../adapter/main-conf.ts';
import type { Session } from '../adapter/session.ts';
import { advertisementProperties, type Advertisement } from './advertisement.ts';

/** An advertisement that is on the air. It comes back by itself after a disconnect, or if the system drops it. */
export interface Advertising {
  /** The first failure of each spell in which it could not be brought back. It keeps trying. */
  readonly faults: Observable<NuskitError>;
  /** Replaces what is advertised. */
  update(advertisement: Advertisement, options?: { signal?: AbortSignal }): Promise<void>;
  /** Stops advertising. Connections stay up. Never rejects, and may be called again. */
  close(): Promise<void>;
}

/** Nothing tells us when a controller stops advertising by itself, so it is registered afresh this often. */
const REFRESH_MS = 120_000;
const RETRY_MS = 5_000;
/** BlueZ rounds this to 152.5 ms, the shortest of the lasting intervals that Apple recommends. The kernel's is 1,280. */
const INTERVAL_MS = 153;

function advertisingFailed(session: Session, error: unknown): unknown {
  if (!(error instanceof DBusError) || machineFault(error)) return machineFault(error) ?? error;
  if (isDBusError(error, 'NotPermitted')) {
    const message = `Every advertising slot of ${session.id} is in use.`;
    const details = { reason: 'no-slot' };
    return new NuskitError('advertising-failed', message, 'Stop another program that advertises.', { details });
  }
  const hint = /^6\.(12\.93|18\.34)\b/.test(kernelRelease())
    ? `Kernel ${kernelRelease()} refuses every advertisement from BlueZ before 5.87. Install another kernel, or a newer BlueZ.`
    : 'Look in "journalctl -u bluetooth". If it says "Invalid Parameters", as on Raspberry Pi kernels 6.12.93 and 6.18.34, install another kernel or BlueZ 5.87.';
  const message = `${session.id} refused to advertise: ${printable(error.message)}`;
  return new NuskitError('advertising-failed', message, hint, { cause: error });
}

/** Whether the machine's owner chose an interval, which the kernel then uses for any advertisement that names none. */
async function hasConfiguredInterval(): Promise<boolean> {
  return settingIn(parseMainConf(await readMainConf()), 'LE', 'MinAdvertisementInterval') !== undefined;
}

export async function advertise(
  session: Session,
  advertisement: Advertisement,
  signal?: AbortSignal,
): Promise<Advertising> {
  const usualIntervalMs = (await hasConfiguredInterval()) ? undefined : INTERVAL_MS;
  let properties = advertisementProperties(advertisement, usualIntervalMs);
  if (!session.signal.aborted && !session.objects.get(session.path, ADVERTISING_MANAGER)) {
    const hint = 'Use an adapter with Bluetooth 4.0 or later, and check ControllerMode in /etc/bluetooth/main.conf.';
    throw new NuskitError('advertising-failed', `${session.id} cannot advertise over Bluetooth LE.`, hint);
  }
  const manager = session.remote(session.path, ADVERTISING_MANAGER);
  const faults = new Subject<NuskitError>();
  const queue = new TaskQueue();
  let state: 'changing' | 'on' | 'failing' | 'closed' = 'changing';
  let unregister: (() => Promise<void>) | undefined;
  const isClosed = (): boolean => state === 'closed';

  async function register(signal: AbortSignal): Promise<void> {
    if (isClosed()) return;
    state = 'changing';
    await unregister?.();
    // A new path each time, since BlueZ lets go of the old one only after it has answered.
    const path = session.newPath('advertisement');
    const withdraw = session.export(path, {
      'org.bluez.LEAdvertisement1': { properties: () => properties, methods: { Release: { run: resume } } },
    });
    unregister = async () => {
      unregister = undefined;
      await manager.call('UnregisterAdvertisement', 'o', [path]).catch(ignore);
      withdraw();
    };
    let outcome: 'on' | 'failing' = 'failing';
    try {
      await whileUndiscoverable(session, () => manager.call('RegisterAdvertisement', 'oa{sv}', [path, {}], { signal }));
      outcome = 'on';
    } catch (error) {
      throw advertisingFailed(session, error);
    } finally {
      if (!isClosed()) {
        state = outcome;
        alarm.set(outcome === 'on' ? REFRESH_MS : RETRY_MS);
      }
    }
  }

  const renew = (signal?: AbortSignal): Promise<void> =>
    session.run('advertise', signal, (signal) => queue.run(() => register(signal), signal));
  const alarm = new Alarm(systemClock, () => {
    const wasFailing = state === 'failing';
    renew().catch((error: unknown) => {
      if (!wasFailing && !session.signal.aborted) faults.next(toNuskitError(error));
    });
  });
  function resume(): void {
    if (state === 'on') alarm.set(0);
  }

  // The kernel should resume after a disconnect, but does not always, and `ActiveInstances` says 1 either way.
  const dropped = session.objects.events.pipe(
    filter(({ path, changed }) => path === session.path && changed.ActiveInstances === 0),
  );
  const disconnected = session.peers.events.pipe(
    filter(({ kind, changed }) => kind === 'changed' && changed.Connected === false),
  );
  const watching = merge(dropped, disconnected).subscribe(resume);
  const close = session.own(() => {
    state = 'closed';
    alarm.clear();
    watching.unsubscribe();
    faults.complete();
    return queue.run(async () => unregister?.());
  });
  await session.acquire('advertise', signal, close, renew);

  return {
    faults: faults.asObservable(),
    async update(next, options) {
      properties = advertisementProperties(next, usualIntervalMs);
      await renew(signalOf('update', options));
    },
    close,
  };
}
