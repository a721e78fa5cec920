// The terminal that the process runs in, for a command whose standard streams are joined to another program.
import { closeSync, openSync } from 'node:fs';
import { ReadStream, WriteStream } from 'node:tty';
import { ask, type Question } from './prompts.ts';

const [KEYBOARD, SCREEN] =
  process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];

export function hasOwnTerminal(): boolean {
  try {
    closeSync(openSync(KEYBOARD, 'r+'));
    return true;
  } catch {
    return false;
  }
}

export async function askOnOwnTerminal(question: Question): Promise<string> {
  const terminal = { input: new ReadStream(openSync(KEYBOARD, 'r+')), output: new WriteStream(openSync(SCREEN, 'r+')) };
  try {
    return await ask({ ...question, terminal });
  } finally {
    // The other program reads the keyboard next, and must get every key.
    terminal.input.destroy();
    terminal.output.destroy();
  }
}
