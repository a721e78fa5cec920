import { once } from 'node:events';
import type { Invocation } from '@nuskit/command';
import { formatSetupCode } from '@nuskit/protocol';
import { readConfiguration } from '../config/file.ts';
import { runExecutable } from '../methods/executable.ts';
import { startAgent } from '../daemon/start-agent.ts';
import { defaultStateDir } from '../state/folder.ts';
import { storedCode } from '../state/identity.ts';
import { readSimulationFile } from '../wifi/simulation-file.ts';

interface RunFlags {
  config?: string;
  stateDir?: string;
  name?: string;
  adapter?: string;
  listen?: string[];
  simulate?: string;
  open?: boolean;
}

export async function run({ options, output, signal }: Invocation<RunFlags>): Promise<void> {
  const simulate = options.simulate === undefined ? undefined : await readSimulationFile(options.simulate);
  const configured = options.config === undefined ? undefined : await readConfiguration(options.config);
  const blink = configured?.identify;
  const code = options.open ? undefined : process.env.NUSKIT_CODE || configured?.code;
  const stateDir = options.stateDir ?? configured?.stateDir ?? defaultStateDir(simulate !== undefined);
  const agent = await startAgent({
    ...configured,
    ...options,
    identify: blink && (async () => void (await runExecutable(blink, { signal: AbortSignal.timeout(30_000) }))),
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
