import type { Invocation } from '@nuskit/command';
import { withDevice, type DeviceOptions } from '../device-session.ts';

export function reboot(invocation: Invocation<DeviceOptions>): Promise<void> {
  return withDevice(invocation, async ({ device, signal }) => {
    await device.reboot({ signal });
    return { value: {}, lines: [`${device.name} is restarting.`] };
  });
}
