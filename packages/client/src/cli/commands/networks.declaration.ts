import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareNetworks(program: Command): void {
  deviceCommand(program, 'networks', 'list the Wi-Fi networks that a device sees')
    .option('--saved', 'list the networks that it remembers instead')
    .option('--country <code>', 'set its Wi-Fi country first, such as GB; a fresh Raspberry Pi needs one to scan')
    .examples({
      'List what a device sees': 'nuskit networks pole-7',
      'Switch on the Wi-Fi of a fresh Raspberry Pi, and list what it sees': 'nuskit networks pole-7 --country GB',
    })
    .action(lazily(async () => (await import('./networks.ts')).networks));
}
