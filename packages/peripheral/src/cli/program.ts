import {
  addCompletionCommand,
  collect,
  createProgram,
  lazily,
  numberOption,
  type Command,
} from '@nuskit/command/program';
import { Option } from 'commander';
import { WAY_CODES } from '../access/ways.ts';
import { optionTable } from '../runtime/configuration.ts';
import type { Form } from '../runtime/option-forms.ts';

function addFlags(command: Command, forms: readonly Form[]): Command {
  for (const { flags = {}, choices, isRepeatable } of forms) {
    for (const [flag, help] of Object.entries(flags)) {
      const option = new Option(flag, help);
      if (choices) option.choices(choices);
      command.addOption(isRepeatable ? option.argParser(collect) : option);
    }
  }
  return command;
}

/** The `nuskit-agent` command. */
export function agentProgram(): Command {
  const program = createProgram('nuskit-agent', 'Let this device be set up over Bluetooth.');
  const command = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .option('--config <file>', 'the configuration (default: /etc/nuskit/agent.yaml, if it exists)')
      .option('--state-dir <dir>', 'where the identity and the outcomes are kept (default: /var/lib/nuskit)');

  const table = optionTable();
  addFlags(command('run', 'advertise, and serve clients until stopped'), Object.values(table))
    .addHelpText('after', '\nNUSKIT_CODE sets the setup code. Without it, the agent makes one at its first start.')
    .examples({
      'Serve over Bluetooth until Ctrl-C': 'sudo nuskit-agent run --name pole-7',
      'Try it with no radio': 'nuskit-agent run --listen udp://127.0.0.1:4000 --simulate networks.json',
    })
    .action(lazily(async () => (await import('./run.ts')).run));

  const code = command('code', "print the device's setup code");
  code.option('--new', 'replace the code, and end any session that was opened with the old one');
  const codeExamples: Record<string, string> = { 'Show the setup code and its QR code': 'sudo nuskit-agent code' };
  for (const [index, { way, help, example }] of WAY_CODES.entries()) {
    code.addOption(new Option(`--${way}`, help).conflicts(WAY_CODES.slice(0, index).map((earlier) => earlier.way)));
    if (example) codeExamples[example] = `sudo nuskit-agent code --${way}`;
  }
  addFlags(code, [table.page])
    .examples(codeExamples)
    .action(lazily(async () => (await import('./code.ts')).code));

  command('window', 'have the running agent let clients in for a while')
    .option('--seconds <seconds>', 'for how long (default: as after a start)', numberOption('--seconds', 1, 86_400))
    .examples({ 'Let clients in for ten minutes': 'sudo nuskit-agent window --seconds 600' })
    .action(lazily(async () => (await import('./window.ts')).openWindow));

  command(
    'reset',
    'stop the agent, and erase the identity, the outcomes, and the Wi-Fi profiles that nuskit saved',
  ).action(lazily(async () => (await import('./reset.ts')).reset));

  command('doctor', 'check this device, and give the remedy for each fault').action(
    lazily(async () => (await import('./doctor.ts')).doctor),
  );

  program
    .command('install')
    .description('run the agent at every boot: install its systemd unit and configuration')
    .option('--root <dir>', 'write the files under this folder, and start nothing')
    .option('--print', 'print the unit, and change nothing')
    .examples({
      'Install the unit and start it, also with a Node from nvm': 'sudo env "PATH=$PATH" nuskit-agent install',
      'Read the unit first': 'nuskit-agent install --print',
    })
    .action(lazily(async () => (await import('./install.ts')).install));

  program
    .command('tune-bluetooth')
    .description("edit BlueZ's main.conf so that this device is found quickly, and asks no phone to pair")
    .option(
      '--without <setting>',
      'turn off advertising-interval, connection-interval, reverse-discovery or att-channels (repeatable)',
      collect,
    )
    .option('--undo', 'take out every line that this command added')
    .option('--root <dir>', 'edit the file under this folder, and restart nothing')
    .option('--no-restart', 'leave Bluetooth running, so that a change takes effect at the next boot')
    .examples({
      'Add each setting that you have not set yourself': 'sudo nuskit-agent tune-bluetooth',
      'Let the client choose the connection interval': 'sudo nuskit-agent tune-bluetooth --without connection-interval',
    })
    .action(lazily(async () => (await import('./tune-bluetooth.ts')).tune));
  addCompletionCommand(program);
  return program.addHelpText('after', '\nMost commands need root. `nuskit-agent help COMMAND` has examples.');
}
