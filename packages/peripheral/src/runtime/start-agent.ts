import { abortable, readOptions, recordArgument, type OptionKinds } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import { optionTable } from './configuration.ts';
import { launchAgent } from './launch.ts';
import { partsOf } from './option-forms.ts';
import type { AgentOptions, AgentState } from './options.ts';

/** An agent that accepts clients whenever its availability allows. */
export interface RunningAgent {
  readonly id: string;
  readonly name: string;
  /** Each works as DEVICE. There are none for an agent on Bluetooth that started dormant. */
  readonly addresses: readonly string[];
  /** Its state now, and then each change. Completes once it has closed, which `nuskit-agent reset` also brings about. */
  readonly state: Observable<AgentState>;
  /** Lets clients in for this long, whatever the availability. Default: `windowMs`. */
  openWindow(ms?: number): void;
  /** Rolls back a change that is not saved yet, disconnects, and stops advertising. */
  close(): Promise<void>;
  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** Starts the agent in this process, as `nuskit-agent run` does. Resolves once it accepts clients, or is dormant. */
export async function startAgent(options: AgentOptions = {}): Promise<RunningAgent> {
  const kinds = partsOf(optionTable(), 'given') as OptionKinds<AgentOptions>;
  options = readOptions('startAgent', recordArgument(options, 'The argument of startAgent'), kinds);
  const { identity, ready, ...agent } = await launchAgent(options);
  try {
    const { id, name } = identity.facts;
    return {
      id,
      name,
      addresses: await abortable(ready, options.signal),
      ...agent,
      openWindow: (ms) => agent.openWindow(readOptions('openWindow', { ms }, { ms: 'milliseconds' }).ms),
      [Symbol.asyncDispose]: agent.close,
    };
  } catch (error) {
    await agent.close();
    throw error;
  }
}
