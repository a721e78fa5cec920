import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { BaseLink, messageOf, NuskitError, type Link, type UdpAddress } from '@nuskit/protocol';

function unreachable(peer: string, error: unknown): NuskitError {
  const why = messageOf(error).includes('ECONNREFUSED') ? 'nothing listens there' : messageOf(error);
  const hint = 'Check the address, and that `nuskit-agent run --listen` is running there.';
  return new NuskitError('device-not-found', `Cannot reach ${peer}: ${why}.`, hint, { cause: error });
}

class UdpLink extends BaseLink {
  readonly peer: string;
  readonly maxReceiveSize: number;
  maxPacketSize: number;
  readonly #socket: Socket;
  #lastSend: Promise<unknown> = Promise.resolve();

  constructor(socket: Socket, peer: string, maxPacketSize: number) {
    super();
    this.peer = peer;
    this.maxPacketSize = this.maxReceiveSize = maxPacketSize;
    this.#socket = socket;
    socket.on('message', (datagram) => this.deliver(new Uint8Array(datagram)));
    socket.on('error', (error) => this.end(unreachable(peer, error)));
  }

  adoptPacketSize(size: number): void {
    this.maxPacketSize = Math.min(this.maxPacketSize, size);
  }

  protected transmit(packet: Uint8Array): void {
    this.#lastSend = new Promise<void>((resolve) =>
      this.#socket.send(packet, (error) => {
        resolve();
        if (error?.message.includes('ECONNREFUSED')) this.end(unreachable(this.peer, error));
      }),
    );
  }

  protected async release(): Promise<void> {
    await this.#lastSend;
    await once(this.#socket.close(), 'close');
  }
}

export async function connectUdp({ host, port, maxPacketSize }: UdpAddress): Promise<Link> {
  const peer = `udp://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
  try {
    socket.connect(port, host);
    await once(socket, 'connect');
    return new UdpLink(socket, peer, maxPacketSize);
  } catch (error) {
    socket.close();
    throw unreachable(peer, error);
  }
}
