import type { Link } from '../link/link.ts';
import { Alarm, type Clock } from '../primitives/clock.ts';
import { ACK_EVERY } from './ack-timer.ts';
import { ByteQueue } from '../primitives/byte-queue.ts';
import type { ChannelStats } from './channel.ts';
import { findOverflow, transmissionAfter, type Transmission } from './overflow.ts';
import { Pacer } from './pacer.ts';
import { CONTROL_MODULUS, distance, encodeControl, encodeData, type Numbering } from './packet.ts';
import type { PathEstimate } from './path-estimate.ts';
import { cutIntoPieces } from './pieces.ts';

/** Acknowledgements come in bursts, and the last of a burst may have the packet that the first lacks. */
const ACK_BURST_MS = 3;
/** The longest wait before a whole flight is taken for lost, once one packet of it has been sent again and acknowledged. */
const MAX_PATIENCE_MS = 3000;
/** From a burst to the news of its overflow, the link carries what it held. The rest is taken for this many packets. */
const WAITS_IN_PACKETS = 4;
/** A usual request or reply is shorter than this, and leaves whole at once. */
const SCOUT_FROM = { packets: 5, bytes: 1024 };
/** By then a packet has left even the slowest queue, so the scout finds room, and makes the queue no deeper. */
const SCOUT_AFTER_ROUND_TRIPS = 0.6;

/** How many packets had been acknowledged at some time. */
interface Progress {
  readonly delivered: number;
  readonly at: number;
}

interface Outgoing {
  readonly index: number;
  readonly payload: Uint8Array;
  /** The progress when the latest copy was sent. */
  before: Progress;
  copies: number;
  readonly first: Transmission;
  latest: Transmission;
  /** The earliest copy that has not been given up. An acknowledgement does not say which copy arrived. */
  credited: Transmission;
  /** When the first copy was seen to have been overtaken, and when the latest copy was. */
  firstMissedAt?: number;
  missedAt?: number | undefined;
  /** The link's queue is known to have dropped the first copy. */
  wasDropped?: true;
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
  readonly #waiting = new Set<{ readonly isOver: () => boolean; readonly resolve: () => void }>();
  #writtenBytes = 0;
  readonly #lossAlarm: Alarm;
  readonly #silenceAlarm: Alarm;
  readonly #scoutAlarm: Alarm;
  readonly #paceAlarm: Alarm;
  /** Only for a link whose queue has overflowed. */
  #pacer: Pacer | undefined;
  /** Whether a scout has followed the flight that ended the last idle time. */
  #hasScouted = false;
  #isStopped = false;
  #nextIndex = 0;
  #delivered = 0;
  #deliveredAt = 0;
  #lastTransmission: Transmission | undefined;
  #misses = 0;
  #silentSince = 0;
  #excusedAt = -Infinity;
  /** The packet that was sent again when acks stopped, if nothing else has been acknowledged since. */
  #loneRepair: { order: number; patienceMs: number } | undefined;
  /** The order of the latest transmission known to have arrived. */
  #newestArrival = 0;

  constructor(options: SenderOptions) {
    this.#options = options;
    this.#lossAlarm = new Alarm(options.clock, () => this.#sendMore());
    this.#silenceAlarm = new Alarm(options.clock, () => this.#breakSilence());
    this.#scoutAlarm = new Alarm(options.clock, () => this.#sendScout());
    this.#paceAlarm = new Alarm(options.clock, () => this.#sendMore());
  }

