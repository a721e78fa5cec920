import { once } from 'node:events';
import type { Invocation } from '@nuskit/command';
import { formatSetupCode } from '@nuskit/protocol';
import { startAgent } from '../daemon/start-agent.ts';
import { defaultStateDir } from '../state/folder.ts';
import { storedCode } from '../state/identity.ts';
import { readSimulationFile } from '../wifi/simulation-file.ts';

interface RunFlags {
  stateDir?: string;
  name?: string;
  adapter?: string;
  listen?: string[];
  simulate?: string;
  open?: boolean;
}

export async function run({ options, output, signal }: Invocation<RunFlags>): Promise<void> {
  const simulate = options.simulate === undefined ? undefined : await readSimulationFile(options.simulate);
  const code = options.open ? undefined : process.env.NUSKIT_CODE || undefined;
  const stateDir = options.stateDir ?? defaultStateDir(simulate !== undefined);
  const agent = await startAgent({
    ...options,
    stateDir,
    simulate,
    code,
    signal,
    log: (level, message) => output.note(level === 'info' ? message : `${level}: ${message}`),
  });

  const { id, name, addresses } = agent;
  output.result({ id, name, addresses }, [`ready: ${name} on ${addresses.join(' ')}${simulate ? ' (simulated)' : ''}`]);
  const shown = process.stderr.isTTY && !options.open && code === undefined ? storedCode(stateDir) : undefined;
  if (shown !== undefined) output.note(`Setup code: ${formatSetupCode(shown)}`);
  if (!signal.aborted) await once(signal, 'abort');
  await agent.close();
}
