import { viewOf } from '../primitives/bytes.ts';
import { MAX_PACKET_SIZE } from '../link/link.ts';

/** How a session numbers its data packets. The opener chooses, and it holds for the session. */
export interface Numbering {
  readonly headerSize: 1 | 2;
  readonly modulus: number;
  /** At most a quarter of the modulus, so that a stale packet is not taken for a new one. */
  readonly window: number;
}

// First bytes from 0xf0 up are not data, which is why the moduli are not powers of two.
export const NARROW: Numbering = { headerSize: 1, modulus: 0xf0, window: 60 };
export const WIDE: Numbering = { headerSize: 2, modulus: 0xf000, window: 128 };

/** A part of something too long for one packet. */
export interface Piece {
  readonly offset: number;
  readonly total: number;
  readonly bytes: Uint8Array;
}

export type ControlPacket =
  | { readonly kind: 'open' | 'answer'; readonly nonce: number; readonly piece: Piece }
  | { readonly kind: 'ack' | 'probe'; readonly nonce: number; readonly next: number; readonly held: Uint8Array }
  | { readonly kind: 'fragment'; readonly sequence: number; readonly piece: Piece }
  | { readonly kind: 'busy' | 'close' | 'reset'; readonly nonce: number };

/** Acknowledgements and fragments count packets in 16 bits, whatever the numbering. */
export const CONTROL_MODULUS = 0x10000;
/** The header of every control packet that carries more than a nonce. */
export const CONTROL_HEADER_SIZE = 7;

// None of these first bytes occurs in UTF-8, so an agent can tell a client from a person in a terminal app.
const FIRST_CONTROL_BYTE = 0xf8;
const KINDS = ['open', 'answer', 'ack', 'probe', 'fragment', 'busy', 'close', 'reset'] as const;

export function isData(packet: Uint8Array): boolean {
  return (packet[0] ?? 0xff) < NARROW.modulus;
}

/** Whether the first bytes from a peer are a nuskit client's, and not text. */
export function startsLikeProtocol(bytes: Uint8Array): boolean {
  return (bytes[0] ?? 0) >= FIRST_CONTROL_BYTE;
}

export function encodeData({ headerSize, modulus }: Numbering, index: number, payload: Uint8Array): Uint8Array {
  const sequence = index % modulus;
  const packet = new Uint8Array(headerSize + payload.length);
  packet[0] = sequence >> 8;
  packet[headerSize - 1] = sequence & 0xff;
  packet.set(payload, headerSize);
  return packet;
}

export function decodeData(
  { headerSize }: Numbering,
  packet: Uint8Array,
): { sequence: number; payload: Uint8Array } | undefined {
  if (packet.length <= headerSize || packet.length > MAX_PACKET_SIZE) return undefined;
  const first = packet[0] ?? 0;
  return { sequence: headerSize === 1 ? first : (first << 8) | (packet[1] ?? 0), payload: packet.subarray(headerSize) };
}

export function encodeControl(control: ControlPacket): Uint8Array {
  const body = 'piece' in control ? control.piece.bytes : 'held' in control ? control.held : undefined;
  const packet = new Uint8Array(body ? CONTROL_HEADER_SIZE + body.length : 5);
  const view = viewOf(packet);
  view.setUint8(0, FIRST_CONTROL_BYTE + KINDS.indexOf(control.kind));
  if (body) packet.set(body, CONTROL_HEADER_SIZE);
  if (control.kind === 'fragment') {
    view.setUint16(1, control.sequence);
    view.setUint16(3, control.piece.offset);
    view.setUint16(5, control.piece.total);
    return packet;
  }
  view.setUint32(1, control.nonce);
  if ('next' in control) view.setUint16(5, control.next);
  if ('piece' in control) packet.set([control.piece.offset, control.piece.total], 5);
  return packet;
}

/** Gives nothing for a packet that is malformed, or of a kind that this version does not know. */
export function decodeControl(packet: Uint8Array): ControlPacket | undefined {
  const kind = KINDS[(packet[0] ?? 0) - FIRST_CONTROL_BYTE];
  if (!kind || packet.length < 5 || packet.length > MAX_PACKET_SIZE) return undefined;
  const view = viewOf(packet);
  const nonce = view.getUint32(1);
  if (kind === 'busy' || kind === 'close' || kind === 'reset') return { kind, nonce };

  if (packet.length < CONTROL_HEADER_SIZE) return undefined;
  const bytes = packet.subarray(CONTROL_HEADER_SIZE);
  if (kind === 'ack' || kind === 'probe') return { kind, nonce, next: view.getUint16(5), held: bytes };

  const [offset, total] =
    kind === 'fragment' ? [view.getUint16(3), view.getUint16(5)] : [view.getUint8(5), view.getUint8(6)];
  if (bytes.length === 0 || offset + bytes.length > total || total > MAX_PACKET_SIZE) return undefined;
  const piece = { offset, total, bytes };
  return kind === 'fragment' ? { kind, sequence: view.getUint16(1), piece } : { kind, nonce, piece };
}

/** How far `sequence` lies ahead of the packet numbered `index`. One that lies behind comes out as far ahead. */
export function distance(index: number, sequence: number, modulus: number): number {
  return (sequence - (index % modulus) + modulus) % modulus;
}
