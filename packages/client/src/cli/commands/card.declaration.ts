import { lazily, type Command } from '@nuskit/command/program';
import { Option } from 'commander';

/** `payload` is the folder of the agent's files. */
export function declareCard(program: Command, payload: URL): void {
  program
    .command('card')
    .description("make a freshly flashed Raspberry Pi card install nuskit's agent at its first boot")
    .argument('<boot-folder>', "the card's boot partition, called bootfs or system-boot")
    .option('--name <name>', "the device's name (default: nuskit- and six random characters)")
    .option('--from <file>', 'take the name and the code from a nuskit.txt, or from the row of --name in a fleet file')
    .addOption(
      new Option('--master', 'for a card to copy: each copy makes its own name and code').conflicts(['name', 'from']),
    )
    .option('--node <file>', "a .tar.xz or .tar.gz of Node for the card's processor (default: download one)")
    .option('--page <url>', "a hosted copy of nuskit's web page, for the QR code to open")
    .examples({
      'Prepare a card, and print its name and setup code': 'nuskit card /Volumes/bootfs',
      'Prepare one card of a batch from nuskit label':
        'nuskit card /Volumes/bootfs --from labels/fleet.csv --name pole-007',
    })
    .action(lazily(async () => (await import('./card.ts')).cardCommand(payload)));
}
