// What the declarations of several subcommands share. `--help` loads this, so it imports nothing heavy.
import { numberOption, type Command } from '@nuskit/command/program';
import { invalidInput } from '@nuskit/protocol/words';

const DEVICE = "a name, a Bluetooth address, a label's link (- reads it from standard input), spp://… or udp://…";
export const JSON_LINES = 'print each event at once, as one line of JSON';

/** Starts the declaration of a subcommand that talks to an agent. */
export function deviceCommand(program: Command, name: string, description: string, device = '<device>'): Command {
  return program
    .command(name)
    .description(description)
    .argument(device, DEVICE)
    .option('--open', 'connect with no setup code, to an agent that runs with --open')
    .option(
      '--reconnect <seconds>',
      'how long to try to reconnect after a lost link (default: 60)',
      numberOption('--reconnect', 0, 86_400),
    )
    .addHelpText('after', '\nThe setup code comes from NUSKIT_CODE, or a prompt.');
}

export function withHostKeyOptions(command: Command): Command {
  return command
    .option('--add-host-key', "add the device's SSH host key to known_hosts (default: ask in a terminal)")
    .option('--no-add-host-key', 'do not add the host key, and do not ask')
    .option('--known-hosts <file>', 'add the host key to this file, in place of ~/.ssh/known_hosts');
}

export function secondsOption(flag: string, least = 0.1): (text: string) => number {
  return numberOption(flag, least, 86_400);
}

export function wholeNumberOption(flag: string, most: number, least = 1): (text: string) => number {
  const parse = numberOption(flag, least, most);
  return (text) => {
    const value = parse(text);
    if (Number.isInteger(value)) return value;
    throw invalidInput(`${flag} cannot be ${value}.`, `Give a whole number from ${least} to ${most}.`);
  };
}
