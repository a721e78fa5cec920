import type { Link } from '../link/link.ts';
import { Alarm, type Clock } from '../primitives/clock.ts';
import { ACK_EVERY } from './ack-timer.ts';
import { ByteQueue } from '../primitives/byte-queue.ts';
import { CONTROL_MODULUS, distance, encodeControl, encodeData, type Numbering } from './packet.ts';
import type { PathEstimate } from './path-estimate.ts';
import { cutIntoPieces } from './pieces.ts';

/** Acknowledgements come in bursts, and the last of a burst may have the packet that the first lacks. */
const ACK_BURST_MS = 3;

interface Transmission {
  /** Counts every transmission of every packet. */
  readonly order: number;
  readonly at: number;
}

interface Outgoing {
  readonly index: number;
  readonly payload: Uint8Array;
  readonly deliveredBefore: number;
  readonly first: Transmission;
  latest: Transmission;
  /** The earliest copy that has not been given up. An acknowledgement does not say which copy arrived. */
  credited: Transmission;
  /** When the first copy was seen to have been overtaken, and when the latest copy was. */
  firstMissedAt?: number;
  missedAt?: number | undefined;
  acknowledged: boolean;
}

/** Whether a copy was sent while an earlier one could still arrive. */
function hasSpare({ credited, latest }: Outgoing): boolean {
  return credited !== latest;
}

export interface SenderOptions {
  readonly link: Link;
  readonly clock: Clock;
  readonly numbering: Numbering;
  /** The numbering's window, or the peer's if that is smaller. */
  readonly window: number;
  readonly path: PathEstimate;
  /** Acknowledgements are overdue: the peer should be asked for one. */
  readonly onSilence: () => void;
}

/** Cuts a stream of bytes into numbered packets, and sends each until it is acknowledged. Losses are found as in RFC 8985. */
export class Sender {
  readonly #options: SenderOptions;
  readonly #unsent = new ByteQueue();
  /** From the oldest unacknowledged packet to the newest. */
  readonly #window: Outgoing[] = [];
  readonly #lossAlarm: Alarm;
  readonly #silenceAlarm: Alarm;
  #nextIndex = 0;
  #delivered = 0;
  #transmissions = 0;
  #misses = 0;
  #silentSince = 0;
  /** The packet that was sent again when acks stopped, if nothing else has been acknowledged since. */
  #loneRepair: Transmission | undefined;
  /** The order of the latest transmission known to have arrived. */
  #newestArrival = 0;

  constructor(options: SenderOptions) {
    this.#options = options;
    this.#lossAlarm = new Alarm(options.clock, () => this.#sendMore());
    this.#silenceAlarm = new Alarm(options.clock, () => this.#breakSilence());
  }

  get unsentBytes(): number {
    return this.#unsent.length;
  }

  get isIdle(): boolean {
    return this.#window.length === 0;
  }

  get packetsDelivered(): number {
    return this.#delivered;
  }

  /** How long an acknowledgement may take now. */
  get timeout(): number {
    return this.#options.path.timeout(this.#nextIndex - this.#delivered, this.#misses);
  }

  write(...chunks: Uint8Array[]): void {
    for (const chunk of chunks) this.#unsent.push(chunk);
    this.#fillWindow();
  }

  /** `next` is the first packet that the peer lacks. Bit n of `held` stands for the packet n + 1 after it. */
  acknowledge(next: number, held: Uint8Array): void {
    const cleared = distance(this.#nextIndex - this.#window.length, next, CONTROL_MODULUS);
    if (cleared > this.#window.length) return;

    const arrived = this.#window.filter((packet, at) => {
      const bit = at - cleared - 1;
      return !packet.acknowledged && (at < cleared || (bit >= 0 && ((held[bit >> 3] ?? 0) >> (bit & 7)) & 1));
    });
    this.#window.splice(0, cleared);
    if (arrived.length > 0) {
      for (const packet of arrived) packet.acknowledged = true;
      this.#delivered += arrived.length;
      this.#measure(arrived);
      this.#silenceAlarm.clear();
    }
    if (arrived.length + cleared > 0) this.#sendMore();
  }

  /** Starts the wait for an acknowledgement afresh, unless it has already lasted `limitMs`. */
  excuseSilence(limitMs: number): void {
    if (this.#silenceAlarm.isSet && this.#options.clock.now() - this.#silentSince < limitMs) {
      this.#silenceAlarm.set(this.timeout);
    }
  }

  stop(): void {
    this.#lossAlarm.clear();
    this.#silenceAlarm.clear();
  }

