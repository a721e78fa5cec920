import { lazily, type Command } from '@nuskit/command/program';

export function declareAdapters(program: Command): void {
  program
    .command('adapters')
    .description("list this computer's Bluetooth adapters (Linux)")
    .action(lazily(async () => (await import('./adapters.ts')).adapters));
}
