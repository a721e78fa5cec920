import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import { errnoOf, onAbort, throwIfAborted } from '@nuskit/protocol';

/** The limit on a custom method's result: a message of 64 KiB, less room for its envelope. */
const MAX_OUTPUT_BYTES = 65_000;
/** How long output may still arrive after the program has ended, if a child of it keeps the pipes open. */
const LAST_OUTPUT_MS = 200;

export interface ExecutableOptions {
  readonly input?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
}

/** Neither the setup code nor the line to systemd is a child's. */
export function childEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(NUSKIT_|NOTIFY_SOCKET|WATCHDOG_)/.test(name));
  return Object.fromEntries(inherited);
}

/**
 * Runs a program and its arguments with no shell, and gives its standard output. `signal` kills it and all that it
 * started. What it leaves running when it ends is left alone. A failure is a plain `Error` that ends with the last line of its standard error.
 */
export async function runExecutable(command: readonly string[], options: ExecutableOptions): Promise<string> {
  const [program = '', ...args] = command;
  throwIfAborted(options.signal);
  const child = spawn(program, args, { env: { ...childEnvironment(), ...options.env }, detached: true });
  const chunks: Buffer[] = [];
  let size = 0;
  let errors = '';
  let stopWatching: (() => void) | undefined;
  let lastOutput: NodeJS.Timeout | undefined;

  try {
    return await new Promise<string>((resolve, reject) => {
      const kill = (reason: Error): void => {
        reject(reason);
        try {
          if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
        } catch {
          // It has already gone.
        }
      };
      stopWatching = onAbort(options.signal, kill);
      child.stdout.on('data', (chunk: Buffer) => {
        if ((size += chunk.length) > MAX_OUTPUT_BYTES)
          kill(new Error(`it printed over ${MAX_OUTPUT_BYTES} bytes, and was stopped.`));
        else chunks.push(chunk);
      });
      child.stderr.setEncoding('utf8').on('data', (text: string) => (errors = (errors + text).slice(-500)));
      // A program need not read its input.
      child.stdin.on('error', () => undefined).end(options.input);
      child.on('error', (error) => reject(new Error(`${program} could not be started (${errnoOf(error) ?? ''}).`)));
      const finish = (): void => {
        const { exitCode: status, signalCode: signalName } = child;
        if (status === 0) return resolve(Buffer.concat(chunks).toString());
        const ending = signalName ? `was killed by ${signalName}` : `exited with status ${status ?? ''}`;
        reject(new Error(`${program} ${ending}. ${errors.trim().split('\n').at(-1) ?? ''}`.trim()));
      };
      child.on('close', finish).on('exit', () => {
        stopWatching?.();
        // On a busy device the timer can be due before the pipes have been read. They are read before an immediate runs.
        lastOutput = setTimeout(() => setImmediate(finish), LAST_OUTPUT_MS).unref();
      });
    });
  } finally {
    stopWatching?.();
    clearTimeout(lastOutput);
    // Closing the pipes would kill a service that the program started, as soon as that service printed a line.
    for (const stream of [child.stdout, child.stderr]) {
      stream.removeAllListeners('data').resume();
      if (stream instanceof Socket) stream.unref();
    }
  }
}
