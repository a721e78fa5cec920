// CPace with ristretto255 and SHA-512, in the initiator-responder setting of draft-irtf-cfrg-cpace.
import { ristretto255, ristretto255_hasher } from '@noble/curves/ed25519.js';
import { bytesToNumberLE } from '@noble/curves/utils.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { concat, utf8, type Random } from '../primitives/bytes.ts';
import { encodeLength } from '../channel/message-stream.ts';

type Point = InstanceType<typeof ristretto255.Point>;

/** What one side sends: its public point, and the data that it vouches for. */
export interface Share {
  readonly point: Uint8Array;
  readonly associatedData: Uint8Array;
}

export const POINT_SIZE = 32;
export const CONFIRMATION_SIZE = 16;
const DOMAIN = 'CPaceRistretto255';

/** The draft's `lv_cat`. */
function withLengths(...fields: Uint8Array[]): Uint8Array {
  return concat(...fields.flatMap((field) => [encodeLength(field.length), field]));
}

export function deriveGenerator(password: Uint8Array, channelId: Uint8Array, sid: Uint8Array): Point {
  // The padding gives the password a hash block of its own.
  const padding = new Uint8Array(Math.max(0, sha512.blockLen - 1 - withLengths(utf8(DOMAIN), password).length));
  const digest = sha512(withLengths(utf8(DOMAIN), password, padding, channelId, sid));
  // Not hashToCurve, which would hash once more.
  const generator = ristretto255_hasher.deriveToCurve?.(digest);
  if (!(generator instanceof ristretto255.Point)) throw new TypeError('@noble/curves has no deriveToCurve.');
  return generator;
}

/** 252 random bits, which are below the order of the group. */
export function sampleScalar(random: Random): Uint8Array {
  return random(32).map((byte, at) => (at === 31 ? byte & 0x0f : byte));
}

export function multiply(scalar: Uint8Array, point: Point): Uint8Array {
  return point.multiply(bytesToNumberLE(scalar)).toBytes();
}

/** Gives nothing for bytes that are no point, or the identity, with which a peer could fix the key without the code. */
export function decodePoint(bytes: Uint8Array): Point | undefined {
  try {
    const point = ristretto255.Point.fromBytes(bytes);
    return point.is0() ? undefined : point;
  } catch {
    return undefined;
  }
}

/** The draft's ISK. */
export function deriveSessionKey(sid: Uint8Array, secret: Uint8Array, initiator: Share, responder: Share): Uint8Array {
  const transcript = withLengths(initiator.point, initiator.associatedData, responder.point, responder.associatedData);
  return sha512(concat(withLengths(utf8(`${DOMAIN}_ISK`), sid, secret), transcript));
}

/** Proves that the sender of `share` holds the session key. */
export function confirmationOf(sid: Uint8Array, sessionKey: Uint8Array, share: Share): Uint8Array {
  const key = sha512(concat(utf8('CPaceMac'), sid, sessionKey));
  return hmac(sha512, key, withLengths(share.point, share.associatedData)).slice(0, CONFIRMATION_SIZE);
}
