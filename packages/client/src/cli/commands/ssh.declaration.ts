import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareSsh(program: Command): void {
  deviceCommand(program, 'ssh', 'log in to a device with ssh, over Bluetooth')
    .usage('[options] [user@]<device> [-- arguments...]')
    .argument('[arguments...]', "after --, ssh's own options, and then a command to run")
    .examples({
      "Log in to the device's first account that has a key": 'nuskit ssh pole-7',
      'Run one command as ada': 'nuskit ssh ada@pole-7 -- ip address',
      'Use another key': 'nuskit ssh pole-7 -- -i ~/.ssh/field',
    })
    .action(lazily(async () => (await import('./ssh.ts')).ssh));
}
