import { RawSocket, SOL_SOCKET, type Libc } from '@nuskit/dbus/native';
import { errnoOf, linkLost, sleep } from '@nuskit/protocol';
import type { Session } from '../adapter/session.ts';
import { protectClassicStream } from '../adapter/shared-device.ts';
import { ChunkedStream } from '../streams/chunked-stream.ts';
import { AF_BLUETOOTH, SOCK_SEQPACKET } from '../adapter/kernel-socket.ts';

const SO_TYPE = 3;
const SO_SNDBUF = 7;
const SO_DOMAIN = 39;
const SOL_L2CAP = 6;
const L2CAP_OPTIONS = 1;
const L2CAP_OPTIONS_SIZE = 12;
const STREAM_CHUNK = 16_384;
const FLUSH_POLL_MS = 20;
const FLUSH_STALL_MS = 20_000;

/** Wraps a connected RFCOMM or L2CAP socket, and owns it. `onClosed` is part of closing. */
export function socketStream(
  session: Session,
  libc: Libc,
  descriptor: number,
  peer: string,
  onClosed: () => Promise<unknown> | undefined = () => undefined,
): { stream: ChunkedStream; close: () => Promise<void> } {
  const option = (name: number): number => libc.getOption(descriptor, SOL_SOCKET, name).readInt32LE();
  const isL2cap = option(SO_TYPE) === SOCK_SEQPACKET;
  const chunkSize = isL2cap
    ? libc.getOption(descriptor, SOL_L2CAP, L2CAP_OPTIONS, L2CAP_OPTIONS_SIZE).readUInt16LE()
    : STREAM_CHUNK;
  // Bluetooth sockets report the room that is left, where others report what is queued.
  const whenEmpty = option(SO_DOMAIN) === AF_BLUETOOTH ? option(SO_SNDBUF) : 0;

  const socket = new RawSocket(libc, descriptor, {
    data: (bytes) => stream.receive(bytes),
    end(error) {
      // This is how an RFCOMM or L2CAP peer's orderly close arrives.
      const isOrderly = error === undefined || errnoOf(error) === 'ECONNRESET';
      stream.finish(
        isOrderly ? undefined : linkLost(`The connection to ${peer} was lost (${errnoOf(error) ?? ''}).`, error),
      );
    },
  });
  const stopProtecting = protectClassicStream(session, peer);
  const close = session.own((fault) => {
    socket.close();
    stream.finish(fault);
    return Promise.all([onClosed(), stopProtecting()]);
  });
  const stream: ChunkedStream = new ChunkedStream(peer, {
    chunkSize: () => chunkSize,
    async send(chunk) {
      if (!(await socket.write(chunk))) throw linkLost(`${peer} disconnected before it took everything.`);
    },
    // RFCOMM has flow control. L2CAP has none, and the kernel drops what is not read.
    setPaused: isL2cap ? undefined : (isPaused) => socket.setPaused(isPaused),
    async flush() {
      for (let last = NaN, stalledMs = 0; socket.isOpen; await sleep(FLUSH_POLL_MS)) {
        const level = libc.outputQueue(descriptor);
        if (level === whenEmpty) return;
        stalledMs = level === last ? stalledMs + FLUSH_POLL_MS : 0;
        last = level;
        if (stalledMs > FLUSH_STALL_MS) throw linkLost(`${peer} stopped taking data.`);
      }
    },
    disconnect: close,
  });
  return { stream, close };
}
