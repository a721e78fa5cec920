import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declarePush(program: Command): void {
  deviceCommand(program, 'push', 'send a file to a device')
    .argument('<file>', 'the file to send')
    .argument('[name]', "its name on the device (default: the file's own)")
    .examples({
      "Send a file to the device's folder for files": 'nuskit push pole-7 licence.key',
      'Send it to a subfolder, under another name': 'nuskit push pole-7 pole-7.pem certs/device.pem',
    })
    .action(lazily(async () => (await import('./push.ts')).push));
}
