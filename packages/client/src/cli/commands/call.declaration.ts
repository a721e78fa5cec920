import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareCall(program: Command): void {
  deviceCommand(program, 'call', "run one of a device's custom methods")
    .argument('<method>', "the method's name; `nuskit status` lists them")
    .argument('[json]', 'its input (- reads it from standard input, which suits secrets)')
    .examples({
      'Run the method claim': `nuskit call pole-7 claim '{"region": "eu"}'`,
      'Keep a secret input off the command line': 'nuskit call pole-7 claim - < token.json',
    })
    .action(lazily(async () => (await import('./call.ts')).call));
}
