import { Duplex } from 'node:stream';
import { linkLost, NuskitError } from '@nuskit/protocol';
import type { PeerStream } from './peer-stream.ts';

/** What carries a stream's bytes. */
export interface Carrier {
  /** The most that one `send` takes now. */
  chunkSize(): number;
  /** Resolves when it can take more. */
  send(chunk: Uint8Array): Promise<void>;
  /** Holds the peer back, where the carrier can. */
  setPaused?(isPaused: boolean): void;
  /** Lets what was sent arrive, before a disconnect. */
  flush?(): Promise<void>;
  /** Never rejects, and may be called again. */
  disconnect(): Promise<void>;
}

/** Nothing can hold back a BLE peer, so what the reader has not taken piles up. */
const MAX_UNREAD_BYTES = 4 * 1024 * 1024;

/** A Duplex over a carrier that moves small chunks, and has no half-closed state. */
export class ChunkedStream extends Duplex implements PeerStream {
  readonly peer: string;
  readonly #carrier: Carrier;
  #hasEnded = false;

  constructor(peer: string, carrier: Carrier) {
    super({ allowHalfOpen: false });
    this.peer = peer;
    this.#carrier = carrier;
  }

  receive(bytes: Uint8Array): void {
    if (this.#hasEnded || this.destroyed) return;
    if (this.readableLength > MAX_UNREAD_BYTES) {
      const message = `${this.peer} sent more than ${MAX_UNREAD_BYTES} bytes that were not read.`;
      this.destroy(new NuskitError('link-lost', message, 'Read from the stream as data arrives.'));
    } else if (!this.push(bytes)) {
      this.#carrier.setPaused?.(true);
    }
  }

  /** The connection is over. What was received can still be read. */
  finish(fault?: Error): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    if (fault) {
      this.destroy(fault);
      return;
    }
    void this.#carrier.disconnect();
    this.push(null);
    // Lets `end` and `close` come even if nobody reads, as a socket does.
    this.read(0);
  }

  override _read(): void {
    this.#carrier.setPaused?.(false);
  }

  override _write(bytes: Buffer, _encoding: string, done: (error?: Error) => void): void {
    this.#send(bytes).then(() => done(), done);
  }

  override _final(done: (error?: Error) => void): void {
    this.#hangUp().then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    void this.#carrier.disconnect().then(() => done(error));
  }

  async #send(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length;) {
      if (this.#hasEnded || this.destroyed) throw linkLost(`${this.peer} disconnected before it took everything.`);
      const chunk = bytes.subarray(at, at + this.#carrier.chunkSize());
      await this.#carrier.send(chunk);
      at += chunk.length;
    }
  }

  async #hangUp(): Promise<void> {
    if (!this.#hasEnded) await this.#carrier.flush?.();
    await this.#carrier.disconnect();
    this.finish();
  }
}
