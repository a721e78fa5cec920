import type { Invocation } from '@nuskit/command';
import { REPORTED_SETTINGS, type Reported } from '@nuskit/protocol';
import { withDevice, type DeviceOptions } from '../device-session.ts';
import { connectivityNotes, factLines, wifiSummary } from '../terminal/describe.ts';

export function status(invocation: Invocation<DeviceOptions>): Promise<void> {
  return withDevice(invocation, async ({ device, warnings, signal }) => {
    const value = await device.status({ signal });
    value.warnings.forEach(warnings.add);
    const facts = {
      Device: `${device.name} (${device.id})${value.simulated ? ', simulated' : ''}`,
      'Wi-Fi': !value.wifi.connected && value.warnings.some(isAboutBackend) ? 'unknown' : wifiSummary(value.wifi),
      Why: value.wifiFailure && `${value.wifiFailure.message} ${value.wifiFailure.hint}`,
      Addresses: value.wifi.addresses.join(', '),
      'Wi-Fi MAC': value.wifi.macAddress,
      Hostname: value.hostname,
      ...Object.fromEntries(
        REPORTED_SETTINGS.map(({ name, label }) => [label, [value[name as keyof Reported]].flat().join(', ')]),
      ),
      Country: value.country ?? 'not set',
      Model: value.model,
      OS: value.os,
      Agent: `nuskit ${value.agentVersion}, ${value.backend === 'none' ? 'with no Wi-Fi backend' : value.backend}`,
      Allows: value.allows.join(', '),
      Methods: value.methods.join(', '),
    };
    return { value, lines: [...factLines(facts, 12), ...connectivityNotes(value.wifi)] };
  });
}

function isAboutBackend({ code }: { code: string }): boolean {
  return code === 'wifi-unknown' || code === 'no-backend';
}
