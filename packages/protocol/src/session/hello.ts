// The bytes of the handshake. Whatever a later version appends is ignored here, and still authenticated.
import { concat, fromHex, toHex, utf8, viewOf } from '../primitives/bytes.ts';
import { NuskitError, protocolError } from '../primitives/errors.ts';
import { CONFIRMATION_SIZE, POINT_SIZE, type Share } from './cpace.ts';

export const PROTOCOL_VERSION = 1;
export const SID_SIZE = 16;
export const DEVICE_ID_SIZE = 8;

/** What anyone in range may learn of a device. */
export interface DeviceIdentity {
  /** 16 hex digits. */
  readonly id: string;
  readonly name: string;
}

export interface ClientHello {
  readonly sid: Uint8Array;
  readonly share: Share;
  readonly lowestVersion: number;
  readonly highestVersion: number;
  readonly mode: number;
}

export interface DeviceHello {
  readonly share: Share;
  readonly confirmation: Uint8Array;
  readonly version: number;
  readonly mode: number;
  readonly identity: DeviceIdentity;
}

export const Mode = { code: 0, open: 1 } as const;

export function clientData(mode: number): Uint8Array {
  return Uint8Array.of(PROTOCOL_VERSION, PROTOCOL_VERSION, mode);
}

export function encodeClientHello(sid: Uint8Array, share: Share): Uint8Array {
  return concat(sid, share.point, share.associatedData);
}

export function decodeClientHello(bytes: Uint8Array): ClientHello | undefined {
  const associatedData = bytes.subarray(SID_SIZE + POINT_SIZE);
  const [lowestVersion = 0, highestVersion = 0, mode] = associatedData;
  if (mode === undefined) return undefined;
  const share = { point: bytes.subarray(SID_SIZE, SID_SIZE + POINT_SIZE), associatedData };
  return { sid: bytes.subarray(0, SID_SIZE), share, lowestVersion, highestVersion, mode };
}

export function deviceData(mode: number, { id, name }: DeviceIdentity): Uint8Array {
  return concat(Uint8Array.of(PROTOCOL_VERSION, mode), fromHex(id), Uint8Array.of(utf8(name).length), utf8(name));
}

export function encodeDeviceHello(share: Share, confirmation: Uint8Array): Uint8Array {
  return concat(share.point, confirmation, share.associatedData);
}

export function decodeDeviceHello(bytes: Uint8Array): DeviceHello | undefined {
  const associatedData = bytes.subarray(POINT_SIZE + CONFIRMATION_SIZE);
  const [version = 0, mode = 0] = associatedData;
  const nameAt = 3 + DEVICE_ID_SIZE;
  const nameEnd = nameAt + (associatedData[nameAt - 1] ?? 0);
  if (associatedData.length < nameEnd) return undefined;
  return {
    share: { point: bytes.subarray(0, POINT_SIZE), associatedData },
    confirmation: bytes.subarray(POINT_SIZE, POINT_SIZE + CONFIRMATION_SIZE),
    version,
    mode,
    identity: {
      id: toHex(associatedData.subarray(2, 2 + DEVICE_ID_SIZE)),
      name: new TextDecoder().decode(associatedData.subarray(nameAt, nameEnd)),
    },
  };
}

const REFUSALS = ['malformed', 'unsupported-version', 'code-required', 'device-is-open', 'throttled'] as const;
export type Refusal = (typeof REFUSALS)[number];

/** `value` is the seconds to wait for `throttled`, and the device's version for `unsupported-version`. */
export function encodeRefusal(refusal: Refusal, value = 0): Uint8Array {
  return Uint8Array.of(REFUSALS.indexOf(refusal), value >> 8, value & 0xff);
}

export function decodeRefusal(bytes: Uint8Array): NuskitError {
  const value = bytes.length >= 3 ? viewOf(bytes).getUint16(1) : 0;
  const refusal = REFUSALS[bytes[0] ?? 0];
  switch (refusal) {
    case 'unsupported-version': {
      const message = `The device speaks protocol version ${value}, and this client version ${PROTOCOL_VERSION}.`;
      return new NuskitError(refusal, message, 'Update nuskit on the older side.');
    }
    case 'code-required':
      return new NuskitError(refusal, 'This device needs its setup code.', 'Leave out --open, and give the code.');
    case 'device-is-open':
      return new NuskitError(
        refusal,
        'The device runs without a setup code, so it cannot prove that it is yours.',
        'If you started its agent with --open, pass --open here too. If not, this may be an impostor.',
      );
    case 'throttled':
      return new NuskitError(
        refusal,
        'The device has seen too many wrong setup codes.',
        `Check the code, wait ${value} s, and try again.`,
        { details: { retryAfterMs: value * 1000 } },
      );
    default:
      return protocolError('The device did not understand the handshake.');
  }
}
