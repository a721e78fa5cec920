import { lazily, numberOption } from '@nuskit/command/program';
import type { Command } from 'commander';

/** Declares the commands that work with any Bluetooth device. */
export function addToolkitCommands(program: Command): void {
  program
    .command('scan')
    .description('list the devices in range')
    .option('--duration <seconds>', 'how long to listen', numberOption('--duration', 0.1, 3600), 5)
    .action(lazily(async () => (await import('./commands/scan.ts')).scan));
}
