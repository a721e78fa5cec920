import { checkupOf, type Invocation } from '@nuskit/command';
import { withDevice, type DeviceOptions } from '../device-session.ts';

/** Whatever its code, the problem is the device's. */
const PROBLEM_STATUS = 6;

export function diagnose(invocation: Invocation<DeviceOptions>): Promise<void> {
  return withDevice(invocation, async ({ device, signal }) => {
    const { ok, checks, ssid } = await device.diagnose({ signal });
    const { value, lines } = checkupOf(checks);
    if (!ok) process.exitCode = PROBLEM_STATUS;
    return { value: { ...value, ssid }, lines };
  });
}