  #measure(arrived: Outgoing[]): void {
    const { clock, path } = this.#options;
    const now = clock.now();
    path.holes.noteDelivered(arrived.length);
    let newest: Outgoing | undefined;
    for (const packet of arrived) {
      const { first, latest, firstMissedAt } = packet;
      const isTooSoonFor = ({ at }: Transmission): boolean => now - at < path.shortestRoundTrip * 0.75;
      if (isTooSoonFor(packet.credited)) packet.credited = first;
      if (packet.credited === first && (latest === first || isTooSoonFor(latest))) {
        if (firstMissedAt !== undefined) path.holes.noteLate(now - firstMissedAt);
      } else if (firstMissedAt !== undefined || packet.credited !== first) path.holes.noteLost();
      if (packet.credited.order > (newest?.credited.order ?? this.#newestArrival)) newest = packet;
    }
    const isInDoubt = this.#misses > 0 && arrived.every(hasSpare);
    this.#loneRepair = isInDoubt ? arrived[0]?.latest : undefined;
    if (!isInDoubt || this.isIdle) this.#misses = 0;
    if (!newest) return;
    this.#newestArrival = newest.credited.order;
    if (newest.latest !== newest.first) return;
    path.sample(now - newest.first.at, this.#delivered - newest.deliveredBefore);
    if (!path.holes.hasLost) path.notePace((now - this.#silentSince) / Math.max(2, arrived.length));
  }

  #sendMore(): void {
    const nextLossMs = this.#resendLost();
    if (nextLossMs < Infinity) this.#lossAlarm.set(nextLossMs);
    else this.#lossAlarm.clear();
    // A packet that is about to be sent again must not queue behind new ones.
    if (nextLossMs <= ACK_BURST_MS + 1) return;
    this.#fillWindow();
    if (this.#options.path.holes.losesOften) this.#sendSpares();
  }

  /** A packet is lost when a later one has arrived, and it has had time to follow. Gives the wait for the next. */
  #resendLost(): number {
    const { clock, path } = this.#options;
    const now = clock.now();
    const missing = this.#window.filter((packet) => this.#isMissing(packet));
    const allowance = missing.length > 0 ? path.reorderingAllowance + ACK_BURST_MS : 0;
    let soonest = Infinity;
    for (const packet of missing) {
      packet.firstMissedAt ??= now;
      const remaining = (packet.missedAt ??= now) + allowance - now;
      if (remaining < 1) packet.credited = this.#resend(packet);
      else soonest = Math.min(soonest, remaining);
    }
    return soonest;
  }

  /**
   * Silence may be loss, or a link that has slowed down, so only one packet is sent again. If that one is acknowledged
   * and the silence returns, the others are not waiting in a queue: they were lost. RFC 5682 reasons the same way.
   */
  #breakSilence(): void {
    const [oldest] = this.#window;
    if (!oldest) return;
    const sentBefore = this.#loneRepair?.order ?? 0;
    const lost = this.#window.filter((packet) => !packet.acknowledged && packet.latest.order < sentBefore);
    this.#loneRepair = undefined;
    for (const packet of lost) packet.credited = this.#resend(packet);
    if (lost.length === 0) {
      const wasOvertaken = oldest.missedAt !== undefined;
      const copy = this.#resend(oldest);
      if (wasOvertaken) oldest.credited = copy;
    }
    this.#options.onSilence();
    this.#misses++;
    this.#silenceAlarm.set(this.timeout);
  }

  /** When a lossy link would stand idle, a second copy of what is unacknowledged saves the wait to learn of a loss. */
  #sendSpares(): void {
    const underWay = this.#window.filter((packet) => this.#isUnderWay(packet));
    const missing = this.#window.filter((packet) => this.#isMissing(packet));
    let room = this.#options.path.pipe - underWay.length - underWay.filter(hasSpare).length;
    // The newest packet is the one whose loss would be noticed last.
    for (const packet of [...missing, ...underWay.reverse()]) if (!hasSpare(packet) && room-- > 0) this.#resend(packet);
  }

  #isMissing(packet: Outgoing): boolean {
    return !packet.acknowledged && !this.#isUnderWay(packet);
  }

  #isUnderWay(packet: Outgoing): boolean {
    return !packet.acknowledged && packet.latest.order > this.#newestArrival;
  }

  /** How many more packets the link should be given now. */
  #room(): number {
    const limit = this.#options.path.flightLimit(this.#window.length > this.#nextIndex - this.#delivered);
    return this.#window.reduce((room, packet) => room - Number(this.#isUnderWay(packet)), limit);
  }

  #fillWindow(): void {
    const { link, clock, numbering, window } = this.#options;
    const firstIndex = this.#nextIndex;
    for (let room = this.#room(); room > 0 && this.#unsent.length > 0 && this.#window.length < window; room--) {
      const first = this.#nextTransmission();
      const packet: Outgoing = {
        index: this.#nextIndex++,
        payload: this.#unsent.take(link.maxPacketSize - numbering.headerSize),
        deliveredBefore: this.#delivered,
        first,
        latest: first,
        credited: first,
        acknowledged: false,
      };
      this.#window.push(packet);
      this.#transmit(packet);
    }
    if (this.isIdle) return;
    if (!this.#silenceAlarm.isSet) this.#silentSince = clock.now();
    // Up to `ACK_EVERY` packets share one acknowledgement, so each of those puts it off.
    const putOff = this.#nextIndex > firstIndex && firstIndex - this.#delivered < ACK_EVERY;
    if (putOff || !this.#silenceAlarm.isSet) this.#silenceAlarm.set(this.timeout);
  }

  #nextTransmission(): Transmission {
    return { order: ++this.#transmissions, at: this.#options.clock.now() };
  }

  #resend(packet: Outgoing): Transmission {
    packet.latest = this.#nextTransmission();
    packet.missedAt = undefined;
    this.#transmit(packet);
    return packet.latest;
  }

  #transmit({ index, payload }: Outgoing): void {
    const { link, numbering } = this.#options;
    if (numbering.headerSize + payload.length <= link.maxPacketSize) {
      link.send(encodeData(numbering, index, payload));
      return;
    }
    // The link's limit shrank after this packet was cut, and its number cannot be shared out.
    for (const piece of cutIntoPieces(payload, link.maxPacketSize)) {
      link.send(encodeControl({ kind: 'fragment', sequence: index % CONTROL_MODULUS, piece }));
    }
  }
}
