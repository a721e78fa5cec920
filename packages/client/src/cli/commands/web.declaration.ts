import { lazily, numberOption, type Command } from '@nuskit/command/program';

/** `page` is the folder of the built page. */
export function declareWeb(program: Command, page: URL): void {
  program
    .command('web')
    .description('serve the setup page for Chrome and Edge, or write it to a folder')
    .option('--port <port>', 'the port on this computer (default: any free one)', numberOption('--port', 0, 65535))
    .option('--out <folder>', 'write the page there, to host it yourself')
    .option('--settings <file>', 'a page.json with your own title, logo, colour, fields and link')
    .option('--force', "with --out, replace the folder's index.html")
    .examples({
      'Serve the page on this computer, and print its address': 'nuskit web',
      'Write the page to a folder, to host it over https for phones': 'nuskit web --out setup',
    })
    .action(lazily(async () => (await import('./web.ts')).webCommand(page)));
}
