import { concat } from '../primitives/bytes.ts';
import { MAX_PACKET_SIZE } from './link.ts';

/** The top bits of a frame's first byte. No UTF-8 text has them, so an agent can tell a client from a person. */
const FRAME_MARK = 0xf8;
const HEADER_SIZE = 2;
const MAX_NOISE_BYTES = 64 * 1024;

export function encodeFrame(packet: Uint8Array): Uint8Array {
  return concat(Uint8Array.of(FRAME_MARK | (packet.length >> 8), packet.length & 0xff), packet);
}

/** Where the frame that starts at `at` ends, which may be beyond `bytes`. Nothing if no frame can start there. */
function endOfFrame(bytes: Uint8Array, at: number): number | undefined {
  const size = (((bytes[at] ?? 0) ^ FRAME_MARK) << 8) | (bytes[at + 1] ?? 0);
  return size <= MAX_PACKET_SIZE ? at + HEADER_SIZE + size : undefined;
}

/**
 * Whether a whole frame starts at `at` whose packet is a piece of a greeting, as a channel's first packet is: `f8` or
 * `f9`, a nonce, an offset, a total, and bytes that fit in that total.
 */
function isGreetingAt(bytes: Uint8Array, at: number): boolean {
  const end = endOfFrame(bytes, at) ?? Infinity;
  if (end > bytes.length) return false;
  const packet = bytes.subarray(at + HEADER_SIZE, end);
  const [kind, , , , , offset = 0, total = 0] = packet;
  return (kind === 0xf8 || kind === 0xf9) && packet.length > 7 && offset + packet.length - 7 <= total;
}

/** Finds the packets in a stream of frames, after whatever a device prints as it starts. */
export class FrameReader {
  #pending: Uint8Array = new Uint8Array(0);
  #noiseBytes = 0;
  #hasPackets = false;
  /**
   * `text`: at most text has come, and no text looks like a frame. `garbled`: other bytes have come, as from a boot ROM
   * at another baud rate, so what looks like a frame may be none. `framed`: the frames are believed.
   */
  #state: 'text' | 'garbled' | 'framed' | 'failed' = 'text';

  get hasFailed(): boolean {
    return this.#state === 'failed';
  }

  get hasOnlyNoise(): boolean {
    return this.#noiseBytes > 0 && !this.#hasPackets;
  }

  /** Gives the packets that `chunk` completes. */
  read(chunk: Uint8Array): Uint8Array[] {
    const bytes = concat(this.#pending, chunk);
    const packets: Uint8Array[] = [];
    let at = 0;
    while (at < bytes.length && !this.hasFailed) {
      const end = endOfFrame(bytes, at);
      if (end === undefined || this.#hidesGreeting(bytes, at, end)) {
        this.#skip(bytes[at++] ?? 0);
        continue;
      }
      if (end > bytes.length || this.#mayCutGreeting(bytes, at, end)) break;
      if (this.#state === 'text' || isGreetingAt(bytes, at)) this.#state = 'framed';
      this.#hasPackets = true;
      packets.push(bytes.slice(at + HEADER_SIZE, end));
      at = end;
    }
    this.#pending = bytes.slice(at);
    return packets;
  }

  /** Noise that looks like a header must not swallow the first real packets. */
  #hidesGreeting(bytes: Uint8Array, start: number, end: number): boolean {
    if (this.#state === 'framed' || this.#noiseBytes === 0 || isGreetingAt(bytes, start)) return false;
    const limit = Math.min(this.#state === 'garbled' ? end + MAX_PACKET_SIZE : end, bytes.length);
    for (let at = start + 1; at < limit; at++) if (isGreetingAt(bytes, at)) return true;
    return false;
  }

  /** Whether a greeting may have begun inside this doubtful frame, and has yet to end. */
  #mayCutGreeting(bytes: Uint8Array, start: number, end: number): boolean {
    if (this.#state !== 'garbled' || isGreetingAt(bytes, start)) return false;
    for (let at = start + 1; at < end; at++) {
      if (bytes[at] === FRAME_MARK && (endOfFrame(bytes, at) ?? 0) > bytes.length) return true;
    }
    return false;
  }

  #skip(byte: number): void {
    const wasFramed = this.#state === 'framed';
    if ((wasFramed && this.#noiseBytes === 0) || ++this.#noiseBytes > MAX_NOISE_BYTES) this.#state = 'failed';
    // After noise, the frames so far may have been noise too.
    else if (wasFramed || byte === 0 || byte >= 0x80) this.#state = 'garbled';
  }
}
