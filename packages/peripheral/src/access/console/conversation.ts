import { sha256 } from '@noble/hashes/sha2.js';
import {
  Alarm,
  normaliseSetupCode,
  printable,
  sameBytes,
  TaskQueue,
  toNuskitError,
  utf8,
  type Clock,
  type NuskitError,
} from '@nuskit/protocol';
import type { Agent } from '../../agent/agent.ts';
import type { SideThrottle } from '../../agent/throttle.ts';
import type { Log } from '../../host/log.ts';
import { parseCommand, type ConsoleCommand } from './command-line.ts';
import { LineReader, MAX_LINE_BYTES, type Line } from './line-reader.ts';
import { failureLines, WifiCommands } from './wifi-commands.ts';

/** A connected stranger can keep a device from advertising, so nothing typed prolongs this. */
const LOCKED_MS = 90_000;
const IDLE_MS = 5 * 60_000;
const MAX_LOCKED_LINES = 30;
const MAX_QUEUED_LINES = 16;

const ASK_FOR_CODE = 'Type the console code (not the setup code).';
const HELP = [
  'code XXXX-XXXX - unlock the console',
  'scan - list the networks',
  'wifi "My Net" password - join one',
  'wifi #2 password - the same, by its number',
  'hidden "My Net" password - join a hidden one',
  'status - show the connection',
  'exit - disconnect',
];
/**
 * A client hears our notifications too, and would take text for its session's data. It ignores a packet that starts
 * with 0xf0, as an emoji does, and this fits the smallest packet.
 */
const BUSY = utf8('🚫 Busy. Wait.\r\n');

/** The way to one person's terminal app. */
export interface Terminal {
  readonly peer: string;
  write(bytes: Uint8Array): void;
  /** Lets what was written arrive, then disconnects. */
  hangUp(): void;
}

/** What all conversations share. */
export interface ConsoleContext {
  readonly agent: Agent;
  /** Gives the console's code that is in force. */
  readonly code: () => string;
  /** Counts guesses, under the throttle that also guards the setup code. */
  readonly throttle: SideThrottle;
  readonly clock: Clock;
  readonly log: Log;
  isSessionTaken: boolean;
  /** Why the last join failed, for someone whose link it broke. */
  lastFailure: NuskitError | undefined;
}

type State =
  { name: 'locked'; lines: number } | { name: 'unlocked'; code: string; release: () => void } | { name: 'ended' };

/** One person at the console. Every subscriber hears what it says, so it never repeats what was typed. */
export class Conversation {
  readonly #terminal: Terminal;
  readonly #context: ConsoleContext;
  readonly #reader: LineReader;
  readonly #commands: WifiCommands;
  readonly #greeting: Alarm;
  readonly #patience: Alarm;
  readonly #ending = new AbortController();
  #state: State = { name: 'locked', lines: 0 };
  #hasGreeted = false;
  readonly #queue = new TaskQueue();

  /** A client speaks first, so a peer that is silent for `greetAfterMs` is a person. */
  constructor(terminal: Terminal, context: ConsoleContext, greetAfterMs: number) {
    const { clock, agent } = context;
    this.#terminal = terminal;
    this.#context = context;
    this.#reader = new LineReader(clock, (line) => this.#enqueue(line));
    this.#commands = new WifiCommands(agent.device, (...lines) => this.#say(...lines));
    this.#greeting = new Alarm(clock, () => this.#greet());
    this.#greeting.set(greetAfterMs);
    this.#patience = new Alarm(clock, () => this.hangUp('Out of time. Connect again.'));
    this.#patience.set(LOCKED_MS);
  }

  get isUnlocked(): boolean {
    return this.#state.name === 'unlocked';
  }

