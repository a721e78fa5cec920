import { BaseLink, seededRandom } from '@nuskit/protocol';

/** A 25 ms connection interval makes a 50 ms round trip. */
export const INTERVAL_MS = 25;
export const PACKETS_PER_INTERVAL = 6;

/**
 * One end of a modelled Bluetooth LE connection. Packets wait in a queue with no bound, as in BlueZ, and at each
 * connection event a fixed number leave. A lost packet has used its slot. A reordered one arrives an interval late.
 */
class RadioLink extends BaseLink {
  peer = 'the radio model';
  sent = 0;
  #queue = [];
  #isWaiting = false;

  constructor({ clock, mtu, loss = 0, reordering = 0 }, chance) {
    super();
    Object.assign(this, { clock, loss, reordering, chance, maxPacketSize: mtu - 3 });
  }

  transmit(packet) {
    this.sent++;
    this.#queue.push(packet);
    this.#awaitEvent();
  }

  release() {}

  #awaitEvent() {
    if (this.#isWaiting || this.#queue.length === 0) return;
    this.#isWaiting = true;
    this.clock.after(INTERVAL_MS - (this.clock.now() % INTERVAL_MS), () => {
      for (const packet of this.#queue.splice(0, PACKETS_PER_INTERVAL)) {
        if (this.chance() < this.loss) continue;
        const delay = this.chance() < this.reordering ? INTERVAL_MS + 1 : 0;
        this.clock.after(delay, () => this.other.deliver(packet));
      }
      this.#isWaiting = false;
      this.#awaitEvent();
    });
  }
}

export function createRadioLinks(conditions) {
  const chance = seededRandom(conditions.seed ?? 1);
  const [client, device] = [new RadioLink(conditions, chance), new RadioLink(conditions, chance)];
  client.other = device;
  device.other = client;
  return { client, device };
}

/** The share of what the link could have carried in `ms` that `bytes` are. */
export function goodput(bytes, ms, mtu) {
  return bytes / ((ms / INTERVAL_MS) * PACKETS_PER_INTERVAL * (mtu - 3));
}
