import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareReboot(program: Command): void {
  deviceCommand(program, 'reboot', 'restart a device, once it has finished what it is doing')
    .examples({ 'Restart pole-7': 'nuskit reboot pole-7' })
    .action(lazily(async () => (await import('./reboot.ts')).reboot));
}
