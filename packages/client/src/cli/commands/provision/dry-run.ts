import { table, type Output } from '@nuskit/command';
import { normalised } from '../../../device/setup.ts';
import { describeTarget, parseTarget } from '../../../transports/target.ts';
import { mayTakePassword, type Request } from '../../setup-options.ts';
import { nameCell } from '../../terminal/describe.ts';
import { byPath, shownSetup } from '../../terminal/shown-setup.ts';

/** Prints what `provision` would send. It connects to nothing, and asks for nothing. */
export function reportDryRun({ device: named, setup, mustPickNetwork, warnings }: Request, output: Output): void {
  const device = named === undefined ? null : describeTarget(parseTarget(named));
  const shown = shownSetup(normalised(setup));
  const notes = [
    ...(mustPickNetwork ? ['The network would be picked from those that the device sees.'] : []),
    ...(setup.ssid !== undefined && setup.password === undefined && mayTakePassword(setup)
      ? ['There is no password. A terminal would be asked for one, and elsewhere the network must be open.']
      : []),
  ];
  output.result({ dryRun: true, device, setup: shown, warnings: warnings.all }, [
    `This would be sent to ${device ?? 'the device in range'}:`,
    ...table(byPath(shown).map(([path, value]) => ['', path, nameCell(String(value))])),
    ...notes,
    'This was a dry run: nothing was sent.',
  ]);
}
