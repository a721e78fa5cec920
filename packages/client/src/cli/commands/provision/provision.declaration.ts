import { collect, examples, lazily, numberOption } from '@nuskit/command/program';
import type { Command } from 'commander';

const DEVICE = "a name, a Bluetooth address, a label's link (- reads it from standard input), spp://… or udp://…";

/** Declares the commands that talk to an agent. */
export function addDeviceCommands(program: Command): void {
  const command = (name: string, description: string, device = '<device>'): Command =>
    program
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

  declareProvision(command('provision', 'put a device on Wi-Fi, and set up its name, user and SSH keys', '[device]'));

  command('networks', 'list the Wi-Fi networks that a device sees')
    .option('--saved', 'list the networks that it remembers instead')
    .option('--country <code>', 'set its Wi-Fi country first, such as GB; a fresh Raspberry Pi needs one to scan')
    .addHelpText(
      'after',
      examples({
        'List what a device sees': 'nuskit networks pole-7',
        'Switch on the Wi-Fi of a fresh Raspberry Pi, and list what it sees': 'nuskit networks pole-7 --country GB',
      }),
    )
    .action(lazily(async () => (await import('./commands/networks.ts')).networks));

  command('status', "show a device's network, MAC address, hostname, model and agent")
    .addHelpText('after', examples({ 'Show the state of a device, for a script': 'nuskit status pole-7 --json' }))
    .action(lazily(async () => (await import('./commands/status.ts')).status));

  withHostKeyOptions(command('outcome', 'collect the result of a provision whose link was lost'))
    .argument('<request-id>', 'the id that the error outcome-unknown gave')
    .addHelpText(
      'after',
      examples({ 'Find out how a request ended': 'nuskit outcome pole-7 e0e1e2e3e4e5e6e7e8e9eaebecedeeef' }),
    )
    .action(lazily(async () => (await import('./commands/outcome.ts')).outcome));

  command('forget', 'remove a saved network from a device')
    .argument('[ssid]', "the network's name")
    .option('--ssid-hex <hex>', "the network's name as bytes")
    .option('--yes', 'do not ask first, even if the device is on that network')
    .addHelpText('after', examples({ 'Remove the network of the workshop': "nuskit forget pole-7 'Workshop Net'" }))
    .action(lazily(async () => (await import('./commands/forget.ts')).forget));

  command('identify', 'make a device blink or beep')
    .addHelpText('after', examples({ 'Find out which box is pole-7': 'nuskit identify pole-7' }))
    .action(lazily(async () => (await import('./commands/identify.ts')).identify));

  command('push', 'send a file to a device')
    .argument('<file>', 'the file to send')
    .argument('[name]', "its name on the device (default: the file's own)")
    .addHelpText(
      'after',
      examples({
        "Send a file to the device's folder for files": 'nuskit push pole-7 licence.key',
        'Send it to a subfolder, under another name': 'nuskit push pole-7 pole-7.pem certs/device.pem',
      }),
    )
    .action(lazily(async () => (await import('./commands/push.ts')).push));

  command('call', "run one of a device's custom methods")
    .argument('<method>', "the method's name; `nuskit status` lists them")
    .argument('[json]', 'its input (- reads it from standard input, which suits secrets)')
    .addHelpText(
      'after',
      examples({
        'Run the method claim': `nuskit call pole-7 claim '{"region": "eu"}'`,
        'Keep a secret input off the command line': 'nuskit call pole-7 claim - < token.json',
      }),
    )
    .action(lazily(async () => (await import('./commands/call.ts')).call));
}

function withHostKeyOptions(command: Command): Command {
  return command
    .option('--add-host-key', "add the device's SSH host key to known_hosts (default: ask in a terminal)")
    .option('--no-add-host-key', 'do not add the host key, and do not ask')
    .option('--known-hosts <file>', 'add the host key to this file, in place of ~/.ssh/known_hosts');
}

function declareProvision(provision: Command): void {
  provision
    .optionsGroup('The network:')
    .option('--ssid <name>', "the network's name (default: pick one from a list)")
    .option('--ssid-hex <hex>', 'its name as bytes')
    .option('--wifi-qr <text>', 'the text of its QR code (- reads it from standard input)')
    .option('--profile <file>', 'a YAML or JSON profile, wpa_supplicant.conf, netplan or .nmconnection file')
    .option('--password-stdin', 'read the password from standard input')
    .option('--hidden', 'the network hides its name')
    .option('--security <kind>', 'accept only open, owe, wpa2 or wpa3 (default: as the device sees it)')
    .option(
      '--priority <number>',
      'from -999 to 999; the device prefers the saved network with the highest',
      numberOption('--priority', -999, 999),
    )
    .option('--address <cidr>', 'a static IPv4 address, such as 192.168.1.20/24')
    .option('--gateway <address>', 'with --address: the router')
    .option('--dns <address>', 'with --address: a DNS server (repeatable)', collect)
    .option('--ca-certificate <file>', "802.1X: the CA that signed the server's certificate")
    .option('--insecure-skip-server-verification', '802.1X: join without checking the server')
    .option('--no-wifi', 'leave Wi-Fi as it is, and change only other settings')
    .optionsGroup('The rest of the device:')
    .option('--hostname <name>', 'its hostname')
    .option('--country <code>', 'its Wi-Fi country, such as DE')
    .option('--timezone <zone>', 'its time zone, such as Europe/Berlin')
    .option('--set-clock', "set its clock to this computer's")
    .optionsGroup('Logging in:')
    .option('--user <name>', 'the account to log in to; it is made if need be, with a shell and sudo')
    .option('--ssh-key <file>', 'a public key that may log in; also starts the SSH server (repeatable)', collect);
  withHostKeyOptions(provision)
    .optionsGroup('Options:')
    .option('--dry-run', 'print what would be sent, without secrets, and change nothing')
    .option('--request-id <hex>', '32 hex digits; a request with the same id is applied only once')
    .option('--improv', 'use Improv Wi-Fi, as for an ESPHome board: not encrypted (Linux)')
    .addHelpText('after', 'The Wi-Fi password comes from NUSKIT_WIFI_PASSWORD, --password-stdin, or a prompt.')
    .addHelpText(
      'after',
      examples({
        'Find the device, and ask for its code, a network and its password': 'nuskit provision',
        'Set up a fresh Raspberry Pi for ssh':
          'nuskit provision --hostname pole-7 --user pi --ssh-key ~/.ssh/id_ed25519.pub',
        'From a script':
          "nuskit provision pole-7 --ssid 'Home Net' --country GB --password-stdin --json < password.txt",
        'Check a profile, and send nothing': 'nuskit provision --profile site.yaml --dry-run',
      }),
    )
    .action(lazily(async () => (await import('./commands/provision/provision.ts')).provision));
}
