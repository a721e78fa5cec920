import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Invocation } from '@nuskit/command';
import { hasCode } from '@nuskit/protocol';
import { SIMULATED_FILES } from '../daemon/backends.ts';
import { storageFailure, syncFolder } from '../state/durable-file.ts';
import { defaultStateDir, prepareStateDir } from '../state/folder.ts';
import { chooseNetworkBackend } from '../wifi/choose-backend.ts';

const STATE_FILE = /^(identity|requests|simulated-wifi|simulated-system)\.json/;

export async function reset({ options, output }: Invocation<{ stateDir?: string }>): Promise<void> {
  const stateDir = await prepareStateDir(options.stateDir ?? defaultStateDir(false));
  // Resetting a simulated device must not cost this machine its real networks.
  const isSimulated = Object.values(SIMULATED_FILES).some((name) => existsSync(join(stateDir, name)));
  let forgotten = 0;
  if (!isSimulated) {
    const network = chooseNetworkBackend({ stateDir });
    try {
      forgotten = await network.forgetManaged();
    } catch (error) {
      if (!hasCode(error, 'backend-missing')) throw error;
      output.note(`Warning: no Wi-Fi profile was erased. ${error.message}`);
    } finally {
      await network.close();
    }
  }
  try {
    for (const name of await readdir(stateDir)) if (STATE_FILE.test(name)) await rm(join(stateDir, name));
    await syncFolder(stateDir);
  } catch (error) {
    throw storageFailure(stateDir, error);
  }
  output.result({ forgotten }, ['The identity, the outcomes and the Wi-Fi profiles that nuskit saved are erased.']);
}
