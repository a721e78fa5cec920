import { clientProgram } from '@nuskit/client/cli';
import { addCompletionCommand, lazily, type Command } from '@nuskit/command/program';

/** The whole `nuskit` command. `dist` is the folder of the build, which holds the files that some subcommands hand out. */
export function nuskitCommand(dist: URL): Command {
  const program = clientProgram(dist, async (...given) =>
    (await import('../rehearsal/simulated-agents.ts')).openRehearsal(...given),
  );
  program
    .command('demo')
    .description('watch a simulated device being set up over a bad link, with no radio')
    .action(lazily(async () => (await import('../demo/demo.ts')).demo));
  addCompletionCommand(program);
  return program.addHelpText(
    'after',
    '\nNew here? `nuskit demo` needs no hardware. `nuskit provision` finds a device\nnearby, and asks for the rest. `nuskit help COMMAND` has examples.',
  );
}
