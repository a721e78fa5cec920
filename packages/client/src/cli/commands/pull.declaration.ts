import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declarePull(program: Command): void {
  deviceCommand(program, 'pull', "fetch a file from a device's folders for files")
    .argument('<name>', 'its name on the device')
    .argument('[file]', 'the file or folder to save it in (default: this folder)')
    .examples({
      'Fetch a file into this folder': 'nuskit pull pole-7 reports/crash.txt',
      'Save it under another name': 'nuskit pull pole-7 app.conf pole-7.conf',
    })
    .action(lazily(async () => (await import('./pull.ts')).pull));
}
