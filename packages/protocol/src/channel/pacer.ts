/** The share by which each delivered packet quickens the pace: at most this, which is also how the pace starts, */
const MAX_SPEEDUP = 0.07;
/** and after an overflow, this much more with each packet. */
const SPEEDUP_STEP = { whileQueueing: 0.0003, otherwise: 0.0015 };
/** One sample is coarse, and a late or lost ack only ever makes the link look slower. So the best of these counts. */
const SAMPLES = 5;
/** While packets queue, the pace gets no further than this ahead of the link's. */
const MAX_LEAD = 1.1;
const MIN_PACKET_MS = 0.1;

/** What an acknowledgement shows of the link. */
export interface Delivery {
  /** How many packets it acknowledged. */
  readonly packets: number;
  /** When the newest of those was sent, and how much longer than the shortest round trip it took. */
  readonly sentAt: number;
  readonly queuedMs: number;
  /** The time between deliveries while that packet was under way. */
  readonly packetMs: number;
}

/**
 * Spaces packets out, for a link whose queue holds a few and drops the rest. A window as small as that queue would not
 * do: a receiver acknowledges once in ten packets, so the link would stand idle until its timer ran out.
 *
 * The pace quickens until the queue overflows again, and then falls to the rate at which the link delivered.
 */
export class Pacer {
  readonly #burst: number;
  #packetMs: number;
  #speedup = MAX_SPEEDUP;
  /** When the link will have sent all that it was given, if it keeps the pace. */
  #drainedAt = 0;
  #slowedAt: number;
  #hasHeldBack = false;
  /** Newest last. */
  readonly #recent: Delivery[] = [];

  /** `held` is how many packets of a burst the queue took. */
  constructor({ held, packetMs, now }: { held: number; packetMs: number; now: number }) {
    this.#burst = Math.ceil(held / 2);
    this.#packetMs = Math.max(packetMs, MIN_PACKET_MS);
    this.#slowedAt = now;
  }

  get packetsPerSecond(): number {
    return 1000 / this.#packetMs;
  }

  /** How long a packet that is ready must wait. Timers are no finer than a millisecond, so less than that is no wait. */
  waitMs(now: number): number {
    const waitMs = this.#drainedAt - (this.#burst - 1) * this.#packetMs - now;
    if (waitMs < 1) return 0;
    this.#hasHeldBack = true;
    return waitMs;
  }

  noteSent(now: number): void {
    this.#drainedAt = Math.max(this.#drainedAt, now) + this.#packetMs;
  }

  noteDelivery(delivery: Delivery): void {
    if (this.#recent.push(delivery) > SAMPLES) this.#recent.shift();
    // A pace that held nothing back has not been tried.
    if (!this.#hasHeldBack) return;
    this.#hasHeldBack = false;
    if (delivery.sentAt < this.#slowedAt) return;
    const isQueueing = delivery.queuedMs >= this.#packetMs / 2;
    const step = isQueueing ? SPEEDUP_STEP.whileQueueing : SPEEDUP_STEP.otherwise;
    this.#speedup = Math.min(this.#speedup + step * delivery.packets, MAX_SPEEDUP);
    const leastMs = isQueueing ? Math.min(delivery.packetMs / MAX_LEAD, this.#packetMs) : MIN_PACKET_MS;
    this.#packetMs = Math.max(this.#packetMs * (1 - this.#speedup) ** delivery.packets, leastMs);
  }

  /** A packet that was sent at `sentAt` is lost. If the packets around it did not queue, the cause was the radio. */
  noteLoss(sentAt: number, now: number): void {
    const queuedMs = this.#recent.at(-1)?.queuedMs ?? 0;
    if (sentAt < this.#slowedAt || queuedMs < this.#packetMs) return;
    const linkMs = Math.min(...this.#recent.map(({ packetMs }) => packetMs));
    // A pause of the sender's own also lengthens the time between deliveries, so the pace falls only so far at once.
    this.#packetMs = Math.min(Math.max(linkMs, this.#packetMs), 3 * this.#packetMs);
    // At the link's own pace the queue would stay full, and drop every ack and second copy that joins it.
    this.#drainedAt = Math.max(this.#drainedAt, now) + Math.min(queuedMs / 2, this.#burst * this.#packetMs);
    this.#speedup = 0;
    this.#slowedAt = now;
  }
}
