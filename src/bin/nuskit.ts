#!/usr/bin/env node
import { clientProgram } from '@nuskit/client/cli';
import { lazily, runProgram } from '@nuskit/command/program';

const program = clientProgram();
program
  .command('demo')
  .description('watch a device being set up over a bad link, with no radio')
  .action(lazily(async () => (await import('../demo/demo.ts')).demo));
await runProgram(program);
