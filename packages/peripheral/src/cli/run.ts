import { once } from 'node:events';
import type { Invocation } from '@nuskit/command';
import { abortable, formatSetupCode, messageOf, NuskitError } from '@nuskit/protocol';
import { lastValueFrom } from 'rxjs';
import { WAYS } from '../access/ways.ts';
import { launchAgent } from '../runtime/launch.ts';
import type { AgentOptions, AgentState } from '../runtime/options.ts';
import { followLatest, runStateHook } from '../runtime/state-hook.ts';
import { connectServiceManager } from '../runtime/systemd.ts';
import { runExecutable } from '../host/executable.ts';
import { logTo } from './log.ts';
import { resolveSettings, type CommonFlags } from './settings.ts';

const IDENTIFY_TIMEOUT_MS = 30_000;

const STATUS_LINES: Record<AgentState, string> = {
  waiting: 'Waiting for Bluetooth',
  available: 'Available',
  connected: 'A client is connected',
  provisioning: 'Applying a change',
  dormant: 'Not advertising, since the device is set up',
};

type RunFlags = CommonFlags & Omit<AgentOptions, 'simulate'> & { simulate?: string };

async function blink(command: readonly string[]): Promise<void> {
  await runExecutable(command, { signal: AbortSignal.timeout(IDENTIFY_TIMEOUT_MS) }).catch((error: unknown) => {
    const hint = "Check `identify` in the agent's configuration.";
    throw new NuskitError('method-failed', `The device could not identify itself: ${messageOf(error)}`, hint);
  });
}

async function agentOptions(invocation: Invocation<RunFlags>): Promise<AgentOptions & { onStateChange?: string[] }> {
  const { options: flags, output, signal } = invocation;
  const log = logTo(output);
  const { identify, file, ...settings } = await resolveSettings(flags, log, flags.simulate !== undefined);
  const simulate =
    flags.simulate === undefined
      ? undefined
      : await (await import('../runtime/simulation-file.ts')).readSimulationFile(flags.simulate);
  return {
    ...settings,
    ...flags,
    // Someone at a keyboard wants to be told what is wrong. An unattended device has only waiting.
    wait: flags.wait ?? settings.wait ?? (file !== undefined || Boolean(process.env.NOTIFY_SOCKET)),
    // A flag must not loosen a configured mode, such as Improv's `window`.
    ...Object.fromEntries(WAYS.map(({ name }) => [name, settings[name] || flags[name]])),
    ...(flags.open && { code: undefined }),
    identify: identify && (() => blink(identify)),
    simulate,
    signal,
    log,
  };
}

export async function run(invocation: Invocation<RunFlags>): Promise<void> {
  const { output, signal } = invocation;
  const log = logTo(output);
  const options = await agentOptions(invocation);
  const { simulate: path } = invocation.options;
  const networkChanges =
    path === undefined ? undefined : (await import('../runtime/simulation-file.ts')).watchSimulationFile(path, log);
  const agent = await launchAgent(options, networkChanges);
  const systemd = connectServiceManager(log);
  // Bluetooth may never come, and the boot must not wait for it.
  void systemd?.notify('READY=1');
  const followers = [
    systemd && followLatest(agent.state, (state) => systemd.notify(`STATUS=${STATUS_LINES[state]}`)),
    options.onStateChange && runStateHook(options.onStateChange, agent.state, log),
  ];

  async function announce(): Promise<void> {
    const addresses = await agent.ready;
    const { id, name, code, open } = agent.identity.facts;
    const where = addresses.length > 0 ? `on ${addresses.join(' ')}` : 'is set up, and not advertising';
    output.result({ id, name, addresses }, [`ready: ${name} ${where}${options.simulate ? ' (simulated)' : ''}`]);
    if (process.stderr.isTTY && !output.verbose && !open && options.code === undefined)
      output.note(`Setup code: ${formatSetupCode(code)}`);
  }

  try {
    const stoppedByReset = lastValueFrom(agent.state, { defaultValue: undefined });
    await abortable(Promise.race([stoppedByReset, announce().then(() => stoppedByReset)]), signal);
    log('info', 'stopped by `nuskit-agent reset`');
    if (!systemd) return;
    // To exit would be to be restarted, and to make a new identity just before the image is captured.
    await systemd.notify('STATUS=Reset: idle until the next start');
    const keepAlive = setInterval(() => undefined, 2 ** 30);
    if (!signal.aborted) await once(signal, 'abort');
    clearInterval(keepAlive);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    await agent.close();
    for (const follower of followers) await follower;
    systemd?.close();
  }
}
