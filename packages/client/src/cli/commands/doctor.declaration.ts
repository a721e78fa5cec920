import { lazily, type Command } from '@nuskit/command/program';

export function declareDoctor(program: Command): void {
  program
    .command('doctor')
    .description("check this computer's Bluetooth, and give the remedy for each fault")
    .action(lazily(async () => (await import('./doctor.ts')).doctor));
}
