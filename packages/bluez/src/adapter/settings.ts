import { isDBusError, variant } from '@nuskit/dbus';
import { invalidInput, readOptions, recordArgument, sleep, TaskQueue, utf8, type OptionKinds } from '@nuskit/protocol';
import { ADAPTER } from './interfaces.ts';
import { setPower } from './power.ts';
import { perSession, type Session } from './session.ts';

/** What `adapter.configure` can change. Settings that are left out stay as they are. */
export interface AdapterSettings {
  /** The name that other devices see. It is stored for good; an empty one brings back the host's name. */
  alias?: string;
  /** Whether Classic scans find this machine. */
  discoverable?: boolean;
  /** How long `discoverable` lasts, in whole seconds up to 65,535; `Infinity` for no limit. BlueZ starts with 180 s. */
  discoverableTimeoutMs?: number;
  /** Whether other devices may ask to pair. */
  pairable?: boolean;
  /** How long `pairable` lasts; `Infinity` for no limit. */
  pairableTimeoutMs?: number;
  /** `false` turns the radio off, which also ends this `Adapter`. */
  powered?: boolean;
}

const SETTINGS: OptionKinds<AdapterSettings> = {
  alias: 'text',
  discoverable: 'flag',
  discoverableTimeoutMs: 'number',
  pairable: 'flag',
  pairableTimeoutMs: 'number',
  powered: 'flag',
};

const SIGNATURES = {
  Alias: 's',
  DiscoverableTimeout: 'u',
  PairableTimeout: 'u',
  Discoverable: 'b',
  Pairable: 'b',
  Connectable: 'b',
};
export type Setting = keyof typeof SIGNATURES;
type Value = string | number | boolean;

const MAX_ALIAS_BYTES = 248;
const MAX_TIMEOUT_S = 0xffff;

export function readSetting(session: Session, name: Setting): Value | undefined {
  return session.objects.get(session.path, ADAPTER)?.[name] as Value | undefined;
}

/** Waits for a change that BlueZ makes by itself, for a second at most: it may have no reason to make it. */
export async function waitForSetting(session: Session, name: Setting, value: Value): Promise<void> {
  for (let waits = 0; waits < 50 && readSetting(session, name) !== value; waits++) await sleep(20);
}

export async function writeSetting(session: Session, name: Setting, value: Value, signal?: AbortSignal): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await session.adapter.set(name, variant(SIGNATURES[name], value), { signal });
      // The reply can come before the signal that updates our copy.
      await session.roundTrip(signal);
      return;
    } catch (error) {
      if (attempt === 10 || !isDBusError(error, 'Busy')) throw error;
      await sleep(100, { signal });
    }
  }
}

/** Changes of mode take several calls, which must not interleave. */
export const modeQueue = perSession(() => new TaskQueue());

/** What the settings were before we changed them. They are put back when the adapter closes. */
const originals = perSession((session) => {
  const values = new Map<Setting, Value>();
  session.own(async () => {
    for (const [name, value] of [...values].reverse()) await writeSetting(session, name, value);
  });
  return values;
});

export function wasChangedByUs(session: Session, name: Setting): boolean {
  return originals(session).has(name);
}

function seconds(ms: number | undefined): number | undefined {
  if (ms === undefined) return undefined;
  if (ms === Infinity) return 0;
  if (ms > 0 && ms <= MAX_TIMEOUT_S * 1000) return Math.ceil(ms / 1000);
  throw invalidInput(`${ms} ms is not a usable timeout.`, `Give up to ${MAX_TIMEOUT_S} seconds, or Infinity.`);
}

export async function configure(session: Session, given: AdapterSettings, signal?: AbortSignal): Promise<void> {
  const settings = readOptions('configure', recordArgument(given, 'The argument of configure'), SETTINGS);
  const { alias = '' } = settings;
  if (utf8(alias).length > MAX_ALIAS_BYTES || alias.includes('\0')) {
    throw invalidInput('That alias cannot be used.', `Give up to ${MAX_ALIAS_BYTES} bytes, with no NUL character.`);
  }
  const changes: [Setting, Value | undefined][] = [
    ['Alias', settings.alias],
    ['DiscoverableTimeout', seconds(settings.discoverableTimeoutMs)],
    ['PairableTimeout', seconds(settings.pairableTimeoutMs)],
    ['Discoverable', settings.discoverable],
    ['Pairable', settings.pairable],
  ];
  await session.run("change the adapter's settings", signal, (signal) =>
    modeQueue(session).run(async () => {
      for (const [name, value] of changes) {
        const before = readSetting(session, name);
        if (value === undefined || before === undefined || value === before) continue;
        if (name !== 'Alias' && !wasChangedByUs(session, name)) originals(session).set(name, before);
        await writeSetting(session, name, value, signal);
      }
    }, signal),
  );
  if (settings.powered !== false) return;
  // Losing the adapter closes the bus, so this is held open as a release is, and not aborted as other work is.
  let done = Promise.resolve();
  await session.own(() => (done = setPower(session.daemon, session.id, false, { signal })))();
  await done;
}
