import { Alarm, type Clock } from '@nuskit/protocol';
import type { Sighting } from './sighting.ts';

export interface PresenceRules {
  arriveRssi: number;
  leaveRssi: number;
  leaveAfterMs: number;
}

export interface PresenceEvents {
  change(kind: 'arrived' | 'left', sighting: Sighting): void;
  /** A device has not been heard for half of its time. Called up to three times, since one scan can miss it. */
  quiet(): void;
}

const WARNINGS = 3;

interface Present {
  sighting: Sighting;
  warnings: number;
  readonly alarm: Alarm;
}

/** Turns sightings into arrivals and departures. Two thresholds keep a device at the edge from flickering. */
export class Presence {
  readonly #present = new Map<string, Present>();
  readonly #rules: PresenceRules;
  readonly #clock: Clock;
  readonly #events: PresenceEvents;

  constructor(rules: PresenceRules, clock: Clock, events: PresenceEvents) {
    this.#rules = rules;
    this.#clock = clock;
    this.#events = events;
  }

  has(address: string): boolean {
    return this.#present.has(address);
  }

  heard(sighting: Sighting): void {
    const { arriveRssi, leaveRssi, leaveAfterMs } = this.#rules;
    const known = this.#present.get(sighting.address);
    if ((sighting.rssi ?? Infinity) < (known ? leaveRssi : arriveRssi)) return;
    const device: Present = known ?? {
      sighting,
      warnings: 0,
      alarm: new Alarm(this.#clock, () => this.#ring(device)),
    };
    device.sighting = sighting;
    device.warnings = 0;
    device.alarm.set(leaveAfterMs / 2);
    this.#present.set(sighting.address, device);
    if (!known) this.#events.change('arrived', sighting);
  }

  stop(): void {
    for (const { alarm } of this.#present.values()) alarm.clear();
    this.#present.clear();
  }

  #ring(device: Present): void {
    if (device.warnings === WARNINGS) {
      this.#present.delete(device.sighting.address);
      this.#events.change('left', device.sighting);
    } else {
      device.warnings++;
      device.alarm.set(this.#rules.leaveAfterMs / 2 / WARNINGS);
      this.#events.quiet();
    }
  }
}
