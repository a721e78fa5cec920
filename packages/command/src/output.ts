import { fstatSync, writeFileSync } from 'node:fs';
import { exitStatusOf, invalidInput, printable, type Failure } from '@nuskit/protocol/words';

/** JSON leaves some controls and direction marks as they are, and a terminal would act on them. */
function safeJson(value: unknown): string {
  return JSON.stringify(value, undefined, 2).replace(
    /[\u007f-\u009f\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Where a command's words go. Every line is escaped here, so text from a device or a file stays text. */
export class Output {
  readonly json: boolean;
  /** With `--verbose`. Standard error may then end up in a bug report, so it must not even show a setup code. */
  readonly verbose: boolean;

  constructor({ json = false, verbose = false }: { json?: boolean; verbose?: boolean }) {
    this.json = json;
    this.verbose = verbose;
  }

  /** The command's answer, on standard output: one JSON value, or lines for a person. `value` may override `ok`. */
  result(value: object, lines: readonly string[]): void {
    process.stdout.write(this.json ? `${safeJson({ ok: true, ...value })}\n` : asText(lines));
  }

  /** Progress and warnings, on standard error. */
  note(...lines: string[]): void {
    process.stderr.write(asText(this.verbose ? lines.map(withTime) : lines));
  }

  /** A step that only `--verbose` shows. Name what is done, and leave out the values that it is done with. */
  trace(line: string): void {
    if (this.verbose) this.note(line);
  }

  failure({ code, message, hint, details }: Failure): void {
    if (this.json) this.result({ ok: false, error: { code, message, hint, details } }, []);
    else this.note(...`Error: ${message} [${code}]`.split('\n'), ...hint.split('\n'));
  }
}

/**
 * Makes the command fail if its answer cannot be written. Its work goes on, so that no device is abandoned halfway.
 * A reader that has left, such as `head`, is no failure.
 */
export function watchOutput(): void {
  const { stdout, stderr } = process;
  for (const stream of [stdout, stderr]) stream.on('error', () => undefined);
  // Node's own stream takes no notice when a disk fills up in the middle of a write.
  if (fstatSync(stdout.fd).isFile()) {
    stdout._write = (chunk: Buffer, _encoding, done): void => {
      try {
        writeFileSync(stdout.fd, chunk);
      } catch (error) {
        return done(error as Error);
      }
      done();
    };
  }
  stdout.once('error', ({ code = 'unknown' }: NodeJS.ErrnoException) => {
    if (['EPIPE', 'ECONNRESET', 'EOF'].includes(code)) return;
    const error = invalidInput(
      `Standard output could not be written (${code}), so the command's answer is lost or cut short.`,
      'Make room on the disk, or send the output elsewhere. What the command did is not undone.',
    );
    new Output({}).failure(error);
    process.once('exit', (status) => (process.exitCode = status || exitStatusOf(error.code)));
  });
}

/** The seconds since the process started. They follow a level such as `<6>`, which the journal reads only at the start. */
function withTime(line: string): string {
  return line.replace(/^(<\d>)?/, `$1[${(performance.now() / 1000).toFixed(3).padStart(7)}] `);
}

function asText(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** The columns that text takes in a terminal, where East Asian letters and emoji take two. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return Array.from(text.replace(/\p{M}/gu, '')).length + (wide?.length ?? 0);
}

/** Lines up cells in columns. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, widthOf(cell))));
  return cells.map((row) =>
    row
      .map((cell, at) => cell + ' '.repeat((widths[at] ?? 0) - widthOf(cell)))
      .join('  ')
      .trimEnd(),
  );
}
