import { SOCK_STREAM, type Libc } from '@nuskit/dbus/native';
import { errnoOf, linkLost, NuskitError } from '@nuskit/protocol';
import {
  addressBytes,
  AF_BLUETOOTH,
  BTPROTO_L2CAP,
  connectSocket,
  l2capAddress,
  SOCK_SEQPACKET,
} from '../adapter/kernel-socket.ts';

const BTPROTO_RFCOMM = 3;

/** An RFCOMM channel, or an L2CAP PSM. */
export interface Port {
  kind: 'channel' | 'PSM';
  number: number;
}

/** A `sockaddr_rc` or a `sockaddr_l2`. */
function socketAddress(address: string, { kind, number }: Port): Buffer {
  return kind === 'channel'
    ? Buffer.of(AF_BLUETOOTH, 0, ...addressBytes(address), number, 0)
    : l2capAddress(address, number, 'classic');
}

export function notConnectable(address: string): NuskitError {
  const hint = 'Check that it has power, is near, and takes Classic connections. A nuskit agent needs --spp for that.';
  return new NuskitError('device-not-found', `${address} does not answer over Classic Bluetooth.`, hint);
}

/** A Linux device also refuses, for good, a peer that has lost a key which the device still holds. */
export function needsPairing(address: string, cause?: unknown): NuskitError {
  const hint =
    'If it was ever paired with this computer, forget the pairing on both sides ("bluetoothctl remove" on Linux). ' +
    'Otherwise pair with it. A nuskit agent can also be reached over LE, by its name.';
  return new NuskitError('not-authorised', `${address} refused the connection.`, hint, { cause });
}

const refusals = new WeakSet<NuskitError>();

/** Linux also refuses a request that comes before it has read the size of the link's new key, which passes. */
export function markRefusal(error: NuskitError): NuskitError {
  refusals.add(error);
  return error;
}

export function isRefusal(error: unknown): error is NuskitError {
  return error instanceof NuskitError && refusals.has(error);
}

function explainErrno(code: string, address: string, { kind, number }: Port): NuskitError {
  if (code === 'EHOSTDOWN') return notConnectable(address);
  if (code === 'EACCES' || code === 'EPERM') return needsPairing(address);
  if (code !== 'ECONNREFUSED') return linkLost(`Could not connect to ${address} (${code}).`);
  const hint = 'Check the number, and that its server is running.';
  return markRefusal(new NuskitError('service-not-found', `${address} does not listen on ${kind} ${number}.`, hint));
}

function openSocket(libc: Libc, { kind }: Port): number {
  try {
    return kind === 'channel'
      ? libc.socket(AF_BLUETOOTH, SOCK_STREAM, BTPROTO_RFCOMM)
      : libc.socket(AF_BLUETOOTH, SOCK_SEQPACKET, BTPROTO_L2CAP);
  } catch (cause) {
    const message = `This process cannot open a Bluetooth socket (${errnoOf(cause) ?? ''}).`;
    const hint = "Connect by UUID instead. A container needs the host's network, and a systemd unit AF_BLUETOOTH.";
    throw new NuskitError('bluetooth-not-permitted', message, hint, { cause });
  }
}

/** Connects through the kernel, since `Profile1` can only connect to a service that it finds by UUID. */
export async function connectDirectly(
  libc: Libc,
  from: string,
  address: string,
  port: Port,
  signal: AbortSignal,
): Promise<number> {
  const descriptor = openSocket(libc, port);
  try {
    const ends = { from: socketAddress(from, { ...port, number: 0 }), to: socketAddress(address, port) };
    await connectSocket(libc, descriptor, { ...ends, signal });
    return descriptor;
  } catch (error) {
    throw error instanceof NuskitError ? error : explainErrno(errnoOf(error) ?? '', address, port);
  }
}
