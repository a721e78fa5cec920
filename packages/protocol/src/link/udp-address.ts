import { invalidInput } from '../primitives/errors.ts';
import { quoted } from '../primitives/printable.ts';
import { MAX_PACKET_SIZE } from './link.ts';

export interface UdpAddress {
  readonly host: string;
  readonly port: number;
  /** From the `mtu` to imitate. */
  readonly maxPacketSize: number;
}

const DEFAULT_MTU = 247;

/** Reads `udp://HOST:PORT?mtu=N`. */
export function parseUdpAddress(text: string): UdpAddress {
  const refuse = (why: string): Error =>
    invalidInput(`${quoted(text)} ${why}.`, 'Write it like udp://127.0.0.1:7000 or udp://127.0.0.1:7000?mtu=23.');
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'udp:' || !url.hostname || !url.port || url.pathname.length > 1) {
    throw refuse('is not a UDP address with a host and a port');
  }
  if ([...url.searchParams.keys()].some((key) => key !== 'mtu')) throw refuse('has an option other than mtu');
  const mtu = Number(url.searchParams.get('mtu') ?? DEFAULT_MTU);
  if (!Number.isInteger(mtu) || mtu < 23 || mtu > 517) throw refuse('needs an mtu from 23 to 517');
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port),
    maxPacketSize: Math.min(mtu - 3, MAX_PACKET_SIZE),
  };
}