  get stats(): Omit<ChannelStats, 'packetsReceived' | 'duplicatesReceived'> {
    const packetsSent = this.#lastTransmission?.order ?? 0;
    return {
      roundTripMs: this.#options.path.roundTrip,
      packetsSent,
      packetsResent: packetsSent - this.#nextIndex,
      window: Math.min(this.#flightLimit, this.#options.window),
      pace: this.#pacer?.packetsPerSecond,
    };
  }

  get unsentBytes(): number {
    return this.#unsent.length;
  }

  get isIdle(): boolean {
    return this.#window.length === 0 && this.#unsent.length === 0;
  }

  get packetsDelivered(): number {
    return this.#delivered;
  }

  /** How long an acknowledgement may take now. */
  get timeout(): number {
    const timeout = this.#options.path.timeout(this.#nextIndex - this.#delivered, this.#misses);
    return Math.max(timeout, this.#loneRepair?.patienceMs ?? 0);
  }

  write(...chunks: Uint8Array[]): void {
    if (this.isIdle) {
      this.#deliveredAt = this.#options.clock.now();
      this.#hasScouted = false;
    }
    for (const chunk of chunks) {
      this.#unsent.push(chunk);
      this.#writtenBytes += chunk.length;
    }
    const { link, numbering, path } = this.#options;
    const room = this.#room();
    const packets = Math.ceil(this.#unsent.length / (link.maxPacketSize - numbering.headerSize));
    const isLong = packets > room || (packets >= SCOUT_FROM.packets && this.#unsent.length >= SCOUT_FROM.bytes);
    if (isLong && !this.#pacer && !this.#hasScouted) {
      this.#hasScouted = true;
      this.#scoutAlarm.set(SCOUT_AFTER_ROUND_TRIPS * path.shortestRoundTrip);
    }
    this.#fillWindow(this.#scoutAlarm.isSet ? Math.min(room, packets - 1) : room);
  }

  whenSent(): Promise<void> {
    const written = this.#writtenBytes;
    return this.#when(() => this.#writtenBytes - this.#unsent.length >= written);
  }

  async whenRunningLow(): Promise<void> {
    await this.whenSent();
    const sent = this.#nextIndex;
    return this.#when(() => sent - this.#delivered <= this.#options.path.lowFlight);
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
      this.#deliveredAt = this.#options.clock.now();
      this.#measure(arrived);
      this.#silenceAlarm.clear();
    }
    if (arrived.length + cleared > 0) this.#sendMore();
  }

  /** Starts the wait for an acknowledgement afresh, unless it has already lasted `limitMs`. */
  excuseSilence(limitMs: number): void {
    if (this.#silenceAlarm.isSet && this.#options.clock.now() - this.#silentSince < limitMs) {
      this.#excusedAt = this.#options.clock.now();
      this.#silenceAlarm.set(this.timeout);
    }
  }

  stop(): void {
    this.#isStopped = true;
    for (const alarm of [this.#lossAlarm, this.#silenceAlarm, this.#scoutAlarm, this.#paceAlarm]) alarm.stop();
    this.#endWaits();
  }

  #when(isOver: () => boolean): Promise<void> {
    if (this.#isStopped || isOver()) return Promise.resolve();
    return new Promise((resolve) => this.#waiting.add({ isOver, resolve }));
  }

  #endWaits(): void {
    for (const wait of this.#waiting) {
      if (!this.#isStopped && !wait.isOver()) continue;
      this.#waiting.delete(wait);
      wait.resolve();
    }
  }

  #measure(arrived: Outgoing[]): void {
    const { clock, path } = this.#options;
    const now = clock.now();
    path.holes.noteDelivered(arrived.length);
    let newest: Outgoing | undefined;
    for (const packet of arrived) {
      const { first, latest, firstMissedAt } = packet;
      const isTooSoonFor = ({ at }: Transmission): boolean =>
        !packet.wasDropped && now - at < path.shortestRoundTrip * 0.75;
      if (isTooSoonFor(packet.credited)) packet.credited = first;
      if (packet.credited === first && (latest === first || isTooSoonFor(latest))) {
        if (firstMissedAt !== undefined) path.holes.noteLate(now - firstMissedAt);
      } else if (firstMissedAt !== undefined || packet.credited !== first) path.holes.noteLost();
      if (packet.credited.order > (newest?.credited.order ?? this.#newestArrival)) newest = packet;
    }
    const isInDoubt = this.#misses > 0 && arrived.every(hasSpare);
    const repaired = isInDoubt && !this.isIdle ? arrived[0] : undefined;
    // If it was the earlier copy that arrived, the link has become that slow, and the next ack needs as long.
    this.#loneRepair = repaired && {
      order: repaired.latest.order,
      patienceMs: Math.min(now - repaired.credited.at, MAX_PATIENCE_MS),
    };
    if (!isInDoubt || this.isIdle) this.#misses = 0;
    if (!newest) return;
    this.#newestArrival = newest.credited.order;
    if (hasSpare(newest)) return;
    const [roundTripMs, delivered] = [now - newest.latest.at, this.#delivered - newest.before.delivered];
    this.#pacer?.noteDelivery({
      packets: arrived.length,
      sentAt: newest.latest.at,
      queuedMs: roundTripMs - path.shortestRoundTrip,
      packetMs: (now - newest.before.at) / delivered,
    });
    // After an overflow, whole flights are second copies, and the first ones are known not to have left.
    if (newest.latest !== newest.first && !this.#pacer) return;
    // An ack that waited behind the peer's data, or was dropped by its queue, says nothing of the next round trip.
    if (this.#excusedAt > newest.latest.at + path.timeout(arrived.length)) return;
    path.sample(roundTripMs, delivered);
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
    const remainingMs = (packet: Outgoing): number => (packet.missedAt ??= now) + allowance - now;
    if (missing.length > 0 && !this.#pacer) {
      // A link that has never reordered a packet has not kept the whole end of a burst back either.
      if (path.holes.latenessMs === 0) this.#checkForOverflow(missing, false);
      this.#checkForOverflow(
        missing.filter((packet) => remainingMs(packet) < 1),
        true,
      );
    }
    let soonest = Infinity;
    for (const packet of missing) {
      packet.firstMissedAt ??= now;
      const remaining = remainingMs(packet);
      if (remaining >= 1) soonest = Math.min(soonest, remaining);
      else {
        this.#pacer?.noteLoss(packet.latest.at, now);
        if (this.#mayTransmit()) packet.credited = this.#resend(packet);
      }
    }
    return soonest;
  }

  /** Starts pacing if the link's queue has dropped these packets, which are then due to be sent again. */
  #checkForOverflow(missing: Outgoing[], isLost: boolean): void {
    if (this.#pacer) return;
    const { clock, path } = this.#options;
    const dropped = findOverflow(
      missing.map(({ latest }) => latest),
      { isLost, losesOften: path.holes.losesOften },
    );
    if (!dropped) return;
    const [now, held] = [clock.now(), dropped.position];
    // A round trip takes at least two packets' time. Too quick a start costs less time than too slow a one.
    const packetMs = Math.min((now - dropped.burst.at) / (held + WAITS_IN_PACKETS), path.shortestRoundTrip / 2);
    this.#pacer = new Pacer({ held, packetMs, now });
    for (const packet of missing) {
      if (packet.latest.burst !== dropped.burst) continue;
      packet.wasDropped = true;
      packet.missedAt = -Infinity;
    }
  }

  /** Whether a packet may leave now. If the pace forbids it, the sender is woken when it may. */
  #mayTransmit(): boolean {
    // The channel may have closed inside the link's `send`, in the middle of a flight.
    if (this.#isStopped) return false;
    const waitMs = this.#pacer?.waitMs(this.#options.clock.now()) ?? 0;
    if (waitMs > 0 && !this.#paceAlarm.isSet) this.#paceAlarm.set(waitMs);
    return waitMs === 0;
  }

  /**
   * If a queue dropped the end of a flight, no later packet would show the hole until the long wait for an ack was over.
   * So one packet is kept back to follow the flight. It does the job of RFC 8985's tail loss probe, and is no extra copy.
   */
  #sendScout(): void {
    const { clock, path } = this.#options;
    const hasPaused = clock.now() - (this.#lastTransmission?.at ?? 0) >= path.shortestRoundTrip / 4;
    this.#fillWindow(Math.max(this.#room(), Number(hasPaused)));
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
    this.#checkForOverflow(lost, true);
    for (const packet of lost) {
      if (this.#mayTransmit()) packet.credited = this.#resend(packet);
      else {
        // The packet counts as overtaken and overdue, so it is sent again as soon as the pace allows.
        this.#newestArrival = Math.max(this.#newestArrival, packet.latest.order);
        packet.missedAt = -Infinity;
      }
    }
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
    for (const packet of [...missing, ...underWay.reverse()]) {
      if (!hasSpare(packet) && room-- > 0 && this.#mayTransmit()) this.#resend(packet);
    }
  }

  #isMissing(packet: Outgoing): boolean {
    return !packet.acknowledged && !this.#isUnderWay(packet);
  }

  #isUnderWay(packet: Outgoing): boolean {
    return !packet.acknowledged && packet.latest.order > this.#newestArrival;
  }

  get #flightLimit(): number {
    return this.#options.path.flightLimit(this.#window.length > this.#nextIndex - this.#delivered);
  }

  /** How many more packets the link should be given now. */
  #room(): number {
    return this.#window.reduce((room, packet) => room - Number(this.#isUnderWay(packet)), this.#flightLimit);
  }

  #fillWindow(room = this.#room()): void {
    const { link, clock, numbering, window } = this.#options;
    const firstIndex = this.#nextIndex;
    while (room-- > 0 && this.#unsent.length > 0 && this.#window.length < window && this.#mayTransmit()) {
      const first = this.#nextTransmission();
      const packet: Outgoing = {
        index: this.#nextIndex++,
        payload: this.#unsent.take(link.maxPacketSize - numbering.headerSize),
        before: this.#progress,
        copies: 0,
        first,
        latest: first,
        credited: first,
        acknowledged: false,
      };
      this.#window.push(packet);
      this.#transmit(packet);
    }
    this.#endWaits();
    if (this.#window.length === 0) return;
    if (!this.#silenceAlarm.isSet) this.#silentSince = clock.now();
    // Up to `ACK_EVERY` packets share one acknowledgement, so each of those puts it off.
    const putOff = this.#nextIndex > firstIndex && firstIndex - this.#delivered < ACK_EVERY;
    if (putOff || !this.#silenceAlarm.isSet) this.#silenceAlarm.set(this.timeout);
  }

  #nextTransmission(): Transmission {
    return (this.#lastTransmission = transmissionAfter(this.#lastTransmission, this.#options.clock.now()));
  }

  get #progress(): Progress {
    return { delivered: this.#delivered, at: this.#deliveredAt };
  }

  #resend(packet: Outgoing): Transmission {
    packet.latest = this.#nextTransmission();
    packet.missedAt = undefined;
    packet.before = this.#progress;
    this.#transmit(packet);
    return packet.latest;
  }

  #transmit(packet: Outgoing): void {
    const { link, numbering } = this.#options;
    const { index, payload } = packet;
    const attempt = packet.copies++;
    this.#pacer?.noteSent(packet.latest.at);
    if (numbering.headerSize + payload.length <= link.maxPacketSize) {
      link.send(encodeData(numbering, index, payload));
      return;
    }
    // The link's limit shrank after this packet was cut, and its number cannot be shared out.
    for (const piece of cutIntoPieces(payload, link.maxPacketSize, attempt)) {
      link.send(encodeControl({ kind: 'fragment', sequence: index % CONTROL_MODULUS, piece }));
    }
  }
}
