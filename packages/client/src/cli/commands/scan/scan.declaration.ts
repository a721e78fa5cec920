import { collect, lazily, numberOption, type Command } from '@nuskit/command/program';
import { JSON_LINES, secondsOption } from '../../shared-flags.ts';

const dbm = (flag: string): ((text: string) => number) => numberOption(flag, -127, 20);

export function declareScan(program: Command): void {
  program
    .command('scan')
    .description('list the nuskit, Nordic UART and Improv devices in range')
    .option(
      '--duration <seconds>',
      'how long to listen (default: 5; with --watch, until Ctrl-C)',
      secondsOption('--duration'),
    )
    .option('--name <text>', 'only names that hold this text, in any letter case')
    .option('--min-rssi <dbm>', 'only signals at least this strong, such as -70', dbm('--min-rssi'))
    .optionsGroup('On Linux:')
    .option('--all', 'list every device, over LE and Classic')
    .option('--service <uuid>', 'any device with this service (repeatable)', collect)
    .option('--manufacturer <id[:hex]>', "any device with this company's data, such as 0x004c or 0x004c:0215")
    .option('--transport <kind>', 'le, classic or both (default: le; with --all and no --watch, both)')
    .option('--watch', 'report devices as they come into range and leave it')
    .option(
      '--leave-rssi <dbm>',
      'with --watch: a weaker signal counts as gone (default: 10 under --min-rssi)',
      dbm('--leave-rssi'),
    )
    .option(
      '--leave-after <seconds>',
      'with --watch: how long until it has left (default: 30)',
      secondsOption('--leave-after'),
    )
    .option('--json-lines', `with --watch: ${JSON_LINES}`)
    .examples({
      'List the devices that nuskit can talk to, nearest first': 'nuskit scan',
      'List every Bluetooth device in range': 'nuskit scan --all',
      'Report devices as they come close and leave': 'nuskit scan --watch --min-rssi -70',
    })
    .action(lazily(async () => (await import('./scan.ts')).scan));
}
