#!/usr/bin/env node
import { clientProgram } from '@nuskit/client/cli';
import { addWebCommand } from '@nuskit/client/web-command';
import { lazily, runProgram } from '@nuskit/command/program';

const program = clientProgram();
addWebCommand(program, new URL('web/', import.meta.url));
program
  .command('demo')
  .description('watch a device being set up over a bad link, with no radio')
  .action(lazily(async () => (await import('../demo/demo.ts')).demo));
await runProgram(program);
