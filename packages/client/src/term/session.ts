import type { Duplex } from 'node:stream';
import {
  abortable,
  Alarm,
  firstOf,
  hasCode,
  linkLost,
  onAbort,
  sleep,
  systemClock,
  toNuskitError,
} from '@nuskit/protocol';
import { BehaviorSubject, filter } from 'rxjs';
import type { Pacer } from './pacing.ts';
import type { Port } from './port.ts';
import type { Screen } from './screens.ts';

const RECONNECT_PAUSE_MS = 1000;
/** How long someone who has quit waits for a device that is not taking their last line. */
const LAST_LINE_MS = 2000;
/** How long a script waits for XON. A person waits until they quit. */
const XOFF_PATIENCE_MS = 60_000;

export interface TerminalOptions {
  readonly port: Port;
  readonly screen: Screen;
  readonly pacer: Pacer;
  readonly label: string;
  readonly reconnects: boolean;
  /** Once piped input has been sent, this much silence ends the session. Left out for a person, who ends it at once. */
  readonly quietMs: number | undefined;
  readonly signal: AbortSignal;
}

/** Carries bytes between a screen and a device, from one connection to the next. */
export class TerminalSession {
  /** How many bytes the device has been sent. */
  sent = 0;

  readonly #options: TerminalOptions;
  readonly #stream = new BehaviorSubject<Duplex | undefined>(undefined);
  readonly #ending = new AbortController();
  readonly #quiet: Alarm = new Alarm(systemClock, () => {
    // A device that our own slow reader holds back is not silent.
    if (this.#options.quietMs && this.#stream.value?.isPaused()) this.#quiet.set(this.#options.quietMs);
    else this.#ending.abort();
  });
  #hasDroppedInput = false;

  constructor(options: TerminalOptions) {
    this.#options = options;
  }

  /** Resolves when the user is done, or the device has hung up with nothing left to send to it. */
  async run(first: Duplex): Promise<void> {
    const { screen, label, reconnects, quietMs, signal } = this.#options;
    const ended = this.#ending.signal;
    const stopListening = onAbort(signal, () => this.#ending.abort());
    if (quietMs === undefined) screen.input.on('finish', () => this.#quiet.set(this.#stream.value ? LAST_LINE_MS : 0));
    let stall: Error | undefined;
    const sending = this.#sendInput().catch((error: unknown) => {
      if (ended.aborted || !hasCode(error, 'timeout')) return;
      stall = error;
      this.#ending.abort();
    });
    try {
      for (let stream = first; ; stream = await this.#reconnect()) {
        const fault = await this.#receive(stream);
        const isInputSent = screen.input.readableEnded && this.#quiet.isSet;
        if (!reconnects || isInputSent) {
          if (fault) throw fault;
          if (quietMs === undefined || isInputSent) break;
          throw linkLost(`${label} disconnected before the input ended.`);
        }
        screen.note(`${label} disconnected. Connecting again.`);
      }
      screen.note(`${label} disconnected.`);
    } catch (error) {
      if (!ended.aborted) throw error;
    } finally {
      stopListening();
      this.#ending.abort();
      screen.input.destroy();
      await sending;
      this.#quiet.clear();
    }
    if (stall) throw stall;
    if (this.#hasDroppedInput && quietMs !== undefined) throw linkLost(`${label} may have missed some of the input.`);
  }

  /** Gives the fault that ended the connection, if any did. */
  async #receive(stream: Duplex): Promise<Error | undefined> {
    const { screen, pacer, quietMs = 0 } = this.#options;
    const closed = new Promise<Error | undefined>((resolve) => {
      stream.on('error', (error) => resolve(toNuskitError(error)));
      stream.on('end', () => resolve(undefined));
      stream.on('close', () => resolve(undefined));
    });
    stream.on('data', (bytes: Buffer) => {
      if (this.#ending.signal.aborted) return;
      screen.show(pacer.hear(bytes));
      if (this.#quiet.isSet) this.#quiet.set(quietMs);
      if (!process.stdout.writableNeedDrain) return;
      stream.pause();
      process.stdout.once('drain', () => stream.resume());
    });
    this.#stream.next(stream);
    try {
      return await abortable(closed, this.#ending.signal);
    } finally {
      this.#stream.next(undefined);
      pacer.reset();
      // Ending, unlike destroying, lets what the system has queued arrive.
      if (stream.writable && stream.writableLength === 0) await new Promise((resolve) => stream.end(resolve));
      stream.destroy();
    }
  }

  async #reconnect(): Promise<Duplex> {
    const { port, screen, label } = this.#options;
    const { signal } = this.#ending;
    for (;;) {
      await sleep(RECONNECT_PAUSE_MS, { signal });
      try {
        const stream = await port.connect(signal);
        screen.note(`Connected to ${label} again.`);
        return stream;
      } catch (error) {
        if (!hasCode(error, 'device-not-found', 'service-not-found', 'link-lost', 'busy', 'timeout')) throw error;
      }
    }
  }

  async #sendInput(): Promise<void> {
    const { screen, pacer, quietMs } = this.#options;
    const { signal } = this.#ending;
    for await (const chunk of screen.input as AsyncIterable<Buffer>) {
      for (const piece of pacer.split(chunk)) {
        await pacer.turn(quietMs === undefined ? undefined : XOFF_PATIENCE_MS, signal);
        const stream = await firstOf(this.#stream.pipe(filter(Boolean)), signal);
        const failure = await abortable(new Promise((resolve) => stream.write(piece, resolve)), signal);
        // Part of it may have arrived, so it is not sent again.
        if (failure) this.#hasDroppedInput = true;
        else this.sent += piece.length;
      }
    }
    this.#quiet.set(quietMs ?? 0);
  }
}
