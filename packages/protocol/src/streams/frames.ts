import * as v from 'valibot';
import { decodeCbor, encodeCbor } from '../messages/cbor.ts';
import { concat, viewOf } from '../primitives/bytes.ts';
import { NuskitError, protocolError } from '../primitives/errors.ts';
import { FIRST_FRAME_TYPE, replyProblem, shortened } from '../rpc/envelope.ts';
import { failureSchema } from '../rpc/methods.ts';

/** The frame's type, and the stream's number. */
export const FRAME_HEADER_SIZE = 2;
const TYPES = ['data', 'end', 'credit', 'reset'] as const;
const CREDIT_SIZE = 8;

export type Frame =
  | { readonly type: 'data'; readonly bytes: Uint8Array }
  | { readonly type: 'end' }
  | { readonly type: 'credit'; readonly position: number }
  | { readonly type: 'reset'; readonly error: NuskitError };

/** An error is shortened if the frame would be over `maxSize`. */
export function encodeFrame(number: number, frame: Frame, maxSize: number): Uint8Array {
  const header = Uint8Array.of(FIRST_FRAME_TYPE + TYPES.indexOf(frame.type), number);
  if (frame.type === 'end') return header;
  if (frame.type === 'data') return concat(header, frame.bytes);
  if (frame.type === 'reset') return concat(header, encodeError(frame.error, maxSize - FRAME_HEADER_SIZE));
  const position = new Uint8Array(CREDIT_SIZE);
  viewOf(position).setBigUint64(0, BigInt(frame.position));
  return concat(header, position);
}

function encodeError(error: NuskitError, maxSize: number): Uint8Array {
  const failure = error.toJSON();
  const whole = replyProblem({ error: failure }) ? undefined : encodeCbor(failure);
  return whole && whole.length <= maxSize ? whole : encodeCbor(shortened(error));
}

/** For a message that `isStreamFrame`. Throws `protocol-error` if it is malformed. */
export function decodeFrame(message: Uint8Array): Frame {
  const type = TYPES[(message[0] ?? 0) - FIRST_FRAME_TYPE];
  const body = message.subarray(FRAME_HEADER_SIZE);
  if (type === 'data') return { type, bytes: body };
  if (type === 'end') return { type };
  if (type === 'credit' && body.length >= CREDIT_SIZE) return { type, position: Number(viewOf(body).getBigUint64(0)) };
  const parsed = type === 'reset' ? v.safeParse(failureSchema, decodeCbor(body)) : undefined;
  if (parsed?.success) return { type: 'reset', error: NuskitError.from(parsed.output) };
  throw protocolError('A frame of a stream was malformed.');
}
