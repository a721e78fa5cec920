import { createProgram } from '@nuskit/command/program';
import type { Command } from 'commander';
import { addDeviceCommands } from './device-commands.ts';
import { addFleetCommands } from './fleet-commands.ts';
import { addToolkitCommands } from './toolkit-commands.ts';

/** The `nuskit` command, but for `demo`, which needs the agent too. */
export function clientProgram(): Command {
  const program = createProgram('nuskit', 'Set up headless Linux devices over Bluetooth.');
  addDeviceCommands(program);
  addFleetCommands(program);
  addToolkitCommands(program);
  return program;
}
