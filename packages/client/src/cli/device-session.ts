import { table, type Invocation, type Output } from '@nuskit/command';
import { hasCode, invalidInput, normaliseSetupCode, NuskitError } from '@nuskit/protocol';
import { connectTarget } from '../transports/connect.ts';
import type { Device } from '../device/device.ts';
import { OUT_OF_RANGE_HINT } from '../transports/central.ts';
import { scan } from '../transports/discovery.ts';
import { openRoute } from '../transports/open-route.ts';
import { describeTarget, parseTarget, type Target } from '../transports/target.ts';
import { readSecretLines } from './standard-input.ts';
import { signalCell } from './terminal/describe.ts';
import { askOnOwnTerminal, hasOwnTerminal } from './terminal/own-terminal.ts';
import { ask, canPrompt, choose } from './terminal/prompts.ts';
import { Steps } from './terminal/steps.ts';
import { Warnings } from './terminal/warnings.ts';

const CODE_ATTEMPTS = 3;
export const LINK_LINE = "the label's link";

/** The options of every command that talks to an agent. */
export interface DeviceOptions {
  adapter?: string;
  open?: boolean;
  /** In seconds. */
  reconnect?: number;
}

export interface DeviceSession {
  readonly device: Device;
  readonly output: Output;
  readonly steps: Steps;
  readonly warnings: Warnings;
  readonly signal: AbortSignal;
}

export interface Report {
  readonly value: object;
  readonly lines: readonly string[];
}

/**
 * Connects to the device that the first argument names, runs `work`, prints its report and disconnects.
 * The report comes before the disconnecting, which takes BlueZ two seconds.
 */
export async function withDevice(
  invocation: Invocation<DeviceOptions>,
  work: (session: DeviceSession) => Promise<Report>,
  warnings = new Warnings(invocation.output),
): Promise<void> {
  const { args, output, signal } = invocation;
  const [named] = args[0] === '-' ? await readSecretLines([LINK_LINE], signal) : args;
  const steps = new Steps(output);
  let device: Device | undefined;
  try {
    device = await authenticate(named === undefined ? undefined : parseTarget(named), invocation, steps);
    steps.end();
    const { value, lines } = await work({ device, output, steps, warnings, signal });
    steps.end();
    const { id, name, authenticated } = device;
    output.result({ ...value, device: { id, name, authenticated } }, lines);
  } catch (error) {
    steps.fail(error);
    throw error;
  } finally {
    await device?.close();
  }
}

/**
 * As `withDevice`, for work that has standard output, and perhaps the terminal, to itself. Once the device is connected,
 * a step such as reconnecting is a plain line.
 */
export async function withStreamingDevice(
  invocation: Invocation<DeviceOptions>,
  work: (device: Device) => Promise<void>,
): Promise<void> {
  const { args, output, signal } = invocation;
  const [named = ''] = args[0] === '-' ? await readSecretLines([LINK_LINE], signal) : args;
  const steps = new Steps(output);
  const connecting = authenticate(parseTarget(named), invocation, steps, { isInputTaken: true });
  const device = await connecting.catch((error: unknown) => {
    steps.fail(error);
    throw error;
  });
  steps.leaveTerminal();
  await work(device).finally(() => device.close());
}

/** Connects, and asks for the code if need be. `isInputTaken` says that standard input carries data, and is no keyboard. */
export async function authenticate(
  named: Target | undefined,
  invocation: Invocation<DeviceOptions>,
  steps: ShownSteps,
  { isInputTaken = false } = {},
): Promise<Device> {
  const { options, output, signal } = invocation;
  const { adapter, open, reconnect } = options;
  const given = open
    ? undefined
    : ((named?.kind === 'name' ? named.code : undefined) ?? (process.env.NUSKIT_CODE || undefined));
  const mustAsk = !open && given === undefined;
  const onOwnTerminal = mustAsk && isInputTaken && !canPrompt() && hasOwnTerminal();
  if (mustAsk && !canPrompt() && !onOwnTerminal) {
    throw invalidInput(
      'There is no setup code, and no terminal to ask for it in.',
      'Set NUSKIT_CODE. `sudo nuskit-agent code` on the device shows it.',
    );
  }
  if (given !== undefined) normaliseSetupCode(given);
  if (open)
    output.note('Warning: with --open the session is encrypted, but not authenticated: any device could answer.');

  // Nobody should type a code only to learn that Bluetooth is off.
  if (named && mustAsk) await (await openRoute(named, { adapter, signal })).close();
  const { target, label, expectedName }: Picked = named
    ? { target: named, label: describeTarget(named) }
    : await pickDevice(invocation, steps);
  const reconnectMs = reconnect === undefined ? undefined : reconnect * 1000;
  const trace = (step: string): void => output.trace(step);
  const session = { open, adapter, signal, reconnectMs, expectedName, trace, onProgress: steps.show };
  for (let attempt = 1; ; attempt++) {
    const question = { message: `Setup code of ${label}`, signal, hidden: true, check: normaliseSetupCode };
    const code = mustAsk ? await (onOwnTerminal ? askOnOwnTerminal : ask)(question) : given;
    steps.show({ step: 'connecting', message: `Connecting to ${label}` });
    try {
      return await connectTarget(target, { ...session, code });
    } catch (error) {
      if (!mustAsk || attempt === CODE_ATTEMPTS || !hasCode(error, 'wrong-code')) throw error;
      steps.end(false);
      output.note(`${error.message} ${error.hint}`);
    }
  }
}

type ShownSteps = Pick<Steps, 'show' | 'end'>;

interface Picked {
  readonly target: Target;
  readonly label: string;
  readonly expectedName?: string;
}

async function pickDevice({ options, signal }: Invocation<DeviceOptions>, steps: ShownSteps): Promise<Picked> {
  // With no code, the only device in range might be a stranger's.
  if (options.open && !canPrompt()) throw invalidInput('--open needs a DEVICE.', '`nuskit scan` lists them.');
  steps.show({ step: 'searching', message: 'Looking for devices' });
  let found = await scan({ adapter: options.adapter, signal });
  if (found.length === 0) found = await scan({ adapter: options.adapter, signal, durationMs: 10_000 });
  if (found.length === 0) throw new NuskitError('device-not-found', 'No device is in range.', OUT_OF_RANGE_HINT);
  steps.end();

  const labels = table(found.map(({ name, address, signal: dbm }) => [name ?? '(no name)', signalCell(dbm), address]));
  const choices = found.map(({ name, address }, at) => ({
    value: { target: { kind: 'address', address } as const, label: name ?? address, expectedName: name ?? undefined },
    name: name ?? address,
    label: labels[at] ?? address,
  }));
  const [only] = choices;
  if (only && choices.length === 1 && !options.open) return { ...only.value, expectedName: undefined };
  if (canPrompt()) return choose('Which device?', choices, signal);
  throw invalidInput(
    `${found.length} devices are in range: ${choices.map(({ value }) => value.label).join(', ')}.`,
    'Name one as DEVICE.',
  );
}
