import { lazily, numberOption, type Command } from '@nuskit/command/program';
import type { OpenRehearsal } from '../../fleet/types.ts';

export function declareFleet(program: Command, openRehearsal: OpenRehearsal): void {
  program
    .command('fleet')
    .description('provision every device in a spreadsheet; run it again to resume')
    .argument('<file>', 'CSV, TSV, .xlsx or .ods, with the columns device, code, ssid, password and hostname')
    .option(
      '--profile <file>',
      'a YAML or JSON profile, whose settings fill the empty cells, and whose files and steps may use any column',
    )
    .option('--sheet <name>', 'the sheet to read, if several list devices')
    .option('--dry-run', 'check the file and show what would be sent')
    .option(
      '--rehearse <file>',
      "run against simulated devices that have this agent's configuration, and touch no real one",
    )
    .option('--show-secrets', 'with --dry-run: show passwords and codes')
    .option('--report <file>', 'write the outcomes to a .csv or .json file')
    .option('--journal <file>', 'where progress is kept (default: FILE.journal)')
    .option('--wait', 'wait for absent devices until all are done, or Ctrl-C')
    .option(
      '--search <seconds>',
      'how long to listen for absent devices at the end (default: 20)',
      numberOption('--search', 0, 86_400),
    )
    .option('--keep-going', 'do not stop when five devices in a row fail on one network')
    .option('--repeat-steps', 'send a row again even though one of its steps is possibly done')
    .option('--concurrency <count>', 'devices at once (default: 8)', numberOption('--concurrency', 1, 256))
    .option('--per-adapter <count>', 'connections on one adapter (default: 4)', numberOption('--per-adapter', 1, 64))
    .addHelpText('after', "\nA row with no code takes it from a label's link in device, or else from NUSKIT_CODE.")
    .examples({
      'Check the file, and send nothing': 'nuskit fleet poles.xlsx --dry-run',
      'Provision every row, with shared settings from a profile':
        'nuskit fleet poles.xlsx --profile site.yaml --report report.csv',
      'Try the files and steps on simulated devices':
        'nuskit fleet poles.xlsx --profile site.yaml --rehearse agent.yaml',
    })
    .action(lazily(async () => (await import('./fleet.ts')).fleet.bind(undefined, openRehearsal)));
}
