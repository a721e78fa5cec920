import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand, withHostKeyOptions } from '../shared-flags.ts';

export function declareOutcome(program: Command): void {
  withHostKeyOptions(deviceCommand(program, 'outcome', 'collect the result of a provision whose link was lost'))
    .argument('<request-id>', 'the id that the error outcome-unknown gave')
    .examples({ 'Find out how a request ended': 'nuskit outcome pole-7 e0e1e2e3e4e5e6e7e8e9eaebecedeeef' })
    .action(lazily(async () => (await import('./outcome.ts')).outcome));
}
