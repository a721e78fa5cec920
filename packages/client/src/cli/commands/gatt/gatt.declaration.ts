import { lazily, numberOption, type Command } from '@nuskit/command/program';
import { Option } from 'commander';
import { JSON_LINES, secondsOption, wholeNumberOption } from '../../shared-flags.ts';

const LE_DEVICE = 'an advertised name, or a Bluetooth address';

export function declareGatt(program: Command): void {
  const gatt = program.command('gatt').description("browse, read, write and watch a device's attributes (Linux)");
  const command = (name: string, description: string): Command =>
    gatt
      .command(name)
      .description(description)
      .argument('<device>', LE_DEVICE)
      .argument('<uuid>', "the characteristic's, in 16, 32 or 128 bits")
      .option('--service <uuid>', 'the service that it is in, where several have it')
      .option(
        '--instance <number>',
        'which one, if the device lists it more than once',
        wholeNumberOption('--instance', 255),
      );
  const descriptor = (): Option => new Option('--descriptor <uuid>', 'this descriptor of it instead');

  gatt
    .command('tree')
    .description('list the services, characteristics and descriptors')
    .argument('<device>', LE_DEVICE)
    .option('--read', 'also read every value that can be read')
    .examples({ 'List all that a device offers, with the values': 'nuskit gatt tree sensor-1 --read' })
    .action(lazily(async () => (await import('./tree.ts')).tree));

  command('read', 'read a value')
    .addOption(descriptor())
    .examples({ 'Read the battery level': 'nuskit gatt read sensor-1 2a19' })
    .action(lazily(async () => (await import('./value.ts')).read));

  command('write', 'write a value')
    .argument('<value>', 'text, or with --hex bytes (- reads it from standard input)')
    .option('--hex', 'the value is hex, such as "01 ff"')
    .option('--without-response', 'do not ask the device to confirm it')
    .addOption(descriptor())
    .examples({ 'Write two bytes': "nuskit gatt write pump fff2 --hex '01 ff'" })
    .action(lazily(async () => (await import('./value.ts')).write));

  command('watch', 'show notifications or indications, until Ctrl-C')
    .option('--count <number>', 'stop after this many', numberOption('--count', 1, 1e9))
    .option('--duration <seconds>', 'stop after this long', secondsOption('--duration'))
    .option('--json-lines', JSON_LINES)
    .examples({ 'Show ten heart rate measurements': 'nuskit gatt watch pulse 2a37 --count 10' })
    .action(lazily(async () => (await import('./value.ts')).watch));
}
