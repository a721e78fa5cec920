import { createProgram, lazily } from '@nuskit/command/program';
import type { Command } from 'commander';

/** The `nuskit-agent` command. */
export function agentProgram(): Command {
  const program = createProgram('nuskit-agent', 'Let this device be set up over Bluetooth.');
  const command = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .option('--state-dir <dir>', 'where the identity and the outcomes are kept (default: /var/lib/nuskit)');

  command('run', 'advertise, and serve clients until stopped')
    .option('--config <file>', 'the configuration file')
    .option('--name <name>', 'the name to advertise (default: nuskit- and the short id)')
    .option(
      '--listen <url>',
      'serve only udp://HOST:PORT?mtu=N, with no radio (repeatable)',
      (url, urls?: string[]) => [...(urls ?? []), url],
    )
    .option('--simulate <networks.json>', 'simulate Wi-Fi and the system, and touch nothing real')
    .option('--open', 'run with no setup code, so that anyone in range can set the device up')
    .addHelpText('after', '\nNUSKIT_CODE sets the setup code. Without it, the agent makes one at its first start.')
    .action(lazily(async () => (await import('./run.ts')).run));

  command('code', "print the device's setup code")
    .option('--new', 'replace the code')
    .action(lazily(async () => (await import('./code.ts')).code));

  command('reset', 'erase the identity, the outcomes, and the Wi-Fi profiles that nuskit saved').action(
    lazily(async () => (await import('./reset.ts')).reset),
  );
  return program;
}
