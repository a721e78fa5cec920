import { collect, lazily, numberOption, type Command } from '@nuskit/command/program';
import type { PlainSetting } from '@nuskit/protocol';
import { PLAIN_SETTINGS } from '@nuskit/protocol/words';
import { deviceCommand, withHostKeyOptions } from '../../shared-flags.ts';

export function declareProvision(program: Command): void {
  const provision = deviceCommand(
    program,
    'provision',
    'put a device on Wi-Fi, and set up its name, user and SSH keys',
    '[device]',
  );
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
    .option('--no-wifi', 'leave Wi-Fi as it is, and change only other settings');
  const rank = ({ helpGroup, leadsHelpGroup }: PlainSetting): number => (helpGroup ? 2 : 0) + (leadsHelpGroup ? 0 : 1);
  const settings = PLAIN_SETTINGS.toSorted((a, b) => rank(a) - rank(b));
  for (const { kind, option, helpGroup = 'The rest of the device:' } of settings) {
    const [usage, help] = option;
    provision.optionsGroup(helpGroup);
    if (kind === 'texts' || kind === 'keys') provision.option(usage, `${help} (repeatable)`, collect);
    else provision.option(usage, help);
    if (kind === 'flag') provision.option(usage.replace('--', '--no-'), `the opposite of ${usage}`);
  }
  withHostKeyOptions(provision)
    .optionsGroup('Options:')
    .option('--dry-run', 'print what would be sent, without secrets, and change nothing')
    .option('--request-id <hex>', '32 hex digits; a request with the same id is applied only once')
    .option('--improv', 'use Improv Wi-Fi, as for an ESPHome board: not encrypted (Linux)')
    .addHelpText('after', 'The Wi-Fi password comes from NUSKIT_WIFI_PASSWORD, --password-stdin, or a prompt.')
    .examples({
      'Find the device, and ask for its code, a network and its password': 'nuskit provision',
      'Set up a fresh Raspberry Pi for ssh':
        'nuskit provision --hostname pole-7 --user pi --ssh-key ~/.ssh/id_ed25519.pub',
      'From a script': "nuskit provision pole-7 --ssid 'Home Net' --country GB --password-stdin --json < password.txt",
      'Check a profile, and send nothing': 'nuskit provision --profile site.yaml --dry-run',
    })
    .action(lazily(async () => (await import('./provision.ts')).provision));
}