  receive(bytes: Uint8Array): void {
    if (this.#state.name === 'ended') return;
    this.#greet();
    this.#reader.push(bytes);
    if (this.#ending.signal.aborted) this.#reader.clear();
  }

  hangUp(farewell: string): void {
    if (this.#state.name === 'ended') return;
    this.#say(farewell);
    this.end();
    this.#terminal.hangUp();
  }

  /** Hangs up if the code that unlocked it has been replaced. */
  recheckCode(): void {
    if (this.#state.name === 'unlocked' && this.#state.code !== this.#context.code()) {
      this.hangUp('The console code was replaced. Connect again.');
    }
  }

  /** Lets go of everything but the connection. */
  end(): void {
    if (this.#state.name === 'unlocked') {
      this.#state.release();
      this.#context.log('info', `console session with ${this.#terminal.peer} ended`);
    }
    this.#state = { name: 'ended' };
    this.#ending.abort();
    for (const timer of [this.#greeting, this.#patience, this.#reader]) timer.clear();
  }

  get #mustKeepQuiet(): boolean {
    return this.#context.isSessionTaken && !this.isUnlocked;
  }

  #say(...lines: string[]): void {
    if (this.#state.name === 'ended') return;
    this.#terminal.write(this.#mustKeepQuiet ? BUSY : utf8(lines.map((line) => `${printable(line)}\r\n`).join('')));
  }

  #greet(): void {
    this.#greeting.clear();
    if (this.#hasGreeted || this.#mustKeepQuiet) return;
    this.#hasGreeted = true;
    this.#say(
      `nuskit console on ${this.#context.agent.identity.name}`,
      'This is not encrypted: anyone nearby can read what you type.',
      `${ASK_FOR_CODE} Or type help.`,
    );
  }

  #enqueue(line: Line): void {
    if (this.#queue.size >= MAX_QUEUED_LINES) return this.hangUp('Too many lines at once.');
    void this.#queue.run(async () => {
      await this.#answer(line).catch((error: unknown) => this.#say(...failureLines(toNuskitError(error))));
      if (this.isUnlocked) this.#patience.set(IDLE_MS);
    });
  }

  async #answer(line: Line): Promise<void> {
    const state = this.#state;
    if (state.name === 'ended') return;
    if (state.name === 'unlocked') this.#patience.clear();
    else if (++state.lines > MAX_LOCKED_LINES) return this.hangUp('Too many tries. Connect again.');
    if (this.#mustKeepQuiet) return this.#terminal.write(BUSY);

    if ('fault' in line) {
      return this.#say(
        line.fault === 'too-long'
          ? `That line is over ${MAX_LINE_BYTES} bytes, so it was dropped.`
          : 'That line is not plain UTF-8 text, so it was dropped. Check the settings of the app.',
      );
    }
    const command = parseCommand(line.text);
    if (command.name === 'help') return this.#say(...HELP);
    if (command.name === 'exit') return this.hangUp('Goodbye.');
    if (state.name === 'unlocked') return this.#run(command);
    if (command.name === 'code') return this.#tryCode(command.code);
    return command.name === 'unknown' ? this.#tryCode(line.text) : this.#say(`Locked. ${ASK_FOR_CODE}`);
  }

  #tryCode(typed: string): void {
    const { agent, code, throttle, log } = this.#context;
    const { peer } = this.#terminal;
    let guess: string;
    try {
      guess = normaliseSetupCode(typed.trim().replace(/\.$/, ''));
    } catch {
      return this.#say(`That is no code: one looks like XXXX-XXXX. ${ASK_FOR_CODE}`);
    }
    const waitMs = throttle.admit(peer);
    if (waitMs > 0) return this.#say(`Too many wrong codes. Try again in ${Math.ceil(waitMs / 1000)} s.`);
    // Hashed, so that the time that comparing takes says nothing about the code.
    if (!sameBytes(sha256(utf8(guess)), sha256(utf8(normaliseSetupCode(code()))))) {
      log('warning', `${peer} gave a wrong console code`);
      return this.#say(`Wrong code. ${ASK_FOR_CODE}`);
    }
    throttle.clear(peer);
    const release = agent.gate.claim();
    if (!release) return this.#terminal.write(BUSY);
    this.#state = { name: 'unlocked', code: code(), release };
    log('info', `console session with ${peer} started`);
    this.#say('Unlocked. Type scan, or: wifi "My Net" password');
  }

  async #run(command: ConsoleCommand): Promise<void> {
    const context = this.#context;
    switch (command.name) {
      case 'scan':
        return this.#commands.scan(this.#ending.signal);
      case 'status':
        await this.#commands.status();
        if (context.lastFailure) this.#say('The last wifi command failed:', ...failureLines(context.lastFailure));
        return;
      case 'wifi':
        context.lastFailure = undefined;
        return this.#commands.join(command).catch((error: unknown) => {
          throw (context.lastFailure = toNuskitError(error));
        });
      case 'code':
        return this.#say('Already unlocked.');
      case 'unclear':
        return this.#say(command.advice);
      default:
        return this.#say('Unknown command. Type help.');
    }
  }
}
