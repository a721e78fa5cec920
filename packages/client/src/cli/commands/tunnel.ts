import { once } from 'node:events';
import type { Invocation } from '@nuskit/command';
import { exitStatusOf, hasCode, invalidInput, onAbort, type NuskitError } from '@nuskit/protocol';
import type { Device, DeviceProgress } from '../../device/device.ts';
import { parseTarget } from '../../transports/target.ts';
import { listenForTunnels } from '../../tunnel/listener.ts';
import { openTunnel, type Tunnel } from '../../tunnel/tunnel.ts';
import { authenticate, LINK_LINE, type DeviceOptions } from '../device-session.ts';
import { wholeNumberOption } from '../shared-flags.ts';
import { readSecretLines } from '../standard-input.ts';
import { noteBesideSsh } from '../terminal/steps.ts';

/** Once the service has closed its direction, standard input is given up when it has been quiet for this long. */
const QUIET_INPUT_MS = 500;

interface TunnelFlags extends DeviceOptions {
  listen?: number;
}

export async function tunnel(invocation: Invocation<TunnelFlags>): Promise<void> {
  const { args, options, output, signal } = invocation;
  const port = args[1] === undefined ? undefined : wholeNumberOption('PORT', 65_535)(args[1]);
  if (options.listen === undefined && (output.json || args[0] === '-')) {
    throw invalidInput(
      `Standard input and output carry only the tunnel's bytes, so ${output.json ? '--json' : 'the DEVICE -'} needs --listen.`,
      output.json ? 'Leave --json out.' : 'Name the device, and set NUSKIT_CODE.',
    );
  }
  const [named = ''] = args[0] === '-' ? await readSecretLines([LINK_LINE], signal) : args;
  // The terminal may belong to ssh, so it gets no spinner, and only the lines that explain a wait.
  function show({ step, message }: DeviceProgress): void {
    if (step === 'connecting') return output.trace(message);
    noteBesideSsh(output, message);
  }
  const steps = { show, end: () => undefined };
  const device = await authenticate(parseTarget(named), invocation, steps, { isInputTaken: true });
  try {
    if (options.listen === undefined) await joinStandardStreams(await openTunnel(device, { port, signal }), signal);
    else await listen(device, { port, localPort: options.listen }, invocation);
  } finally {
    await device.close();
  }
  // Output that nobody reads would keep the process from ending.
  if (signal.aborted && options.listen === undefined) process.exit(exitStatusOf('cancelled'));
}

async function joinStandardStreams(remote: Tunnel, signal: AbortSignal): Promise<void> {
  const { stdin, stdout } = process;
  let quiet: NodeJS.Timeout | undefined;
  remote.once('end', () => {
    // A service that has closed its direction has most often left, and the input may never end.
    quiet = setTimeout(() => {
      if (remote.writableNeedDrain) return void quiet?.refresh();
      stdin.unpipe(remote);
      remote.end();
    }, QUIET_INPUT_MS);
    stdin.on('data', () => quiet?.refresh());
    remote.on('drain', () => quiet?.refresh());
  });
  // A reader that has left, such as `head`, is no failure.
  stdout.once('error', () => remote.destroy());
  stdin.pipe(remote).pipe(stdout, { end: false });
  try {
    await once(remote, 'close');
  } catch (error) {
    // ssh ends its ProxyCommand with SIGHUP after every session, which must not leave an error in its terminal.
    if (!signal.aborted) throw error;
  } finally {
    clearTimeout(quiet);
    stdin.destroy();
  }
}

async function listen(
  device: Device,
  ports: { port: number | undefined; localPort: number },
  { output, signal }: Invocation,
): Promise<void> {
  let stop: (error?: NuskitError) => void = () => undefined;
  const stopped = new Promise<NuskitError | undefined>((resolve) => (stop = resolve));
  let latest: { message: string; at: number } | undefined;
  function onError(error: NuskitError): void {
    // Each further connection would be another guess at the code.
    if (hasCode(error, 'wrong-code', 'wrong-device', 'code-required', 'device-is-open')) return stop(error);
    const { message, hint, code } = error as NuskitError;
    // A browser's connections tend to fail together.
    const isRepeat = latest?.message === message && performance.now() - latest.at < 2000;
    latest = { message, at: performance.now() };
    if (!isRepeat) output.note(`A connection failed: ${message} [${code}]`, hint);
  }
  const listener = await listenForTunnels(device, { ...ports, signal, onError });
  const { port, localPort } = listener;
  const { id, name, authenticated } = device;
  output.result({ address: '127.0.0.1', localPort, port, device: { id, name, authenticated } }, [
    `127.0.0.1:${localPort} leads to port ${port} of ${name}. Ctrl-C stops it.`,
  ]);
  onAbort(signal, () => stop());
  const error = await stopped;
  listener.close();
  if (error) throw error;
}
