import { linkLost, type NuskitError } from '../primitives/errors.ts';
import { readOptions, type Kind, type OptionKinds } from '../primitives/options.ts';
import { systemClock, type Clock } from '../primitives/clock.ts';
import { BaseLink, MAX_PACKET_SIZE, type Link } from './link.ts';
import { seededRandom } from '../primitives/seeded-random.ts';

/** How bad a simulated link is. By default it is perfect. */
export interface MemoryLinkOptions {
  /** The ATT MTU to imitate: no packet is longer than `mtu - 3`. Default: 247. */
  mtu?: number;
  /** The share of packets that never arrive, from 0 to 1. */
  loss?: number;
  /** The share of packets that arrive twice. */
  duplication?: number;
  /** The time that a packet takes, in milliseconds. */
  delayMs?: number;
  /** Each packet takes up to this much longer, which reorders them. */
  jitterMs?: number;
  /** How many packets leave each end in a second. The rest wait in a queue. */
  packetsPerSecond?: number;
  /**
   * With `packetsPerSecond`, how many packets each end's queue holds, counting the one that is leaving. It drops the
   * rest, as the stacks of phones and microcontrollers do. Default: no bound, as in BlueZ.
   */
  queueLimit?: number;
  /** The same seed gives the same faults. Default: 1. */
  seed?: number;
  clock?: Clock;
  /** Sees each packet as it is sent, like a sniffer. */
  onPacket?: (packet: Uint8Array, from: 'client' | 'device') => void;
}

/** What happened to the packets, in both directions together. */
export interface MemoryLinkStats {
  sent: number;
  /** By chance, or to a full queue. */
  lost: number;
  duplicated: number;
  reordered: number;
}

/** Both ends of a simulated link, and the controls of what lies between them. */
export interface MemoryLinkPair {
  readonly client: Link;
  readonly device: Link;
  readonly stats: Readonly<MemoryLinkStats>;
  /** Changes the conditions from now on. */
  change(conditions: Omit<MemoryLinkOptions, 'seed' | 'clock' | 'onPacket'>): void;
  /** Breaks the link, as walking out of range does. */
  cut(): void;
}

interface Wire {
  readonly options: MemoryLinkOptions;
  readonly clock: Clock;
  readonly chance: () => number;
  readonly stats: MemoryLinkStats;
  /** Cancels each packet that is on its way. */
  readonly inTransit: Set<() => void>;
}

class MemoryLink extends BaseLink {
  readonly peer: string;
  other: MemoryLink = this;
  readonly #wire: Wire;
  readonly #side: 'client' | 'device';
  #newestArrival = 0;
  /** When each packet in the queue will have left. */
  readonly #departures: number[] = [];

  constructor(wire: Wire, side: 'client' | 'device') {
    super();
    this.#wire = wire;
    this.#side = side;
    this.peer = side === 'client' ? 'the in-memory device' : 'the in-memory client';
  }

  get maxPacketSize(): number {
    return Math.min((this.#wire.options.mtu ?? 247) - 3, MAX_PACKET_SIZE);
  }

  get maxReceiveSize(): number {
    return this.maxPacketSize;
  }

  cut(fault: NuskitError): void {
    this.end(fault);
  }

  protected transmit(packet: Uint8Array): void {
    const { options, clock, chance, stats } = this.#wire;
    const order = ++stats.sent;
    options.onPacket?.(packet, this.#side);
    if (!this.isOpen) return;
    const now = clock.now();
    while ((this.#departures[0] ?? Infinity) <= now) this.#departures.shift();
    if (this.#departures.length >= (options.queueLimit ?? Infinity)) {
      stats.lost++;
      return;
    }
    this.#departures.push((this.#departures.at(-1) ?? now) + 1000 / (options.packetsPerSecond ?? Infinity));
    if (chance() < (options.loss ?? 0)) {
      stats.lost++;
      return;
    }
    this.#carry(packet, () => {
      if (order < this.#newestArrival) stats.reordered++;
      else this.#newestArrival = order;
    });
    if (chance() < (options.duplication ?? 0)) {
      stats.duplicated++;
      this.#carry(packet);
    }
  }

  protected release(): void {
    for (const cancel of this.#wire.inTransit) cancel();
    this.#wire.inTransit.clear();
    // Deferred, so that `cut` reaches both ends with its fault first.
    queueMicrotask(() => this.other.end());
  }

  #carry(packet: Uint8Array, onArrival?: () => void): void {
    const { options, clock, chance, inTransit } = this.#wire;
    const copy = new Uint8Array(packet);
    const queueMs = Math.max(0, (this.#departures.at(-1) ?? 0) - clock.now());
    const cancel = clock.after(queueMs + (options.delayMs ?? 0) + chance() * (options.jitterMs ?? 0), () => {
      inTransit.delete(cancel);
      onArrival?.();
      this.other.deliver(copy);
    });
    inTransit.add(cancel);
  }
}

const CHANCE: Kind = [
  'a chance from 0 to 1',
  (value) => (Number(value) >= 0 && Number(value) <= 1 ? Number(value) : undefined),
];

const OPTIONS: OptionKinds<MemoryLinkOptions> = {
  mtu: 'number',
  loss: CHANCE,
  duplication: CHANCE,
  delayMs: 'milliseconds',
  jitterMs: 'milliseconds',
  packetsPerSecond: ['a number above 0', (value) => (Number(value) > 0 ? Number(value) : undefined)],
  queueLimit: ['a number from 1 up', (value) => (Number(value) >= 1 ? Number(value) : undefined)],
  seed: 'number',
  clock: 'object',
  onPacket: 'callback',
};

/** Two ends of a simulated link, which can lose, repeat, delay and reorder packets. */
export function createMemoryLinks(options: MemoryLinkOptions = {}): MemoryLinkPair {
  options = readOptions('createMemoryLinks', options, OPTIONS);
  const wire: Wire = {
    options: { ...options },
    clock: options.clock ?? systemClock,
    chance: seededRandom(options.seed ?? 1),
    stats: { sent: 0, lost: 0, duplicated: 0, reordered: 0 },
    inTransit: new Set(),
  };
  const client = new MemoryLink(wire, 'client');
  const device = new MemoryLink(wire, 'device');
  client.other = device;
  device.other = client;
  return {
    client,
    device,
    stats: wire.stats,
    change: (conditions) => void Object.assign(wire.options, conditions),
    cut() {
      for (const end of [client, device]) end.cut(linkLost('The simulated link was cut.'));
    },
  };
}
