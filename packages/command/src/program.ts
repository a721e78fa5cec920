import { exitStatusOf, invalidInput, printable, toNuskitError, VERSION } from '@nuskit/protocol/words';
import { Argument, Command as BaseCommand, CommanderError } from 'commander';
import type { Shell } from './completion/completion.ts';
import { expandHome } from './files/home.ts';
import { Output, watchOutput } from './output.ts';

export class Command extends BaseCommand {
  override createCommand(name?: string): Command {
    return new Command(name);
  }

  /** Ends the help with command lines, each under what it does. The manual pages show them, and a test parses each. */
  examples(linesByPurpose: Readonly<Record<string, string>>): this {
    const entries = Object.entries(linesByPurpose).map(([purpose, line]) => `  # ${purpose}\n  ${line}`);
    return this.addHelpText('after', `\nExamples:\n${entries.join('\n\n')}`);
  }
}

/** What every subcommand is given. */
export interface Invocation<Options = object> {
  /** The arguments, in the order that the subcommand declares them. */
  readonly args: readonly (string | undefined)[];
  /** Its own options and the program's. */
  readonly options: Options;
  readonly output: Output;
  /** Aborts on Ctrl-C, SIGTERM or SIGHUP. Wind up promptly: a second Ctrl-C ends the process at once. */
  readonly signal: AbortSignal;
}

/** A subcommand's work. It throws a `NuskitError` to fail, or sets `process.exitCode` when it has reported by itself. */
export type Action<Options> = (invocation: Invocation<Options>) => Promise<void>;

export function createProgram(name: string, description: string): Command {
  return new Command(name)
    .helpCommand('help [command]', "print a command's options and examples")
    .description(description)
    .version(VERSION, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .option('--json', 'print one JSON value on standard output')
    .option('--verbose', 'write each step and its timing to standard error, without secrets')
    .option('--adapter <adapter>', 'the Bluetooth adapter to use, by name (hci1) or address')
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
}

/** An option or argument is a path if its placeholder says so, as `<file>`, `<boot-folder>` and `<networks.json>` do. */
const PATH_PLACEHOLDER = /(file|folder|dir|\.json)>?$/;

/** Expands `~` in each path among `options`, and gives the arguments with the same done to them. */
function expandPaths(command: BaseCommand, options: Record<string, unknown>): string[] {
  for (let owner: BaseCommand | null = command; owner; owner = owner.parent) {
    for (const option of owner.options.filter(({ flags }) => PATH_PLACEHOLDER.test(flags))) {
      const value = options[option.attributeName()];
      if (typeof value === 'string') options[option.attributeName()] = expandHome(value);
    }
  }
  const isPath = (at: number): boolean => PATH_PLACEHOLDER.test(command.registeredArguments[at]?.name() ?? '');
  return command.args.map((value, at) => (isPath(at) ? expandHome(value) : value));
}

/** For commander's `.action()`. The work is loaded only when it runs, so that `--help` stays quick. */
export function lazily<Options>(load: () => Promise<Action<Options>>): (this: Command) => Promise<void> {
  return async function (this: Command): Promise<void> {
    const options = this.optsWithGlobals<Options & { json?: boolean; verbose?: boolean }>();
    const args = expandPaths(this, options);
    const output = new Output(options);
    if (output.verbose) (await import('./trace.ts')).startTrace(this, output);
    const action = await load();
    const interruption = new AbortController();
    process.on('SIGINT', () => (interruption.signal.aborted ? process.exit(130) : interruption.abort()));
    for (const name of ['SIGTERM', 'SIGHUP']) process.on(name, () => interruption.abort());
    await action({ args, options, output, signal: interruption.signal });
  };
}

/** Declares `completion`. Its script is made when it runs, so it also knows the subcommands that are added later. */
export function addCompletionCommand(program: Command): void {
  const name = program.name();
  const printScript = async ({ args: [shell], output }: Invocation): Promise<void> => {
    const script = (await import('./completion/completion.ts')).completionScript(program, shell as Shell);
    output.result({ script }, script.split('\n'));
  };
  program
    .command('completion')
    .description('print a script that makes Tab complete commands and options')
    .addArgument(new Argument('<shell>', 'the shell to write it for').choices(['bash', 'zsh', 'fish']))
    .examples({
      'bash: put this line in ~/.bashrc': `eval "$(${name} completion bash)"`,
      'zsh: put this line in ~/.zshrc, after compinit': `eval "$(${name} completion zsh)"`,
      'fish: run this once': `${name} completion fish > ~/.config/fish/completions/${name}.fish`,
    })
    .action(lazily(() => Promise.resolve(printScript)));
}

/** Runs a program to its exit status. No error leaves here as a stack trace. */
export async function runProgram(program: Command): Promise<void> {
  const fail = (thrown: unknown): void => {
    const error = toNuskitError(thrown instanceof CommanderError ? usageError(program, thrown) : thrown);
    const output = new Output({ json: process.argv.includes('--json'), verbose: process.argv.includes('--verbose') });
    if (output.json) output.trace(`failed: ${error.code}`);
    output.failure(error);
    process.exitCode = exitStatusOf(error.code);
  };
  watchOutput();
  process.on('uncaughtException', (error) => {
    fail(error);
    process.exit();
  });

  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError && error.exitCode === 0)) fail(error);
  }
}

function usageError(program: Command, { code, message }: CommanderError): Error {
  const hint = `See \`${program.name()} --help\`, or \`${program.name()} COMMAND --help\`.`;
  if (code === 'commander.help') return invalidInput('No command was given.', hint);
  // What follows an unknown option, or a mistyped command's link, may be a password or a code.
  const masked = message
    .replace(/^error: /, '')
    .replace(/^(unknown option '(?:--[^=']*=|-[^-'])).+'/s, "$1…'")
    .replace(/#.*'/s, "#…'")
    .replace(/\n(?=\(Did you mean)/, ' ');
  const secretHint = /^unknown option '--(code|pass|psk|wifi-pass)/.test(masked)
    ? 'Other users can read arguments, so secrets come from NUSKIT_CODE and NUSKIT_WIFI_PASSWORD, or a prompt. '
    : '';
  const quoteHint = code === 'commander.excessArguments' ? 'Put quotes around a value that has spaces in it. ' : '';
  return invalidInput(printable(masked.charAt(0).toUpperCase() + masked.slice(1)), secretHint + quoteHint + hint);
}

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Reads an option's number. commander's own way would repeat a bad value unescaped. */
export function numberOption(flag: string, least: number, most: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= least && value <= most) return value;
    throw invalidInput(`${flag} cannot be ${printable(text)}.`, `Give a number from ${least} to ${most}.`);
  };
}
