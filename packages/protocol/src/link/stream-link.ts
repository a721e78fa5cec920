import { hasMethods, kindOf } from '../primitives/arguments.ts';
import { linkLost, protocolError, type NuskitError } from '../primitives/errors.ts';
import { encodeFrame, FrameReader } from './frames.ts';
import { BaseLink, MAX_PACKET_SIZE, type Link } from './link.ts';

/** What a stream link needs of a socket. A Node `Duplex` has it. */
export interface ByteStream {
  on(event: 'data', listener: (chunk: Uint8Array) => void): unknown;
  on(event: 'error', listener: (error: Error) => void): unknown;
  on(event: 'end' | 'close', listener: () => void): unknown;
  write(chunk: Uint8Array): unknown;
  end(): unknown;
  destroy(): unknown;
  readonly writableLength: number;
}

/** Past this, the peer has stopped reading, and packets are dropped as a radio would drop them. */
const MAX_BACKLOG_BYTES = 256 * 1024;

class StreamLink extends BaseLink {
  readonly maxPacketSize = MAX_PACKET_SIZE;
  readonly peer: string;
  readonly #stream: ByteStream;
  readonly #frames = new FrameReader();

  constructor(stream: ByteStream, peer: string) {
    super();
    this.peer = peer;
    this.#stream = stream;
    stream.on('data', (chunk) => this.#read(chunk));
    stream.on('error', (error) => this.end(linkLost(`The connection to ${peer} broke: ${error.message}`, error)));
    stream.on('end', () => this.#ended());
    stream.on('close', () => this.#ended());
  }

  protected transmit(packet: Uint8Array): void {
    if (this.#stream.writableLength > MAX_BACKLOG_BYTES) return;
    this.#stream.write(encodeFrame(packet));
  }

  protected release(): void {
    this.#stream.end();
    this.#stream.destroy();
  }

  #read(chunk: Uint8Array): void {
    if (!this.isOpen) return;
    // A packet's listener may close the link.
    const isOpen = (): boolean => this.isOpen;
    for (const packet of this.#frames.read(chunk)) if (isOpen()) this.deliver(packet);
    if (this.#frames.hasFailed) this.end(this.#notNuskit());
  }

  #ended(): void {
    this.end(this.#frames.hasOnlyNoise ? this.#notNuskit() : undefined);
  }

  #notNuskit(): NuskitError {
    return protocolError(`${this.peer} does not speak nuskit.`);
  }
}

/**
 * Makes a link of an ordered byte stream, such as an SPP socket, by putting a length before each packet. Up to 64 KiB
 * that come before the first packet, such as a microcontroller's boot banner, are skipped.
 */
export function linkFromStream(stream: ByteStream, peer: string): Link {
  if (!hasMethods(stream, 'on', 'write')) {
    throw new TypeError(`linkFromStream takes a stream that is read and written, and got ${kindOf(stream)}.`);
  }
  return new StreamLink(stream, peer);
}
