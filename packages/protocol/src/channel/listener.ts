import { Observable } from 'rxjs';
import { linkLost } from '../primitives/errors.ts';
import { checkLink, type Link } from '../link/link.ts';
import { onAbort, throwIfAborted } from '../primitives/abort.ts';
import { systemClock, type Clock } from '../primitives/clock.ts';
import type { Channel } from './channel.ts';
import { encodeGreeting, readGreeting, sendGreeting } from './greeting.ts';
import type { ChannelOptions } from './opener.ts';
import { decodeControl, encodeControl, NARROW, WIDE, type Piece } from './packet.ts';
import { countPieces, PieceSpacing, Reassembly } from './pieces.ts';
import { ReliableChannel } from './reliable-channel.ts';

const REMEMBERED_OPENINGS = 8;
/** An opening spans packets. Within this time, the rest of them need no answer of their own. */
const REANSWER_MS = 200;

/** A peer that wants a channel. Left unanswered, it comes again when the peer repeats itself. */
export interface Opening {
  readonly body: Uint8Array;
  accept(answer: Uint8Array): Channel;
  refuse(answer: Uint8Array): void;
  busy(): void;
}

interface Answered {
  readonly state: 'answered';
  readonly answer: Uint8Array;
  readonly spacingMs: number;
  readonly channel?: ReliableChannel;
  quietUntil: number;
  attempts: number;
}

type Caller = { state: 'calling'; reassembly: Reassembly; spacing: PieceSpacing } | Answered;

/** The openings that arrive on `link`, until it closes. Each must be dealt with before the next packet. */
export function listenForOpenings(link: Link, clock: Clock): Observable<Opening> {
  return new Observable<Opening>((subscriber) => {
    const callers = new Map<number, Caller>();
    let live: { nonce: number; channel: Channel } | undefined;
    const signal = (kind: 'busy' | 'reset', nonce: number): void => link.send(encodeControl({ kind, nonce }));

    function remember(nonce: number, caller: Caller): void {
      callers.set(nonce, caller);
      if (callers.size <= REMEMBERED_OPENINGS) return;
      const oldest = [...callers.keys()].find((other) => other !== live?.nonce);
      if (oldest !== undefined) callers.delete(oldest);
    }

    function answer(nonce: number, body: Uint8Array, spacingMs = 0, channel?: ReliableChannel): void {
      const encoded = encodeGreeting(link, { flag: channel !== undefined, body });
      const caller: Answered = { state: 'answered', answer: encoded, quietUntil: 0, attempts: 0, spacingMs, channel };
      remember(nonce, caller);
      sendAnswer(nonce, caller);
    }

    function sendAnswer(nonce: number, caller: Answered): void {
      const pieces = countPieces(caller.answer.length, link.maxPacketSize);
      // On a slow link, repeats keep coming for as long as the answer is on its way.
      caller.quietUntil = clock.now() + Math.max(REANSWER_MS, 2 * pieces * caller.spacingMs);
      if (caller.channel?.isOpen === false) return signal('reset', nonce);
      caller.channel?.noteGreetingSent(clock.now(), pieces);
      sendGreeting(link, 'answer', nonce, caller.answer, caller.attempts++);
    }

    function takePiece(nonce: number, piece: Piece): void {
      const caller = callers.get(nonce) ?? {
        state: 'calling',
        reassembly: new Reassembly(),
        spacing: new PieceSpacing(),
      };
      if (caller.state === 'answered') {
        const hasAnswer = caller.channel?.isOpen === true && !caller.channel.isGreeting;
        if (!hasAnswer && clock.now() >= caller.quietUntil) sendAnswer(nonce, caller);
        return;
      }

      remember(nonce, caller);
      caller.spacing.note(clock.now());
      const whole = caller.reassembly.add(piece);
      const greeting = whole && readGreeting(link, whole);
      if (!greeting) return;
      callers.delete(nonce);
      // Data packets name no session, so one link carries one channel.
      if (live) return signal('busy', nonce);
      const spacingMs = caller.spacing.ms;
      subscriber.next({
        body: greeting.body,
        busy: () => signal('busy', nonce),
        refuse: (body) => answer(nonce, body, spacingMs),
        accept(body) {
          const numbering = greeting.flag ? WIDE : NARROW;
          const channel = new ReliableChannel({ link, clock, nonce, numbering, peer: greeting.peer, spacingMs });
          live = { nonce, channel };
          void channel.closed.then(() => (live = undefined));
          answer(nonce, body, spacingMs, channel);
          return channel;
        },
      });
    }

    return link.packets.subscribe({
      next(packet) {
        const control = decodeControl(packet);
        if (control?.kind === 'open') takePiece(control.nonce, control.piece);
        else if ((control?.kind === 'probe' || control?.kind === 'close') && control.nonce !== live?.nonce) {
          signal('reset', control.nonce);
        }
      },
      complete: () => subscriber.complete(),
    });
  });
}

/** Waits for the peer to call `openChannel`. */
export async function acceptChannel(
  link: Link,
  { signal, clock = systemClock }: ChannelOptions = {},
): Promise<Channel> {
  checkLink(link, 'acceptChannel');
  throwIfAborted(signal);
  return new Promise<Channel>((resolve, reject) => {
    // The listener stays for the channel's life, since the peer repeats its opening if the answer is lost.
    const listening = listenForOpenings(link, clock).subscribe({
      next(opening) {
        if (opening.body.length > 0) return opening.refuse(new Uint8Array(0));
        const channel = opening.accept(new Uint8Array(0));
        stopWatching();
        void channel.closed.then(() => listening.unsubscribe());
        resolve(channel);
      },
      complete: () => reject(linkLost('The link closed before the peer opened a channel.')),
    });
    const stopWatching = onAbort(signal, (error) => {
      listening.unsubscribe();
      reject(error);
    });
    listening.add(stopWatching);
  });
}
