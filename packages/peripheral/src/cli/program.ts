import { collect, createProgram, lazily, numberOption, type Command } from '@nuskit/command/program';
import { Option } from 'commander';
import { AVAILABILITIES } from '../runtime/options.ts';

const pageOption = (): Option =>
  new Option('--page <url>', "the https address of your copy of the web page, for the device's link to open");

/** The `nuskit-agent` command. */
export function agentProgram(): Command {
  const program = createProgram('nuskit-agent', 'Let this device be set up over Bluetooth.');
  const command = (name: string, description: string): Command =>
    program
      .command(name)
      .description(description)
      .option('--config <file>', 'the configuration (default: /etc/nuskit/agent.yaml, if it exists)')
      .option('--state-dir <dir>', 'where the identity and the outcomes are kept (default: /var/lib/nuskit)');

  command('run', 'advertise, and serve clients until stopped')
    .option('--name <name>', 'the name to advertise (default: nuskit- and the short id)')
    .addOption(new Option('--available <when>', 'when clients are let in (default: always)').choices(AVAILABILITIES))
    .option('--wait', 'wait for Bluetooth (default: only under systemd, or with a configuration)')
    .option('--no-wait', 'exit 3 if Bluetooth is not usable at the start')
    .option('--listen <url>', 'serve only udp://HOST:PORT?mtu=N, with no radio (repeatable)', collect)
    .option('--simulate <networks.json>', 'simulate Wi-Fi and the system, and touch nothing real')
    .option('--spp', 'also serve over Classic SPP')
    .option('--console', 'also serve a text console for terminal apps (not encrypted)')
    .option('--improv', 'also serve Improv Wi-Fi (not encrypted, and with no code)')
    .option('--espressif', "also serve Espressif's phone apps, which can set only Wi-Fi")
    .addOption(pageOption())
    .option('--open', 'run with no setup code, so that anyone in range can set the device up')
    .addHelpText('after', '\nNUSKIT_CODE sets the setup code. Without it, the agent makes one at its first start.')
    .examples({
      'Serve over Bluetooth until Ctrl-C': 'sudo nuskit-agent run --name pole-7',
      'Try it with no radio': 'nuskit-agent run --listen udp://127.0.0.1:4000 --simulate networks.json',
    })
    .action(lazily(async () => (await import('./run.ts')).run));

  command('code', "print the device's setup code")
    .option('--new', 'replace the code, and end any session that was opened with the old one')
    .option('--console', "print or replace the text console's code instead")
    .addOption(new Option('--espressif', "print or replace the code for Espressif's apps instead").conflicts('console'))
    .addOption(pageOption())
    .examples({
      'Show the setup code and its QR code': 'sudo nuskit-agent code',
      "Show the QR code that Espressif's apps scan": 'sudo nuskit-agent code --espressif',
    })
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
  return program;
}
