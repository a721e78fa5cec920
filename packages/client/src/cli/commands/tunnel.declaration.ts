import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand, wholeNumberOption } from '../shared-flags.ts';

export function declareTunnel(program: Command): void {
  deviceCommand(program, 'tunnel', "reach a port on a device's own loopback")
    .argument('[port]', "the port on the device (default: sshd's)")
    .option(
      '--listen <local-port>',
      "serve it on this port of this computer's loopback, or with 0 on any free one",
      wholeNumberOption('--listen', 65_535, 0),
    )
    .examples({
      'Join standard input and output to sshd, as the ProxyCommand of ssh or scp': 'nuskit tunnel pole-7',
      "Show the device's own web page at http://127.0.0.1:8080": 'nuskit tunnel pole-7 80 --listen 8080',
    })
    .action(lazily(async () => (await import('./tunnel.ts')).tunnel));
}
