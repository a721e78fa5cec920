import { lazily, numberOption, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareLogs(program: Command): void {
  deviceCommand(program, 'logs', "show a device's log")
    .option('--unit <name>', 'only the lines of this systemd unit')
    .option('--lines <count>', 'how many of the latest lines (default: 200)', numberOption('--lines', 0, 100_000))
    .option('--follow', 'then show each new line, until Ctrl-C')
    .examples({
      'See what happened last': 'nuskit logs pole-7',
      'Watch the device try to join': 'nuskit logs pole-7 --unit NetworkManager --follow',
    })
    .action(lazily(async () => (await import('./logs.ts')).logs));
}
