import type { Duplex } from 'node:stream';
import { linkFromStream, startsLikeProtocol, systemClock, type Clock, type Link } from '@nuskit/protocol';
import { Subject, type Subscription } from 'rxjs';
import type { Agent } from '../../agent/agent.ts';
import { SideThrottle } from '../../agent/throttle.ts';
import type { Log } from '../../host/log.ts';
import { Conversation, type ConsoleContext, type Terminal } from './conversation.ts';

const GREET_LINK_MS = 1000;
/** Longer, since a client that is slow to speak can ignore a packet of text, but not text in a stream. */
const GREET_STREAM_MS = 3000;
const MAX_CONVERSATIONS = 16;
/** Past this, the peer has stopped reading. */
const MAX_BACKLOG_BYTES = 64 * 1024;
const WARNING = 'the text console is on: it is not encrypted, so its code and the Wi-Fi password can be overheard';

export interface TextConsoleOptions {
  /** The console's own code, never the setup code. Asked at each guess, so that a new one counts at once. */
  readonly code: () => string;
  readonly log?: Log;
  readonly clock?: Clock;
}

/** Stands before the gate: it passes nuskit's clients on, and talks to people in a terminal app itself. */
export class TextConsole {
  readonly #context: ConsoleContext;
  readonly #watchingSession: Subscription;
  /** Oldest first. */
  readonly #conversations = new Set<Conversation>();

  constructor(agent: Agent, { code, log = () => undefined, clock = systemClock }: TextConsoleOptions) {
    log('warning', WARNING);
    const throttle = new SideThrottle('console', agent.gate.throttle, clock);
    this.#context = { agent, code, throttle, clock, log, isSessionTaken: false, lastFailure: undefined };
    this.#watchingSession = agent.gate.inSession.subscribe((isTaken) => (this.#context.isSessionTaken = isTaken));
  }

  /** In place of `gate.accept`. */
  accept(link: Link): void {
    const conversation = this.#begin(
      { peer: link.peer, write: (bytes) => sendInPackets(link, bytes), hangUp: () => void link.close() },
      GREET_LINK_MS,
    );
    let clientPackets: Subject<Uint8Array> | undefined;
    link.packets.subscribe({
      next: (packet) => {
        // Not only the first packet: a client whose session the agent has lost begins with data, which looks like text.
        if (!clientPackets && !conversation.isUnlocked && startsLikeProtocol(packet)) {
          this.#end(conversation);
          clientPackets = new Subject();
          this.#context.agent.gate.accept(withPackets(link, clientPackets));
        }
        if (clientPackets) clientPackets.next(packet);
        // UDP has no disconnect, so `nuskit term` leaves with an empty datagram.
        else if (packet.length === 0 && conversation.isUnlocked) conversation.hangUp('Goodbye.');
        else conversation.receive(packet);
      },
      complete: () => {
        this.#end(conversation);
        clientPackets?.complete();
      },
    });
  }

  /** In place of `gate.accept(linkFromStream(stream, peer))`. */
  acceptStream(stream: Duplex, peer: string): void {
    const write = (bytes: Uint8Array): void => {
      if (stream.writableLength > MAX_BACKLOG_BYTES) stream.destroy();
      else if (stream.writable) stream.write(bytes);
    };
    const conversation = this.#begin(
      { peer, write, hangUp: () => stream.end(() => stream.destroy()) },
      GREET_STREAM_MS,
    );
    for (const event of ['error', 'end', 'close']) stream.on(event, () => this.#end(conversation));
    stream.once('data', (first: Uint8Array) => {
      if (!startsLikeProtocol(first)) {
        stream.on('data', (bytes: Uint8Array) => conversation.receive(bytes));
        return conversation.receive(first);
      }
      this.#end(conversation);
      stream.pause().unshift(first);
      this.#context.agent.gate.accept(linkFromStream(stream, peer));
      stream.resume();
    });
  }

  recheckCode(): void {
    for (const conversation of this.#conversations) conversation.recheckCode();
  }

  /** Says goodbye to everyone. It resolves at once: the transports wait for their own links. */
  close(): Promise<void> {
    this.#watchingSession.unsubscribe();
    for (const conversation of this.#conversations) conversation.hangUp('The agent is stopping.');
    return Promise.resolve();
  }

  #begin(terminal: Terminal, greetAfterMs: number): Conversation {
    const conversation = new Conversation(terminal, this.#context, greetAfterMs);
    this.#conversations.add(conversation);
    if (this.#watchingSession.closed) conversation.hangUp('The agent is stopping.');
    if (this.#conversations.size > MAX_CONVERSATIONS) {
      const oldest = [...this.#conversations].find(({ isUnlocked }) => !isUnlocked);
      oldest?.hangUp('Too many connections.');
      if (oldest) this.#end(oldest);
    }
    return conversation;
  }

  #end(conversation: Conversation): void {
    conversation.end();
    this.#conversations.delete(conversation);
  }
}

/** Cuts between characters, since many apps decode each notification by itself. */
function sendInPackets(link: Link, text: Uint8Array): void {
  for (let start = 0; start < text.length;) {
    let end = start + link.maxPacketSize;
    while ((text[end] ?? 0) >> 6 === 0b10) end--;
    link.send(text.subarray(start, end));
    start = end;
  }
}

/** The same link, with packets that include the one already taken from it. */
function withPackets(link: Link, packets: Link['packets']): Link {
  return {
    peer: link.peer,
    packets,
    closed: link.closed,
    get maxPacketSize() {
      return link.maxPacketSize;
    },
    get maxReceiveSize() {
      return link.maxReceiveSize;
    },
    send: (packet) => link.send(packet),
    adoptPacketSize: (size) => link.adoptPacketSize?.(size),
    close: () => link.close(),
  };
}
