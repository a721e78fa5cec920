import { EventEmitter, once } from 'node:events';

/** How a command ended. The status is 128 plus the signal's number if one killed it. */
export interface Result {
  status: number;
  stdout: string;
  stderr: string;
}

/** What a running process can be told. */
export type ProcessRequest = { stdin: string | null } | { signal: NodeJS.Signals };

/** The status of a process whose machine went away under it. */
export const MACHINE_GONE = -1;

/** A process on one of the machines. */
export class GuestProcess {
  /** Resolves when the process has ended. */
  readonly exited: Promise<Result>;
  readonly #chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[], both: [] as Buffer[] };
  readonly #events = new EventEmitter();
  #status: number | undefined;

  constructor(
    readonly label: string,
    private readonly request: (request: ProcessRequest) => void,
  ) {
    this.exited = once(this.#events, 'exit').then(([status]) => ({
      status: status as number,
      stdout: this.stdout,
      stderr: this.stderr,
    }));
  }

  get stdout(): string {
    return Buffer.concat(this.#chunks.stdout).toString();
  }

  get stderr(): string {
    return Buffer.concat(this.#chunks.stderr).toString();
  }

  /** Both streams so far, as they arrived. */
  get output(): string {
    return Buffer.concat(this.#chunks.both).toString();
  }

  get running(): boolean {
    return this.#status === undefined;
  }

  write(data: string | Uint8Array): void {
    if (data.length > 0) this.request({ stdin: Buffer.from(data).toString('base64') });
  }

  /** Closes standard input. */
  end(): void {
    this.request({ stdin: null });
  }

  /** Signals the process and its children, and resolves when it has ended. */
  kill(signal: NodeJS.Signals = 'SIGTERM'): Promise<Result> {
    if (this.running) this.request({ signal });
    return this.exited;
  }

  /**
   * Waits for text on either stream, and gives the match and its groups.
   * To skip what is there already, pass an earlier `output.length` as `from`.
   */
  async waitFor(wanted: string | RegExp, { timeoutMs = 90_000, from = 0 } = {}): Promise<string[]> {
    const signal = AbortSignal.timeout(timeoutMs);
    for (;;) {
      const text = this.output.slice(from);
      const match = typeof wanted === 'string' ? text.includes(wanted) && [wanted] : wanted.exec(text);
      if (match) return [...match];
      if (!this.running || signal.aborted) {
        const why = this.running ? 'timed out' : `ended with status ${String(this.#status)}`;
        throw new Error(`${this.label} ${why} before printing ${String(wanted)}:\n${this.output}`);
      }
      await once(this.#events, 'change', { signal }).catch(() => undefined);
    }
  }

  /** For the machine: output has arrived. */
  received(stream: 'stdout' | 'stderr', data: Buffer): void {
    this.#chunks[stream].push(data);
    this.#chunks.both.push(data);
    this.#events.emit('change');
  }

  /** For the machine: the process has ended. */
  ended(status: number): void {
    this.#status = status;
    this.#events.emit('exit', status);
    this.#events.emit('change');
  }
}
