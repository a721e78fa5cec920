import { SETTING_NAMES, type Login, type Plan, type Warning } from '@nuskit/protocol';

/** The settings that are more than one value of the system. Each has a step of its own in `agent/provisioning/steps`. */
const WITH_OWN_STEP = ['wifi', 'standby', 'time', 'sshKeys', 'user', 'files', 'steps'] as const;

/** Every other setting of a plan. A system must have a `SystemValue` for each, and that makes its step. */
export type ValueName = Exclude<keyof Plan, (typeof WITH_OWN_STEP)[number]>;

export function forEachValue<T>(make: (name: ValueName) => T): Record<ValueName, T> {
  const names = SETTING_NAMES.filter((name): name is ValueName => !WITH_OWN_STEP.some((other) => other === name));
  return Object.fromEntries(names.map((name) => [name, make(name)])) as Record<ValueName, T>;
}

/** One value of the system. Empty text stands for "not set". */
export interface SystemValue<Value = string> {
  get(): Promise<Value | ''>;
  /** Takes effect at once, and is on disk when it resolves. */
  set(value: Value | ''): Promise<void>;
  /** Gives the value as `set` wants it spelt, or throws if `set` would not take it. Changes nothing. */
  check?(value: Value): Promise<Value>;
}

export type SystemValues = { readonly [Name in ValueName]: SystemValue<NonNullable<Plan[Name]>> };

/** The account to log in to, and what it lacks. It is noted on disk, so it also says all that an undo needs. */
export interface AccountChange {
  readonly name: string;
  /** It does not exist yet. */
  readonly isNew?: boolean;
  /** It is the image's unused first account, which has this name now. */
  readonly renames?: string;
  /** Its present shell, which refuses logins. */
  readonly replacesShell?: string;
  readonly addsSudo?: boolean;
  /** The image is asking for a user on its console. */
  readonly endsWizard?: boolean;
}

export interface SshdState {
  readonly isRunning: boolean;
  readonly startsAtBoot: boolean;
}

/** Lets someone log in. Each undo works from its argument alone, however far the change had got. */
export interface Logins {
  /** Decides what it takes for `user`, or else the device's usual account, to log in. Changes nothing. */
  planAccount(user: string | undefined): Promise<AccountChange>;
  changeAccount(change: AccountChange): Promise<void>;
  undoAccount(change: AccountChange): Promise<void>;

  sshdState(): Promise<SshdState>;
  /** Makes sshd run, now and after a restart. One that did not start at boot before takes keys only. */
  startSshd(): Promise<void>;
  restoreSshd(before: SshdState): Promise<void>;

  /** Looks up `user`, or else the account that someone is most likely to log in to. */
  findAccount(user: string | undefined): Promise<{ user: string; exists: boolean; hasKeys: boolean }>;
  /** How to log in as `user`, and what stands in the way. Never fails. */
  describe(user: string): Promise<{ login: Login; warnings: Warning[] }>;
}

/** Restarts the system. */
export interface Power {
  /** Differs from each boot to the next. */
  bootId(): Promise<string>;
  /** Throws if `reboot` is sure to fail. */
  checkReboot(): void;
  /** Resolves when the system has begun to shut down. */
  reboot(): Promise<void>;
}

/** Sets up all of a device but its network. Every call is safe to repeat, and fails with a `NuskitError`. */
export interface SystemBackend extends SystemValues {
  /** Never fails: what cannot be learnt is left out. */
  describe(): Promise<{ hostname: string; model?: string; os?: string }>;
  /** The name that the device answers to by multicast DNS, if it runs a responder. Never fails. */
  localName(): Promise<string | undefined>;
  /** Lifts the software blocks on Wi-Fi, for good, as setting a country does. Never fails: if a block stays, the next scan says so. */
  switchWifiOn(): Promise<void>;
  /** The first release noted no `user` for an undo. Without one, these take the account that it would have. */
  readonly sshKeys: {
    /** Those of `keys` that are not there yet. Throws if there is no account to give them to. */
    missing(keys: readonly string[], user?: string): Promise<string[]>;
    add(keys: readonly string[], user?: string): Promise<void>;
    remove(keys: readonly string[], user?: string): Promise<void>;
  };
  /** Loaded on first use, since an idle agent has no need of it. */
  logins(): Promise<Logins>;
  /** Loaded on first use too. */
  power(): Promise<Power>;
  /** The wall clock, in milliseconds since 1970. After `set`, the next boot starts no earlier. */
  readonly time: { get(): number; set(time: number): Promise<void> };
}
