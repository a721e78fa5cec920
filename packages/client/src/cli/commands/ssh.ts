import type { Invocation } from '@nuskit/command';
import { unprovenHostKey } from '../../rescue/ssh-login.ts';
import { probeSsh, runSsh } from '../../rescue/ssh.ts';
import { withStreamingDevice, type DeviceOptions } from '../device-session.ts';
import { Warnings } from '../terminal/warnings.ts';

export async function ssh(invocation: Invocation<DeviceOptions>): Promise<void> {
  const { options, output, signal } = invocation;
  const [destination = '', ...args] = invocation.args as string[];
  // A label's link may have an @ too, but only after a colon.
  const [, user, named = destination] = /^([^@:]+)@(.+)$/s.exec(destination) ?? [];
  if (options.open) throw unprovenHostKey();
  // Nobody should wait for a Bluetooth connection only to learn that there is no ssh.
  await probeSsh();
  await withStreamingDevice({ ...invocation, args: [named] }, async (device) => {
    process.exitCode = await runSsh(device, { user, args, signal, onWarning: new Warnings(output).add });
  });
}
