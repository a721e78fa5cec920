import { clearScreenDown, createInterface, cursorTo, moveCursor } from 'node:readline';
import { PassThrough, type Readable } from 'node:stream';
import { printable } from '@nuskit/protocol';
import { lineEndingConverter } from './line-endings.ts';
import type { View } from './views.ts';

/** Ctrl-], as in telnet: in raw mode, Ctrl-C belongs to the device. */
const QUIT_KEY = 0x1d;
/** An unfinished line from the device is drawn again with each key, so a longer one is broken. */
const MAX_PROMPT_LENGTH = 1000;

/** The user's side of a terminal session. */
export interface Screen {
  /** What to send. It ends when the user has no more. */
  readonly input: Readable;
  /** Shows bytes from the device. */
  readonly show: (bytes: Uint8Array) => void;
  /** A word of our own, on standard error. */
  note(message: string): void;
  /** Leaves the terminal as it was. */
  close(): void;
}

/** A person who edits each line before it goes. What the device says meanwhile appears above it. */
export function lineScreen(view: View, ending: string): Screen {
  const { stdin, stdout, stderr } = process;
  const input = new PassThrough();
  const editor = createInterface({ input: stdin, output: stdout, prompt: '' });
  editor.on('line', (line) => {
    editor.setPrompt('');
    input.write(line + ending);
  });
  editor.on('SIGINT', () => editor.close());
  // Node's readline loses count of its rows during a paste, and would then redraw in the wrong place.
  const countRows = (): void => void Object.assign(editor, { prevRows: editor.getCursorPos().rows });
  stdin.on('keypress', countRows);
  editor.on('close', () => {
    stdin.off('keypress', countRows);
    input.end();
  });

  /** The device's unfinished line serves as the prompt. */
  function redraw(above: () => void, prompt: string): void {
    if (input.writableEnded) return;
    const { rows } = editor.getCursorPos();
    moveCursor(stdout, 0, -rows);
    cursorTo(stdout, 0);
    clearScreenDown(stdout);
    above();
    // readline goes back up by the rows that the line took before.
    stdout.write('\n'.repeat(rows));
    editor.setPrompt(prompt);
    editor.prompt(true);
  }
  function show(text: string): void {
    const all = editor.getPrompt() + text;
    const rest = all.slice(all.lastIndexOf('\n') + 1);
    if (rest.length > MAX_PROMPT_LENGTH) redraw(() => stdout.write(`${all}\n`), '');
    else redraw(() => stdout.write(all.slice(0, all.length - rest.length)), rest);
  }
  return {
    input,
    show: (bytes) => show(view.show(bytes)),
    note: (message) => redraw(() => stderr.write(`${printable(message)}\n`), editor.getPrompt()),
    close() {
      show(view.end());
      if (editor.getPrompt() + editor.line !== '') stdout.write('\n');
      editor.close();
    },
  };
}

export interface StreamScreenOptions {
  /** Whether standard input is a keyboard whose every key goes at once. */
  readonly isRawKeyboard: boolean;
  /** Left out, line endings go as they come. */
  readonly ending: string | undefined;
  readonly show: (bytes: Uint8Array) => void;
}

/** Pipes, and raw mode. */
export function streamScreen({ isRawKeyboard, ending, show }: StreamScreenOptions): Screen {
  const { stdin, stderr } = process;
  const convert = ending === undefined ? (chunk: Buffer) => chunk : lineEndingConverter(ending);
  const input = new PassThrough();
  const take = (chunk: Buffer): void => {
    const quitAt = isRawKeyboard ? chunk.indexOf(QUIT_KEY) : -1;
    if (quitAt >= 0) input.end(convert(chunk.subarray(0, quitAt)));
    // A keyboard is never held back, or the quit key could not get through.
    else if (input.writable && !input.write(convert(chunk)) && !isRawKeyboard) stdin.pause();
  };
  if (isRawKeyboard) stdin.setRawMode(true);
  input.on('drain', () => stdin.resume());
  stdin.on('data', take);
  for (const event of ['end', 'error']) stdin.on(event, () => input.end());
  return {
    input,
    show,
    note: (message) => stderr.write(`${printable(message)}\n`),
    close() {
      if (isRawKeyboard) stdin.setRawMode(false);
      stdin.destroy();
    },
  };
}
