import { table, type Output } from '@nuskit/command';
import { onAbort } from '@nuskit/protocol';
import type { FleetEvent } from '../../fleet/types.ts';
import { detailCell, statusCell } from './fleet-results.ts';
import { progressBar, spinner } from './steps.ts';

const RECENT_ROWS = 8;
const STOPPING = 'Stopping: devices in the middle of a change are rolling back. A second Ctrl-C leaves at once.';

/** Shows a run on standard error: a live table in a terminal, and elsewhere a line for each thing of note. */
export class FleetProgress {
  readonly #output: Output;
  readonly #total: number;
  readonly #signal: AbortSignal;
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #stopWatching: () => void;
  readonly #active = new Map<number, string[]>();
  /** Rows that are to be tried again, and why. */
  readonly #retrying = new Map<number, string>();
  #recent: string[][] = [];
  #ended = 0;
  #done = 0;
  #frame = 0;
  #drawnLines = 0;
  #isPaused = false;

  constructor(output: Output, total: number, signal: AbortSignal) {
    this.#output = output;
    this.#total = total;
    this.#signal = signal;
    if (process.stderr.isTTY && process.env.TERM !== 'dumb') this.#timer = setInterval(() => this.#draw(), 150);
    this.#stopWatching = onAbort(signal, () => this.#say(STOPPING));
  }

  readonly show = (event: FleetEvent): void => {
    if (event.kind === 'progress') {
      const { index, device, step, message } = event;
      this.#active.set(index, [device, step.replace('-', ' '), message]);
      if (step !== 'retrying') return;
      this.#active.delete(index);
      // An absent device that is waited for fails in the same way again and again.
      if (this.#retrying.get(index) !== message) this.#say(`${device}: ${message} Trying again.`);
      this.#retrying.set(index, message);
    } else if (event.kind === 'result') {
      const { index, result } = event;
      const isDone = result.status === 'done';
      this.#active.delete(index);
      this.#retrying.delete(index);
      this.#ended++;
      if (isDone) this.#done++;
      if (result.skipped || result.status === 'not-tried') return;
      const [status, detail] = [statusCell(result), detailCell(result)];
      this.#recent = [...this.#recent, [isDone ? '✓' : '✗', result.device, status, detail]].slice(-RECENT_ROWS);
      this.#say(`[${this.#ended}/${this.#total}] ${result.device}: ${status} ${detail}`.trimEnd());
    }
  };

  /** Leaves the terminal to a prompt. */
  async pausedFor<T>(work: () => Promise<T>): Promise<T> {
    this.#replace([]);
    this.#isPaused = true;
    return work().finally(() => (this.#isPaused = false));
  }

  close(): void {
    clearInterval(this.#timer);
    this.#stopWatching();
    this.#replace([]);
  }

  #say(line: string): void {
    if (!this.#timer) this.#output.note(line);
  }

  #draw(): void {
    if (this.#isPaused) return;
    const mark = spinner(this.#frame++);
    const rows = [...this.#recent, ...Array.from(this.#active.values(), (cells) => [mark, ...cells])];
    const bar = progressBar(this.#ended / this.#total);
    const waiting = this.#total - this.#ended - this.#active.size;
    const counts = [
      `${this.#done} of ${this.#total} done`,
      this.#ended > this.#done && `${this.#ended - this.#done} not`,
      waiting > 0 && (this.#active.size > 0 ? `${waiting} to come` : `looking for ${waiting}`),
    ];
    const footer = this.#signal.aborted ? STOPPING : `${bar} ${counts.filter(Boolean).join(', ')}`;
    // Lines that have scrolled off the top could not be written over.
    const room = Math.max(1, (process.stderr.rows || 24) - 2);
    this.#replace([...table(rows.slice(-room)), `${mark}  ${footer}`]);
  }

  #replace(lines: readonly string[]): void {
    if (this.#drawnLines === 0 && lines.length === 0) return;
    const up = this.#drawnLines > 0 ? `\x1b[${this.#drawnLines}A` : '';
    // With wrapping off, a long line is cut by the terminal, which knows how wide each character is.
    process.stderr.write(`${up}\r\x1b[J\x1b[?7l${lines.map((line) => `${line}\n`).join('')}\x1b[?7h`);
    this.#drawnLines = lines.length;
  }
}
