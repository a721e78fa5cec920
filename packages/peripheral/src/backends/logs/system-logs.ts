// The journal, or a file. Both are read by the system's own program, which knows how logs are rotated.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { errnoOf, NuskitError, onAbort, quoted } from '@nuskit/protocol';
import { childEnvironment } from '../../host/executable.ts';
import type { LogSource } from './log-source.ts';

const CHECK_FILE = "Check logs.file in the agent's configuration.";

export const journal: LogSource = ({ unit, lines, follow }, signal) => {
  const format = ['--quiet', '--no-pager', '--no-hostname', '--output=short-iso', `--lines=${lines}`];
  // In one word with its option, a unit's name cannot be taken for another option.
  const args = [...format, ...(unit === undefined ? [] : [`--unit=${unit}`]), ...(follow ? ['--follow'] : [])];
  const hint = "Run the agent as root, or name a log file as logs.file in the agent's configuration.";
  return outputOf('journalctl', args, hint, signal);
};

export function logFile(path: string): LogSource {
  return async ({ unit, lines, follow }, signal) => {
    if (unit !== undefined) {
      throw new NuskitError('invalid-request', "This device's log is a file, which has no units.", 'Leave --unit out.');
    }
    const fault = await stat(path).then((stats) => (stats.isFile() ? undefined : 'not a regular file'), errnoOf);
    if (fault !== undefined) {
      throw new NuskitError('backend-failed', `The device cannot read ${quoted(path)} (${fault}).`, CHECK_FILE);
    }
    return outputOf('tail', ['-n', String(lines), ...(follow ? ['-F'] : []), resolve(path)], CHECK_FILE, signal);
  };
}

/** Starts a program with no shell. A full pipe holds the program up, so a slow reader costs no memory. */
async function outputOf(
  program: string,
  args: readonly string[],
  hint: string,
  signal: AbortSignal,
): Promise<AsyncIterable<Uint8Array>> {
  const env = { ...childEnvironment(), SYSTEMD_COLORS: '0', SYSTEMD_URLIFY: '0' };
  const child = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  await once(child, 'spawn').catch((error: unknown) => {
    const message = `The device cannot read its log, since ${program} could not be started (${errnoOf(error) ?? ''}).`;
    throw new NuskitError('backend-missing', message, hint);
  });
  let errors = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => (errors = (errors + text).slice(-500)));
  const status = new Promise<number | null>((resolve) => child.on('close', resolve));
  // Node throws away the output of a program that ends before anyone listens.
  child.stdout.on('readable', () => undefined);
  onAbort(signal, () => {
    child.kill('SIGKILL');
    child.stdout.destroy();
  });

  return (async function* (): AsyncGenerator<Uint8Array> {
    yield* child.stdout as AsyncIterable<Uint8Array>;
    if ((await status) === 0) return;
    const reason = errors.trim().split('\n').at(-1) ?? '';
    throw new NuskitError(
      'backend-failed',
      `The device cannot read its log: ${program} failed. ${reason}`.trim(),
      hint,
    );
  })();
}
