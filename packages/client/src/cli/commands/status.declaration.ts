import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareStatus(program: Command): void {
  deviceCommand(program, 'status', "show a device's network, MAC address, hostname, model and agent")
    .examples({ 'Show the state of a device, for a script': 'nuskit status pole-7 --json' })
    .action(lazily(async () => (await import('./status.ts')).status));
}
