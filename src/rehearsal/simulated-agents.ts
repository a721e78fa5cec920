// For `nuskit fleet --rehearse`. Here, above both packages, because the client's command starts the agent.
import { join, resolve } from 'node:path';
import type { OpenRehearsal } from '@nuskit/client/cli';
import type { Setup } from '@nuskit/client/portable';
import { readConfiguration, startAgent, type SimulatedNetwork } from '@nuskit/peripheral';

/** The row's network, exactly as the row describes it. */
function networksFor({ ssid, password, hidden, enterprise, security }: Setup): SimulatedNetwork[] {
  return ssid === undefined ? [] : [{ ssid, password, hidden, security: enterprise ? 'enterprise' : security }];
}

/** A device's name may hold any character, and two names may differ only in their case. */
function folderName(name: string): string {
  return name.replace(/[^a-z0-9_-]/gu, (character) => `%${Buffer.from(character).toString('hex')}`);
}

export const openRehearsal: OpenRehearsal = async (configuration, folder) => {
  const { files } = await readConfiguration(configuration);
  return {
    sharesFolders: Boolean(files?.folders?.length),
    async rehearse({ name, code }, { setup }) {
      const stateDir = resolve(join(folder, folderName(name)));
      // On a real device, systemd tells the programs where the state folder is.
      const { methods, allow, sshUser } = await readConfiguration(configuration, { STATE_DIRECTORY: stateDir });
      const own = { name, code, stateDir, simulate: networksFor(setup), listen: ['udp://127.0.0.1:0'] };
      return startAgent({ ...own, methods, allow, sshUser, files });
    },
  };
};
