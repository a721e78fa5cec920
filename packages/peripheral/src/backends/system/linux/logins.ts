import type { Logins } from '../backend.ts';
import { accountWarnings, changeAccount, planAccount, undoAccount } from './accounts.ts';
import { failedTo, type Host } from './host.ts';
import { hasShell, isPerson, readAccounts } from './passwd.ts';
import { hasKeys } from './ssh-keys.ts';
import { describeSshd, restoreSshd, sshdState, startSshd } from './sshd.ts';

export function linuxLogins(host: Host, sshUser: string | undefined): Logins {
  return {
    planAccount: (user) => planAccount(host, user, sshUser),
    changeAccount: (change) => changeAccount(host, change).catch(failedTo('set up the account')),
    undoAccount: (change) => undoAccount(host, change).catch(failedTo('put the account back')),
    sshdState: () => sshdState(host),
    startSshd: () => startSshd(host).catch(failedTo('start sshd')),
    restoreSshd: (before) => restoreSshd(host, before).catch(failedTo('stop sshd')),
    async findAccount(named = sshUser) {
      const accounts = (await readAccounts(host)).filter((account) =>
        named === undefined ? (isPerson(account) && hasShell(account)) || account.uid === 0 : account.name === named,
      );
      accounts.sort((one, other) => Number(isPerson(other)) - Number(isPerson(one)));
      for (const account of accounts) {
        if (await hasKeys(host, account)) return { user: account.name, exists: true, hasKeys: true };
      }
      return { user: accounts[0]?.name ?? named ?? 'root', exists: accounts.length > 0, hasKeys: false };
    },
    async describe(user) {
      const { login, warnings } = await describeSshd(host, user);
      return { login, warnings: [...(await accountWarnings(host, user)), ...warnings] };
    },
  };
}
