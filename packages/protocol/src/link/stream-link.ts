import { hasMethods, kindOf } from '../primitives/arguments.ts';
import { ByteQueue } from '../primitives/byte-queue.ts';
import { concat } from '../primitives/bytes.ts';
import { linkLost, protocolError } from '../primitives/errors.ts';
import { BaseLink, MAX_PACKET_SIZE, type Link } from './link.ts';

/** The top bits of a frame's first byte. No UTF-8 text has them, so an agent can tell a client from a person. */
const FRAME_MARK = 0xf8;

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
  readonly #bytes = new ByteQueue();
  #frameSize: number | undefined;

  constructor(stream: ByteStream, peer: string) {
    super();
    this.peer = peer;
    this.#stream = stream;
    stream.on('data', (chunk) => this.#read(chunk));
    stream.on('error', (error) => this.end(linkLost(`The connection to ${peer} broke: ${error.message}`, error)));
    stream.on('end', () => this.end());
    stream.on('close', () => this.end());
  }

  protected transmit(packet: Uint8Array): void {
    if (this.#stream.writableLength > MAX_BACKLOG_BYTES) return;
    this.#stream.write(concat(Uint8Array.of(FRAME_MARK | (packet.length >> 8), packet.length & 0xff), packet));
  }

  protected release(): void {
    this.#stream.end();
    this.#stream.destroy();
  }

  #read(chunk: Uint8Array): void {
    this.#bytes.push(chunk);
    while (this.isOpen && this.#bytes.length >= (this.#frameSize ?? 2)) {
      if (this.#frameSize === undefined) {
        const [first = 0, second = 0] = this.#bytes.take(2);
        this.#frameSize = ((first ^ FRAME_MARK) << 8) | second;
        if (this.#frameSize > MAX_PACKET_SIZE) this.end(protocolError(`${this.peer} does not speak nuskit.`));
      } else {
        const packet = this.#bytes.take(this.#frameSize);
        this.#frameSize = undefined;
        this.deliver(packet);
      }
    }
  }
}

/** Makes a link of an ordered byte stream, such as an SPP socket, by putting a length before each packet. */
export function linkFromStream(stream: ByteStream, peer: string): Link {
  if (!hasMethods(stream, 'on', 'write')) {
    throw new TypeError(`linkFromStream takes a stream that is read and written, and got ${kindOf(stream)}.`);
  }
  return new StreamLink(stream, peer);
}
