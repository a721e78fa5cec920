import { protocolError } from '../primitives/errors.ts';
import { ByteQueue } from '../primitives/byte-queue.ts';

/** 64 KiB, and the tag that encryption adds. */
export const MAX_CHANNEL_MESSAGE_SIZE = 65_536 + 16;

/** LEB128: seven bits a byte, lowest first. */
export function encodeLength(length: number): Uint8Array {
  const bytes: number[] = [];
  for (; length >= 0x80; length >>= 7) bytes.push((length & 0x7f) | 0x80);
  return Uint8Array.of(...bytes, length);
}

/** Finds the messages in a stream of bytes, where each follows its length. */
export class MessageReader {
  readonly #bytes = new ByteQueue();
  #length = 0;
  #lengthBytes = 0;
  #inBody = false;

  get isMidMessage(): boolean {
    return this.#lengthBytes > 0;
  }

  /** Gives the messages that `chunk` completes. Throws as soon as a length is over the limit. */
  read(chunk: Uint8Array): Uint8Array[] {
    this.#bytes.push(chunk);
    const messages: Uint8Array[] = [];
    while (this.#bytes.length >= (this.#inBody ? this.#length : 1)) {
      if (this.#inBody) {
        messages.push(this.#bytes.take(this.#length));
        this.#length = this.#lengthBytes = 0;
        this.#inBody = false;
      } else {
        this.#readLengthByte(this.#bytes.take(1)[0] ?? 0);
      }
    }
    return messages;
  }

  #readLengthByte(byte: number): void {
    this.#length |= (byte & 0x7f) << (7 * this.#lengthBytes++);
    this.#inBody = byte < 0x80;
    if (this.#length > MAX_CHANNEL_MESSAGE_SIZE || (!this.#inBody && this.#lengthBytes === 3)) {
      throw protocolError('The peer announced a message over the limit of 64 KiB.');
    }
  }
}
