import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareForget(program: Command): void {
  deviceCommand(program, 'forget', 'remove a saved network from a device')
    .argument('[ssid]', "the network's name")
    .option('--ssid-hex <hex>', "the network's name as bytes")
    .option('--yes', 'do not ask first, even if the device is on that network')
    .examples({ 'Remove the network of the workshop': "nuskit forget pole-7 'Workshop Net'" })
    .action(lazily(async () => (await import('./forget.ts')).forget));
}
