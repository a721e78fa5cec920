import { concat, viewOf } from '../primitives/bytes.ts';
import { MAX_PACKET_SIZE, MIN_PACKET_SIZE, type Link } from '../link/link.ts';
import { MAX_CHANNEL_MESSAGE_SIZE } from './message-stream.ts';
import { encodeControl } from './packet.ts';
import { cutIntoPieces } from './pieces.ts';

const HEADER_SIZE = 3;
const MAX_BODY_SIZE = 255 - HEADER_SIZE;

const PATIENT = 0x80;

/** What a peer says of itself in the first byte of its greeting. Version 0.1 leaves these bits 0, and reads none. */
export interface PeerTraits {
  /** In packets. Only a peer with little memory has a limit here, or one on `messageSize` below the protocol's. */
  readonly window: number;
  readonly messageSize: number;
  /** Whether its timers follow the link's pace, so that acknowledgements may do the same. */
  readonly isPatient: boolean;
}

/** The opening message, or its answer. */
export interface Greeting {
  /** In an opening, that the numbering is wide. In an answer, that the channel is accepted. */
  readonly flag: boolean;
  /** For the layer above. */
  readonly body: Uint8Array;
}

export function encodeGreeting(link: Link, { flag, body }: Greeting): Uint8Array {
  if (body.length > MAX_BODY_SIZE) throw new RangeError(`A greeting holds at most ${MAX_BODY_SIZE} bytes.`);
  const receiveSize = link.maxReceiveSize ?? 0;
  return concat(Uint8Array.of(PATIENT | Number(flag), receiveSize >> 8, receiveSize & 0xff), body);
}

export function sendGreeting(
  link: Link,
  kind: 'open' | 'answer',
  nonce: number,
  encoded: Uint8Array,
  attempt: number,
): void {
  for (const piece of cutIntoPieces(encoded, link.maxPacketSize, attempt))
    link.send(encodeControl({ kind, nonce, piece }));
}

/** Reads a greeting, and passes on to `link` the packet size that the peer says it takes. */
export function readGreeting(link: Link, encoded: Uint8Array): (Greeting & { peer: PeerTraits }) | undefined {
  if (encoded.length < HEADER_SIZE) return undefined;
  const view = viewOf(encoded);
  const receiveSize = view.getUint16(1);
  if (receiveSize >= MIN_PACKET_SIZE) link.adoptPacketSize?.(Math.min(receiveSize, MAX_PACKET_SIZE));
  const flags = view.getUint8(0);
  const [windowCode, messageCode] = [(flags >> 1) & 7, (flags >> 4) & 7];
  const peer = {
    window: windowCode === 0 ? Infinity : 2 ** (windowCode - 1),
    messageSize: messageCode === 0 ? MAX_CHANNEL_MESSAGE_SIZE : 256 * 2 ** messageCode,
    isPatient: (flags & PATIENT) !== 0,
  };
  return { flag: (flags & 1) === 1, body: encoded.subarray(HEADER_SIZE), peer };
}
