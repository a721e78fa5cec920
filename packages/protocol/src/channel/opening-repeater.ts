import type { Link } from '../link/link.ts';
import { Alarm, type Clock } from '../primitives/clock.ts';
import { sendGreeting } from './greeting.ts';
import { encodeControl } from './packet.ts';
import { countPieces } from './pieces.ts';

const FIRST_PROBE_MS = 400;
/** An opening in one piece is as cheap as a probe. This is longer than its round trip at three packets a second. */
const ONE_PIECE_WAIT_MS = 800;
const SILENT_WAIT_MS = 1400;
/** For a device that does not answer probes, every third try is the opening itself. */
const PROBES_IN_A_ROW = 2;
/** Once the device has been heard. It ignores a repeat that comes within 200 ms of its answer. */
const REPEAT_MS = 300;
/** A busy device keeps a turn for a second. */
const BUSY_REPEAT_MS = 600;
const MAX_REPEAT_MS = 3000;

/**
 * Sends an opening, and again when a piece of it or of its answer was lost.
 *
 * Silence may only mean that the pieces still wait in the queue of a slow link, where copies would make things worse. So
 * one probe goes after them, for a session that does not exist. A device answers that with `reset`, and if the `reset`
 * comes back before any answer, something was lost.
 */
export class OpeningRepeater {
  readonly pieces: number;
  readonly #link: Link;
  readonly #clock: Clock;
  readonly #nonce: number;
  readonly #probeNonce: number;
  readonly #opening: Uint8Array;
  readonly #alarm: Alarm;
  #sentAt = 0;
  #attempts = 0;
  #probes = 0;
  /** The times of the first piece of an answer, and of the opening before it. */
  #answer: { sentAt: number; heardAt: number } | undefined;
  /** Known once the device has answered or said `busy`. */
  #repeatMs: number | undefined;

  constructor(link: Link, clock: Clock, nonce: number, opening: Uint8Array) {
    this.#link = link;
    this.#clock = clock;
    this.#nonce = nonce;
    this.#probeNonce = ~nonce >>> 0;
    this.#opening = opening;
    this.#alarm = new Alarm(clock, () => this.#breakSilence());
    this.pieces = countPieces(opening.length, link.maxPacketSize);
  }

  start(): void {
    this.#sentAt = this.#clock.now();
    this.#probes = 0;
    const firstWaitMs = this.pieces === 1 ? ONE_PIECE_WAIT_MS : FIRST_PROBE_MS;
    this.#alarm.set(this.#repeatMs === undefined ? firstWaitMs : Math.max(this.#repeatMs, BUSY_REPEAT_MS));
    sendGreeting(this.#link, 'open', this.#nonce, this.#opening, this.#attempts++);
  }

  stop(): void {
    this.#alarm.stop();
  }

  noteReset(nonce: number): void {
    if (nonce === this.#probeNonce && this.#probes > 0 && this.#repeatMs === undefined) this.start();
  }

  noteBusy(): void {
    const roundTrip = this.#clock.now() - this.#sentAt;
    this.#alarm.set(Math.max(0, Math.max(BUSY_REPEAT_MS, this.#learn()) - roundTrip));
  }

  /** Waits for the next piece, and gives the times that the first round trip is measured by. */
  noteAnswerPiece(): { sentAt: number; heardAt: number } {
    this.#alarm.set(this.#learn());
    return (this.#answer ??= { sentAt: this.#sentAt, heardAt: this.#clock.now() });
  }

  #learn(): number {
    const roundTrip = this.#clock.now() - this.#sentAt;
    return (this.#repeatMs ??= Math.min(Math.max(REPEAT_MS, 1.25 * roundTrip), MAX_REPEAT_MS));
  }

  #breakSilence(): void {
    if (this.#repeatMs !== undefined || this.pieces === 1 || this.#probes++ === PROBES_IN_A_ROW) return this.start();
    this.#alarm.set(SILENT_WAIT_MS);
    this.#link.send(encodeControl({ kind: 'probe', nonce: this.#probeNonce, next: 0, held: new Uint8Array(0) }));
  }
}
