import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareDiagnose(program: Command): void {
  deviceCommand(program, 'diagnose', 'find out why a device is offline, and what to do')
    .examples({ 'Find the first broken link, from the radio to your service': 'nuskit diagnose pole-7' })
    .action(lazily(async () => (await import('./diagnose.ts')).diagnose));
}
