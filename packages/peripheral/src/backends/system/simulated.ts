import { likelyPlanProblems, parseHostKey, refuseProblems, secureRandom, toHex } from '@nuskit/protocol';
import * as v from 'valibot';
import { memoryStore, type Store } from '../../host/store.ts';
import { forEachValue, type Logins, type SystemBackend, type SystemValue, type SystemValues } from './backend.ts';
import { unknownTimezone, zoneNames } from './zone-names.ts';

const keys = v.array(v.string());
/** The other keys are the system's values, by the names of their settings. */
const schema = v.looseObject({
  hostname: v.string(),
  /** The first user's keys. */
  sshKeys: keys,
  /** The first user's name, once someone has claimed the account. */
  user: v.optional(v.string()),
  otherUsers: v.optional(v.array(v.object({ name: v.string(), sshKeys: keys }))),
  sshd: v.optional(v.boolean()),
  hostKey: v.optional(v.string()),
  /** How far the clock is ahead of the real one. */
  clockOffsetMs: v.optional(v.number()),
});
type SimulatedSystem = v.InferOutput<typeof schema>;

export const SIMULATED_SYSTEM_FORMAT = { version: 1, schema };

/** Like a freshly flashed Raspberry Pi: a first user that cannot log in yet, and sshd off. */
const FRESH: SimulatedSystem = { hostname: 'simulated', timezone: 'UTC', country: '', sshKeys: [] };
const UNCLAIMED_USER = 'pi';

type Update = (change: (system: SimulatedSystem) => Partial<SimulatedSystem>) => Promise<void>;

function keysOf(system: SimulatedSystem, user: string | undefined): string[] {
  return isFirstUser(system, user)
    ? system.sshKeys
    : (system.otherUsers?.find(({ name }) => name === user)?.sshKeys ?? []);
}

function isFirstUser(system: SimulatedSystem, user: string | undefined): boolean {
  return user === undefined || user === (system.user ?? UNCLAIMED_USER);
}

function withKeys(system: SimulatedSystem, user: string | undefined, sshKeys: string[]): Partial<SimulatedSystem> {
  if (user === undefined || isFirstUser(system, user)) return { sshKeys };
  return { otherUsers: [...withoutUser(system, user), { name: user, sshKeys }] };
}

function withoutUser({ otherUsers = [] }: SimulatedSystem, user: string): NonNullable<SimulatedSystem['otherUsers']> {
  return otherUsers.filter(({ name }) => name !== user);
}

function randomHostKey(): string {
  return `ssh-ed25519 ${btoa(`\0\0\0\x0bssh-ed25519\0\0\0\x20${String.fromCharCode(...secureRandom(32))}`)}`;
}

function simulatedLogins(read: () => Promise<SimulatedSystem>, update: Update): Logins {
  return {
    async planAccount(user) {
      const system = await read();
      const name = user ?? system.user ?? UNCLAIMED_USER;
      if (name === 'root' || name === system.user || system.otherUsers?.some((other) => other.name === name)) {
        return { name };
      }
      refuseProblems(likelyPlanProblems({ user: name }));
      const isUnused = system.user === undefined && (system.sshKeys.length === 0 || name === UNCLAIMED_USER);
      if (!isUnused) return { name, isNew: true };
      return { name, endsWizard: true, ...(name !== UNCLAIMED_USER && { renames: UNCLAIMED_USER }) };
    },
    changeAccount: ({ name, isNew }) => update((system) => (isNew ? withKeys(system, name, []) : { user: name })),
    undoAccount: ({ name, isNew }) =>
      update((system) => (isNew ? { otherUsers: withoutUser(system, name) } : { user: undefined })),
    async sshdState() {
      const { sshd = false } = await read();
      return { isRunning: sshd, startsAtBoot: sshd };
    },
    startSshd: () => update(({ hostKey = randomHostKey() }) => ({ sshd: true, hostKey })),
    restoreSshd: ({ isRunning }) => update(() => (isRunning ? {} : { sshd: undefined, hostKey: undefined })),
    async findAccount(named) {
      const system = await read();
      const user = named ?? system.user ?? UNCLAIMED_USER;
      const isOther = user === 'root' || Boolean(system.otherUsers?.some(({ name }) => name === user));
      return { user, exists: isOther || isFirstUser(system, user), hasKeys: keysOf(system, user).length > 0 };
    },
    async describe(user) {
      const { sshd = false, hostKey = '' } = await read();
      return { login: { user, sshd, ...(sshd && { hostKey: parseHostKey(hostKey) }) }, warnings: [] };
    },
  };
}

/** A system that exists only in `disk`. */
export function simulatedSystem(disk: Store<SimulatedSystem> = memoryStore()): SystemBackend {
  let clockOffset = 0;
  let bootId = toHex(secureRandom(16));
  const read = async (): Promise<SimulatedSystem> => {
    const system = (await disk.read()) ?? FRESH;
    clockOffset = system.clockOffsetMs ?? 0;
    return system;
  };
  const update: Update = async (change) => {
    const system = await read();
    await disk.write({ ...system, ...change(system) });
  };
  const values = forEachValue((name): SystemValue<unknown> => ({
    get: async () => (await read())[name] ?? '',
    set: (value) => update(() => ({ [name]: value })),
  })) as SystemValues;
  const without = (keys: readonly string[], others: readonly string[]): string[] =>
    keys.filter((key) => !others.includes(key));

  return {
    ...values,
    describe: async () => ({ hostname: (await read()).hostname, model: 'Simulated device', os: 'Simulated system' }),
    localName: async () => `${(await read()).hostname.replace(/\..*/, '')}.local`,
    switchWifiOn: () => Promise.resolve(),
    timezone: {
      ...values.timezone,
      check(name) {
        const [current] = zoneNames(name);
        return current === undefined ? Promise.reject(unknownTimezone(name)) : Promise.resolve(current);
      },
    },
    sshKeys: {
      missing: async (keys, user) => without(keys, keysOf(await read(), user)),
      add: (keys, user) => update((system) => withKeys(system, user, [...new Set([...keysOf(system, user), ...keys])])),
      async remove(keys, user) {
        const held = keysOf(await read(), user);
        if (held.length > 0) await update((system) => withKeys(system, user, without(held, keys)));
      },
    },
    logins: () => Promise.resolve(simulatedLogins(read, update)),
    power: () =>
      Promise.resolve({
        bootId: () => Promise.resolve(bootId),
        checkReboot: () => undefined,
        reboot() {
          bootId = toHex(secureRandom(16));
          return Promise.resolve();
        },
      }),
    time: {
      get: () => Date.now() + clockOffset,
      async set(time) {
        const clockOffsetMs = time - Date.now();
        await update(() => ({ clockOffsetMs }));
        clockOffset = clockOffsetMs;
      },
    },
  };
}
