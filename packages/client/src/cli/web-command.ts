import { lazily, numberOption } from '@nuskit/command/program';
import type { Command } from 'commander';

/** Declares `nuskit web`. `page` is the folder of the built page, which only the root package knows. */
export function addWebCommand(program: Command, page: URL): void {
  program
    .command('web')
    .description('serve the setup page for Chrome and Edge, or write it to a folder')
    .option('--port <port>', 'the port on this computer (default: any free one)', numberOption('--port', 0, 65535))
    .option('--out <folder>', 'write the page there, to host it yourself')
    .option('--force', "with --out, replace the folder's index.html")
    .action(lazily(async () => (await import('./commands/web.ts')).webCommand(page)));
}
