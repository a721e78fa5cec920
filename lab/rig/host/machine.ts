import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';
import type { Emulator, Role } from './emulator.ts';
import type { GuestProcess, Result } from './guest-process.ts';
import { checkout, folder } from './settings.ts';

/** A line for bash, or a program and its arguments, which no shell sees. */
export type Command = string | readonly string[];

export interface StartOptions {
  env?: Record<string, string>;
}

export interface RunOptions extends StartOptions {
  stdin?: string | Uint8Array;
  /** The command is killed after this long, and the call fails. Two minutes by default. */
  timeoutMs?: number;
}

const ADDRESSES = { laptop: '00:AA:01:00:00:42', device: '00:AA:01:01:00:42' };

/** The device or the laptop. Everything on it runs as root. */
export class Machine {
  /** Its Bluetooth address. */
  readonly address: string;

  constructor(
    readonly role: Role,
    private readonly emulator: () => Emulator,
  ) {
    this.address = ADDRESSES[role];
  }

  /** Starts a process that runs until it is killed, or until its `useRig` block ends. */
  start(command: Command, { env = {} }: StartOptions = {}): GuestProcess {
    return typeof command === 'string'
      ? this.emulator().start(['bash', '-c', command], env, command)
      : this.emulator().start(command, env, command.join(' '));
  }

  /** Runs a command to its end, whatever its status. */
  async run(command: Command, options: RunOptions = {}): Promise<Result> {
    const started = this.start(command, options);
    started.write(options.stdin ?? '');
    started.end();
    const deadline = AbortSignal.timeout(options.timeoutMs ?? 120_000);
    const kill = (): void => void started.kill('SIGKILL');
    deadline.addEventListener('abort', kill);
    const result = await started.exited;
    deadline.removeEventListener('abort', kill);
    if (deadline.aborted) throw new Error(`${started.label} timed out:\n${started.output}`);
    return result;
  }

  /** Runs a command that must succeed, and gives its standard output less the last newline. */
  async output(command: Command, options?: RunOptions): Promise<string> {
    const { status, stdout, stderr } = await this.run(command, options);
    if (status === 0) return stdout.replace(/\n$/, '');
    throw new Error(`${this.role}$ ${String(command)} ended with status ${String(status)}:\n${stdout}${stderr}`);
  }

  /** Writes a file, and the folders above it. */
  async put(path: string, content: string | Uint8Array, mode = 0o644): Promise<void> {
    const name = randomUUID();
    const staged = join(folder('RIG_SCRATCH'), 'share', name);
    await writeFile(staged, content);
    await this.output(['install', '-D', '-m', mode.toString(8), `/share/${name}`, path]);
    await rm(staged);
  }

  /**
   * Bundles a TypeScript entry, named from the root of the repository, and gives the path to run with `node`.
   * `@nuskit/…` is bundled from source; `nuskit/…` and `rxjs` come from the build.
   */
  async bundle(entry: string): Promise<string> {
    const { outputFiles } = await build({
      entryPoints: [resolve(checkout, entry)],
      bundle: true,
      write: false,
      platform: 'node',
      format: 'esm',
      target: 'node20',
      external: ['nuskit/*', 'rxjs', 'koffi', 'usocket', 'x11', '@stoprocent/noble'],
      banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    });
    const path = `/opt/bundles/${basename(entry).replace(/\.\w+$/, '')}.mjs`;
    await this.put(path, outputFiles.map((file) => file.text).join(''));
    return path;
  }

  /** Starts `bluetoothd` afresh with these arguments, and waits for a powered adapter. */
  async restartBluetooth(...daemonArguments: string[]): Promise<void> {
    await this.output(['bluetooth-daemon', 'start', ...daemonArguments]);
  }

  /** Ends `bluetoothd`. Under systemd, its unit may start it again. */
  async killBluetooth(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    await this.output(['bluetooth-daemon', 'stop', signal]);
  }
}
