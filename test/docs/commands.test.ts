// Every command that the docs and `--help` show must be one that nuskit accepts, also those that need a radio to run.
import { describe, expect, it } from 'vitest';
import { closingHelpOf, commandsBelow } from '../../scripts/build/manual.js';
import { agentProgram } from '@nuskit/peripheral/cli';
import { nuskitCommand } from '../../src/commands/nuskit.ts';
import { blocksIn, PAGES, textOf } from './pages.ts';

const PROGRAMS = { nuskit: () => nuskitCommand(new URL(import.meta.url)), 'nuskit-agent': agentProgram };
/** A command at the start of a line or after a shell's operator, with any variables and `sudo` before it. */
const COMMAND =
  /(?:^|[|&;(]|\$ |-c ')\s*(?:sudo |env |"?\w+=(?:'[^']*'|\S)* )*(nuskit(?:-agent)?)((?: +(?:'[^']*'|"[^"]*"|[^\s|&;<>()#'"])+)+)/gm;

/** commander's complaint about each nuskit command in some shell text. */
function faultsOf(text, ignored = []) {
  return Array.from(text.replaceAll('\\\n', ' ').replace(/ 2>/g, ' >').matchAll(COMMAND)).flatMap(([, name, rest]) => {
    const words = rest.match(/(?:'[^']*'|"[^"]*"|\S)+/g).map((word) => word.replace(/^(['"])(.*)\1$/, '$2'));
    const program = PROGRAMS[name]();
    for (const command of [program, ...commandsBelow(program)]) {
      command.configureOutput({ writeOut() {}, writeErr() {} });
      if (command.commands.length === 0) command.action(() => {});
    }
    try {
      program.parse(words, { from: 'user' });
      return [];
    } catch (error) {
      return error.exitCode === 0 || ignored.some((code) => error.code.includes(code))
        ? []
        : [`${name}${rest}: ${error.message}`];
    }
  });
}

it('finds a fault in a command', () => {
  expect(faultsOf(`echo x | A='b c' nuskit status pole-7 --jsno # why\nsudo nuskit-agent rnu`)).toHaveLength(2);
});

it.each(PAGES)('%s shows only commands that parse', (page) => {
  const scripts = blocksIn(page).filter(({ language }) => ['sh', 'console'].includes(language));
  // A sentence may name a command without its arguments, or with a placeholder for them.
  const mentions = Array.from(
    textOf(page).matchAll(/`((?:sudo )?nuskit(?:-agent)? [a-z][^`\n]*)`/g),
    ([, text]) => text,
  );
  expect([
    ...scripts.flatMap(({ code }) => faultsOf(code)),
    ...mentions.flatMap((text) => faultsOf(text, ['issingArgument', 'invalid', 'commander.help'])),
  ]).toEqual([]);
});

describe.each(Object.keys(PROGRAMS))('%s --help', (name) => {
  const program = PROGRAMS[name]();
  const commands = commandsBelow(program).filter((command) => command.commands.length === 0);

  it('has examples for every command that takes arguments', () => {
    const bare = commands.filter((command) => closingHelpOf(command).examples.length === 0);
    expect(bare.filter((command) => command.registeredArguments.length > 0).map((command) => command.name())).toEqual(
      [],
    );
  });

  it('has only examples that parse', () => {
    const lines = [program, ...commands].flatMap((command) => closingHelpOf(command).examples.map(([, line]) => line));
    expect(lines.filter((line) => !line.match(COMMAND))).toEqual([]);
    expect(lines.flatMap((line) => faultsOf(line))).toEqual([]);
  });

  it('has no command that the manual leaves out', () => {
    const page = textOf(name === 'nuskit' ? 'docs/commands.md' : 'docs/agent.md');
    const names = program.commands.map((command) => command.name());
    expect(names.filter((each) => !new RegExp(`\`(${name} )?${each}\\b`).test(page))).toEqual([]);
  });
});
