// The steps that let someone log in: the account, its keys, and sshd.
import { hasCode, type Plan } from '@nuskit/protocol';
import type { AccountChange, SshdState } from '../../../backends/system/backend.ts';
import type { Backends, Change, PartOfResult, PreparedStep, Step } from './step.ts';

/** Keys to take away from an account. The first release noted no `user`. */
type KeysNote = { user?: string; keys: readonly string[] }[];

const SSHD_FORBIDDEN = {
  message: "The device's configuration does not allow starting sshd.",
  hint: 'Start it in the image, or change `allow` in the configuration.',
};

/** The note of the `user` step: nothing if the account lacks nothing. */
export function accountNote(account: AccountChange): AccountChange | undefined {
  const { name, ...lacks } = account;
  return Object.values(lacks).some(Boolean) ? account : undefined;
}

/** A renamed account may have its old name again by the time that its keys can be removed, so both names are noted. */
export function keysNote(keys: readonly string[], account?: AccountChange): KeysNote | undefined {
  const users = account?.renames === undefined ? [account?.name] : [account.name, account.renames];
  return keys.length > 0 ? users.map((user) => ({ user, keys })) : undefined;
}

function isSameKey(one: string, other: string): boolean {
  return one.split(/\s+/)[1] === other.split(/\s+/)[1];
}

export function loginSteps({ system, forbidden }: Backends): Record<'user' | 'sshKeys' | 'sshd', Step> {
  const accounts = new WeakMap<Plan, AccountChange>();

  /** Makes a step's `prepare` from `work`, which gets the account that the plan is about. */
  function withAccount<Note>(work: (account: AccountChange, keys: string[]) => Promise<PreparedStep<Note>>) {
    return async ({ plan }: Change): Promise<PreparedStep<Note> | undefined> => {
      const { user, sshKeys = [] } = plan;
      if (user === undefined && sshKeys.length === 0) return undefined;
      const planned = accounts.get(plan) ?? (await (await system.logins()).planAccount(user));
      accounts.set(plan, planned);
      return work(forbidden.includes('user') ? { name: planned.name } : planned, sshKeys);
    };
  }

  const user: Step<AccountChange> = {
    opensDevice: true,
    prepare: withAccount(async (account) => {
      const [logins, note] = [await system.logins(), accountNote(account)];
      return {
        note,
        async apply({ report }) {
          report({ step: 'saving', message: 'Saving' });
          if (note) await logins.changeAccount(note);
          return undefined;
        },
        // The account is in use now, and the image's wizard would let anyone rename it.
        supersede: (earlier) =>
          [earlier.name, earlier.renames].includes(account.name)
            ? undefined
            : accountNote({ ...earlier, endsWizard: false }),
      };
    }),
    undo: async ({ note }) => (await system.logins()).undoAccount(note),
  };

  const sshKeys: Step<KeysNote> = {
    opensDevice: true,
    prepare: withAccount(async (account, wanted) => {
      const exists = !account.isNew && account.renames === undefined;
      const added = exists && wanted.length > 0 ? await system.sshKeys.missing(wanted, account.name) : wanted;
      const isUnwanted = (key: string): boolean => !wanted.some((other) => isSameKey(key, other));
      return {
        note: keysNote(added, account),
        async apply() {
          if (added.length > 0) await system.sshKeys.add(added, account.name);
          return undefined;
        },
        supersede(earlier) {
          const left = earlier
            .map(({ user, keys }) => ({
              user,
              keys: (user ?? account.name) === account.name ? keys.filter(isUnwanted) : keys,
            }))
            .filter(({ keys }) => keys.length > 0);
          return left.length > 0 ? left : undefined;
        },
      };
    }),
    async undo({ note }) {
      for (const { user, keys } of note) await system.sshKeys.remove(keys, user);
    },
  };

  const sshd: Step<SshdState> = {
    opensDevice: true,
    prepare: withAccount(async ({ name }, keys) => {
      const [logins, isWanted] = [await system.logins(), keys.length > 0];
      const state = isWanted && !forbidden.includes('sshd') ? await logins.sshdState() : undefined;
      const note = state?.isRunning && state.startsAtBoot ? undefined : state;
      // A device that has no sshd, or must not start it, still gets the keys. A warning says what is missing.
      async function apply(): Promise<PartOfResult> {
        let why = SSHD_FORBIDDEN;
        try {
          if (note) await logins.startSshd();
        } catch (error) {
          if (!hasCode(error, 'backend-missing', 'not-permitted')) throw error;
          why = error;
        }
        const { login, warnings } = await logins.describe(name);
        if (isWanted && !login.sshd) {
          const message = `The keys are in place, but ssh cannot connect. ${why.message}`;
          warnings.push({ code: 'sshd-not-running', message, hint: why.hint });
        }
        return { login, warnings };
      }
      return { note, apply, supersede: (earlier) => (isWanted ? undefined : earlier) };
    }),
    undo: async ({ note }) => (await system.logins()).restoreSshd(note),
  };

  return { user, sshKeys, sshd };
}
