import { table, type Output } from '@nuskit/command';
import { withSsid } from '../../../device/results.ts';
import { normalised, ssidBytes, type Setup } from '../../../device/setup.ts';
import { describeTarget, parseTarget } from '../../../transports/target.ts';
import { mayTakePassword, type Request } from '../../setup-options.ts';
import { MASK, nameCell } from '../../terminal/describe.ts';

/** Prints what `provision` would send. It connects to nothing, and asks for nothing. */
export function reportDryRun({ device: named, setup, mustPickNetwork, warnings }: Request, output: Output): void {
  const device = named === undefined ? null : describeTarget(parseTarget(named));
  const shown = withoutSecrets(normalised(setup));
  const notes = [
    ...(mustPickNetwork ? ['The network would be picked from those that the device sees.'] : []),
    ...(setup.ssid !== undefined && setup.password === undefined && mayTakePassword(setup)
      ? ['There is no password. A terminal would be asked for one, and elsewhere the network must be open.']
      : []),
  ];
  output.result({ dryRun: true, device, setup: shown, warnings: warnings.all }, [
    `This would be sent to ${device ?? 'the device in range'}:`,
    ...table(rowsOf(shown, '')),
    ...notes,
    'This was a dry run: nothing was sent.',
  ]);
}

function withoutSecrets(setup: Setup): object {
  const shown = (key: string, value: unknown): unknown => {
    if (/password$/i.test(key)) return MASK;
    if (value instanceof Uint8Array) return `${value.length} bytes`;
    if (Array.isArray(value)) return value.map((item) => shown('', item));
    return typeof value === 'object' && value !== null ? withoutSecrets(value) : value;
  };
  const { ssid, ...rest } = setup;
  const given = Object.entries<unknown>(rest).filter(([, value]) => value !== undefined);
  return {
    ...(ssid !== undefined && withSsid({ ssid: ssidBytes(ssid) })),
    ...Object.fromEntries(given.map(([key, value]) => [key, shown(key, value)])),
  };
}

/** A row for each setting, under its path, such as `ipv4.gateway`. */
function rowsOf(value: unknown, path: string): string[][] {
  if (typeof value !== 'object' || value === null) return [['', path, nameCell(String(value))]];
  return Object.entries(value).flatMap(([key, inner]) => rowsOf(inner, path === '' ? key : `${path}.${key}`));
}
