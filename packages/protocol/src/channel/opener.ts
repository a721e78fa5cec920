import { readOptions } from '../primitives/options.ts';
import { Subscription } from 'rxjs';
import { secureRandom, viewOf, type Random } from '../primitives/bytes.ts';
import { linkLost, NuskitError } from '../primitives/errors.ts';
import { checkLink, type Link } from '../link/link.ts';
import { abortable, throwIfAborted } from '../primitives/abort.ts';
import { Alarm, systemClock, type Clock } from '../primitives/clock.ts';
import type { Channel } from './channel.ts';
import { encodeGreeting, readGreeting } from './greeting.ts';
import { OpeningRepeater } from './opening-repeater.ts';
import { decodeControl, encodeControl, NARROW, WIDE } from './packet.ts';
import { PieceSpacing, Reassembly } from './pieces.ts';
import { ReliableChannel } from './reliable-channel.ts';
import { DEAD_PEER_MS } from './watchdog.ts';

/** Longer than a session outlives a client whose goodbye was lost. */
const BUSY_PATIENCE_MS = DEAD_PEER_MS + 5000;
/** From this packet size up, a second header byte costs little. */
const WIDE_FROM = 128;

/** For `openChannel` and `acceptChannel`. `clock` and `random` are for tests in virtual time. */
export interface ChannelOptions {
  signal?: AbortSignal;
  clock?: Clock;
  random?: Random;
}

export interface OpeningResult {
  /** Missing when the peer refused. */
  readonly channel?: Channel;
  readonly answer: Uint8Array;
}

/** Sends an opening that carries `body`, again and again, until the peer answers it. */
export async function sendOpening(
  link: Link,
  body: Uint8Array,
  { signal, clock = systemClock, random = secureRandom, onBusy }: ChannelOptions & { onBusy?: () => void } = {},
): Promise<OpeningResult> {
  throwIfAborted(signal);
  const nonce = viewOf(random(4)).getUint32(0);
  const numbering = link.maxPacketSize >= WIDE_FROM ? WIDE : NARROW;
  const opening = encodeGreeting(link, { flag: numbering === WIDE, body });
  const reassembly = new Reassembly();
  const spacing = new PieceSpacing();
  const startedAt = clock.now();
  const work = new Subscription();
  let wasBusy = false;

  const answered = new Promise<OpeningResult>((resolve, reject) => {
    const repeater = new OpeningRepeater(link, clock, nonce, opening);
    const deadline = new Alarm(clock, () => reject(wasBusy ? busy() : noAnswer(link)));
    deadline.set(DEAD_PEER_MS);
    work.add(() => repeater.stop());
    work.add(() => deadline.stop());

    function receive(packet: Uint8Array): void {
      const control = decodeControl(packet);
      if (control?.kind === 'reset') repeater.noteReset(control.nonce);
      if (!control || control.kind === 'fragment' || control.nonce !== nonce) return;
      if (control.kind === 'reset') return reject(linkLost('The peer dropped the session while it was opening.'));
      if (control.kind === 'busy') {
        repeater.noteBusy();
        deadline.set(startedAt + BUSY_PATIENCE_MS - clock.now());
        if (!wasBusy) onBusy?.();
        wasBusy = true;
      }
      if (control.kind !== 'answer') return;
      const { sentAt, heardAt } = repeater.noteAnswerPiece();
      spacing.note(clock.now());
      const whole = reassembly.add(control.piece);
      const greeting = whole && readGreeting(link, whole);
      if (!greeting) return;
      work.unsubscribe();
      if (!greeting.flag) return resolve({ answer: greeting.body });
      const { peer } = greeting;
      const channel = new ReliableChannel({ link, clock, nonce, numbering, peer, spacingMs: spacing.ms });
      channel.noteGreetingSent(sentAt, repeater.pieces);
      channel.noteGreetingHeard(heardAt);
      resolve({ channel, answer: greeting.body });
    }

    const linkClosed = (): void => void link.closed.then((fault) => reject(fault ?? linkLost('The link closed.')));
    work.add(link.packets.subscribe({ next: receive, complete: linkClosed }));
    repeater.start();
  });

  try {
    return await abortable(answered, signal);
  } catch (error) {
    // The peer may have accepted unheard, and would turn others away until it gave up on us.
    link.send(encodeControl({ kind: 'close', nonce }));
    throw error;
  } finally {
    work.unsubscribe();
  }
}

/** Opens a reliable channel to a peer that calls `acceptChannel`. It is not encrypted. */
export async function openChannel(link: Link, options: ChannelOptions = {}): Promise<Channel> {
  checkLink(link, 'openChannel');
  options = readOptions('openChannel', options, { signal: 'signal', clock: 'object', random: 'callback' });
  const { channel } = await sendOpening(link, new Uint8Array(0), options);
  if (channel) return channel;
  throw new NuskitError('protocol-error', 'The peer refused the channel.', 'Check that it calls acceptChannel.');
}

function busy(): NuskitError {
  return new NuskitError('busy', 'The device is busy with another client.', 'Close the other session, and try again.');
}

function noAnswer(link: Link): NuskitError {
  return new NuskitError(
    'device-not-found',
    `${link.peer} did not answer within ${DEAD_PEER_MS / 1000} s.`,
    'Check that it runs nuskit-agent, move closer, and try again.',
  );
}
