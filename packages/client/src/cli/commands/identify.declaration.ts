import { lazily, type Command } from '@nuskit/command/program';
import { deviceCommand } from '../shared-flags.ts';

export function declareIdentify(program: Command): void {
  deviceCommand(program, 'identify', 'make a device blink or beep')
    .examples({ 'Find out which box is pole-7': 'nuskit identify pole-7' })
    .action(lazily(async () => (await import('./identify.ts')).identify));
}
