// The commands that only ask.
import { table, type Invocation } from '@nuskit/command';
import { parseRequestId } from '../../device/connected-device.ts';
import { withDevice, type DeviceOptions } from '../device-session.ts';
import { connectivityNotes, nameCell, networkRow, provisionedLines, wifiSummary } from '../terminal/describe.ts';

export function status(invocation: Invocation<DeviceOptions>): Promise<void> {
  return withDevice(invocation, async ({ device }) => {
    const value = await device.status(invocation);
    const facts = {
      Device: `${device.name} (${device.id})${value.simulated ? ', simulated' : ''}`,
      'Wi-Fi': wifiSummary(value.wifi),
      Addresses: value.wifi.addresses.join(', '),
      Hostname: value.hostname,
      'Time zone': value.timezone,
      Country: value.country ?? 'not set',
      Model: value.model,
      OS: value.os,
      Agent: `nuskit ${value.agentVersion}, ${value.backend}`,
      Allows: value.allows.join(', '),
      Methods: value.methods.join(', '),
    };
    const rows = Object.entries(facts).flatMap(([name, fact]) => (fact ? [[`${name}:`, fact]] : []));
    return { value, lines: [...table(rows), ...connectivityNotes(value.wifi)] };
  });
}

export function networks(invocation: Invocation<DeviceOptions & { saved?: boolean }>): Promise<void> {
  return withDevice(invocation, async ({ device, steps }) => {
    if (invocation.options.saved) {
      const saved = await device.savedNetworks(invocation);
      const rows = saved.map(({ ssid, security, priority, hidden, managed }) => {
        return [
          nameCell(ssid),
          security,
          String(priority),
          hidden ? 'yes' : 'no',
          managed ? 'nuskit' : 'something else',
        ];
      });
      const lines = table([['NETWORK', 'SECURITY', 'PRIORITY', 'HIDDEN', 'SAVED BY'], ...rows]);
      return { value: { networks: saved }, lines: saved.length > 0 ? lines : ['The device has no saved network.'] };
    }
    steps.show({ step: 'scanning', message: 'Scanning' });
    const seen = await device.networks(invocation);
    const lines = table([['NETWORK', 'SIGNAL', 'SECURITY', 'BANDS'], ...seen.map(networkRow)]);
    return { value: { networks: seen }, lines: seen.length > 0 ? lines : ['The device sees no network.'] };
  });
}

export function outcome(invocation: Invocation<DeviceOptions>): Promise<void> {
  const [, requestId = ''] = invocation.args;
  parseRequestId(requestId);
  return withDevice(invocation, async ({ device }) => {
    const value = await device.outcome(requestId, invocation);
    return { value, lines: provisionedLines(device.name, value) };
  });
}
