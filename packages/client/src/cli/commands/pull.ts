import type { Invocation } from '@nuskit/command';
import { pullFile, pullTarget } from '../../rescue/pull.ts';
import { withDevice, type DeviceOptions } from '../device-session.ts';

export async function pull(invocation: Invocation<DeviceOptions>): Promise<void> {
  const [, name = '', file = '.'] = invocation.args;
  // Nobody should wait for a connection only to learn that the folder is misspelt.
  const target = await pullTarget(name, file);
  await withDevice(invocation, async ({ device, steps, signal }) => {
    const value = await pullFile(device, name, target, { signal, onProgress: steps.show });
    return { value, lines: [`${value.size} bytes of ${value.path} on ${device.name} are in ${value.file}.`] };
  });
}
