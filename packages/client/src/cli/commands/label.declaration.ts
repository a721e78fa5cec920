import { lazily, numberOption, type Command } from '@nuskit/command/program';

export function declareLabel(program: Command): void {
  program
    .command('label')
    .description('make names, setup codes, QR labels and a fleet file for new devices')
    .argument('[names...]', 'the names of the devices, in place of numbered ones')
    .option('--count <count>', 'how many numbered names to make (default: 1)', numberOption('--count', 1, 10_000))
    .option('--prefix <text>', 'what comes before the number (default: nuskit and four random characters)')
    .option('--start <number>', 'the first number (default: 1)', numberOption('--start', 0, 999_999_999))
    .option('--out <folder>', 'a new folder to write to', 'labels')
    .option('--page <url>', "a hosted copy of nuskit's web page, for a phone's camera to open")
    .option('--espressif', "add a second label for each device, for Espressif's phone apps to scan")
    .option('--paper <size>', 'a4 or letter', 'a4')
    .examples({
      'Make 200 numbered names, each with a code and a label': 'nuskit label --count 200 --prefix pole',
      'Label two devices by name, on US paper': 'nuskit label gate barn --paper letter --out farm',
    })
    .action(lazily(async () => (await import('./label.ts')).label));
}
