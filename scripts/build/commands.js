import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { manualPage } from './manual.js';
import { nodeOptions } from './node.js';

const DECLARATIONS = `
import { nuskitCommand } from './src/commands/nuskit.ts';
import { agentProgram } from '@nuskit/peripheral/cli';
export const commands = [nuskitCommand(new URL(import.meta.url)), agentProgram()];
`;

/** The work of a subcommand is behind `import()`, and is not needed to read its declaration. */
const withoutWork = {
  name: 'without-work',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[.@]/ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined)),
};

/** Both commands as commander holds them, the client's first. They can be read, but not run. */
export async function loadCommands() {
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-commands-'));
  try {
    const outfile = join(folder, 'commands.mjs');
    const plugins = [...nodeOptions.plugins, withoutWork];
    await build({ ...nodeOptions, stdin: { contents: DECLARATIONS, resolveDir: '.' }, outfile, plugins });
    return (await import(pathToFileURL(outfile))).commands;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function helpOf(command) {
  let text = '';
  command.configureOutput({ writeOut: (more) => (text += more), getOutHelpWidth: () => 80 }).outputHelp();
  return text;
}

/** Writes each command's launcher, which checks the version of Node, and its manual page. */
export async function writeCommands() {
  const launcher = readFileSync('packaging/launcher.js', 'utf8').replaceAll('\r\n', '\n');
  mkdirSync('dist/man', { recursive: true });
  for (const command of await loadCommands()) {
    const script = launcher
      .replaceAll('@COMMAND@', command.name())
      .replace("'@HELP@'", () => JSON.stringify(helpOf(command)));
    writeFileSync(`dist/${command.name()}.js`, script, { mode: 0o755 });
    writeFileSync(`dist/man/${command.name()}.1`, manualPage(command));
  }
}
