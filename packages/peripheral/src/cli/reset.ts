import type { Invocation } from '@nuskit/command';
import { hasCode, messageOf } from '@nuskit/protocol';
import { BootFolder } from '../identity/boot-folder.ts';
import { claimOrAsk, type Claim } from '../runtime/claim.ts';
import { eraseState, prepareStateDir } from '../host/state-folder.ts';
import { chooseNetworkBackend } from '../backends/wifi/choose-backend.ts';
import { logTo } from './log.ts';
import { givesCode, resolveSettings, type CommonFlags, type Settings } from './settings.ts';

/** An agent left running would go on with the old code, and write its outcomes back. */
async function stopAgentAndClaim(stateDir: string, signal: AbortSignal): Promise<Claim> {
  for (;;) {
    const claim = await claimOrAsk(stateDir, { command: 'stop' }, signal);
    if (!('pid' in claim)) return claim;
  }
}

/** Says how many profiles went, or why none could. */
async function forgetNetworks({ stateDir, wifiInterface }: Settings): Promise<number | string> {
  const network = chooseNetworkBackend({ stateDir, interfaceName: wifiInterface });
  try {
    return await network.forgetManaged();
  } catch (error) {
    if (hasCode(error, 'backend-missing')) return error.message;
    throw error;
  } finally {
    await network.close();
  }
}

export async function reset({ options, output, signal }: Invocation<CommonFlags>): Promise<void> {
  const log = logTo(output);
  const settings = await resolveSettings(options, log);
  const stateDir = await prepareStateDir(settings.stateDir);
  const claim = await stopAgentAndClaim(stateDir, signal);
  try {
    await eraseState(stateDir);
    // What stays there is no longer in force, so it must not keep the networks from being erased.
    await new BootFolder(settings.bootFolder, log)
      .erase()
      .catch((error: unknown) => output.note(`Warning: ${messageOf(error)} A code in that file no longer works.`));
    if (givesCode(settings)) {
      output.note('Warning: a code that the configuration or the environment gives stays in force. Change it there.');
    }
    // Last, since it may end the SSH session that this runs in.
    const forgotten = settings.isReal ? await forgetNetworks(settings) : 0;
    const isWhole = typeof forgotten === 'number';
    if (!isWhole) output.note(`Warning: no Wi-Fi profile was erased. ${forgotten}`);
    output.result({ forgotten: isWhole ? forgotten : 0 }, [
      `The identity${isWhole ? ', the outcomes and the Wi-Fi profiles that nuskit saved' : ' and the outcomes'} are erased.`,
      "The agent's next start makes a new identity. To capture an image, power off now.",
    ]);
  } finally {
    await claim.release();
  }
}
