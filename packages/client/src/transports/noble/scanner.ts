import { parseUuid } from '@nuskit/bluez';
import { Alarm, servicesOffered, systemClock } from '@nuskit/protocol';
import type { AdapterState, Noble, Peripheral, PeripheralAdvertisement } from '@stoprocent/noble';
import { Observable, share } from 'rxjs';
import type { Heard } from '../central.ts';
import { faultOfState } from './radio.ts';

/** What stands in for a signal that was not measured. */
const NOT_MEASURED = 127;
const RESTART_MS = 100;

/** A device, with every service that it has advertised. */
export interface NobleSighting extends Heard {
  readonly peripheral: Peripheral;
}

/** noble's id is the address in bare hex, or on macOS the identifier. This is the form that `parseTarget` gives. */
export function addressOf({ id }: Peripheral): string {
  return id.length === 12 ? id.toUpperCase().replace(/..(?!$)/g, '$&:') : id;
}

/** One scan, shared by all who listen. */
export class Scanner {
  readonly sightings: Observable<NobleSighting>;
  readonly #noble: Noble;
  readonly #earlier = new WeakMap<Peripheral, NobleSighting>();
  /** The devices whose name came in a scan response. */
  readonly #answered = new WeakSet<Peripheral>();
  #isWanted = false;
  #pauses = 0;

  constructor(noble: Noble) {
    this.#noble = noble;
    this.sightings = new Observable<NobleSighting>((subscriber) => {
      if (noble.state !== 'poweredOn') throw faultOfState(noble.state);
      const onDiscover = (peripheral: Peripheral): void => subscriber.next(this.#sightingOf(peripheral));
      const onState = (state: AdapterState): void => {
        if (state !== 'poweredOn') subscriber.error(faultOfState(state));
      };
      // The HCI bindings ignore a start while the last scan is still stopping.
      const restart = new Alarm(systemClock, () => this.#start());
      const onStop = (): void => restart.set(RESTART_MS);
      noble.on('discover', onDiscover).on('stateChange', onState).on('scanStop', onStop);
      this.#isWanted = true;
      this.#start();
      return () => {
        noble.off('discover', onDiscover).off('stateChange', onState).off('scanStop', onStop);
        restart.clear();
        this.#isWanted = false;
        if (noble.state === 'poweredOn') noble.stopScanning();
      };
    }).pipe(share());
  }

  /** The HCI bindings stop the scan to connect, and do not start it again. */
  async whileConnecting<Result>(connect: () => Promise<Result>): Promise<Result> {
    this.#pauses++;
    try {
      return await connect();
    } finally {
      this.#pauses--;
      this.#start();
    }
  }

  #start(): void {
    if (!this.#isWanted || this.#pauses > 0 || this.#noble.state !== 'poweredOn') return;
    // Given services, the Windows bindings drop each scan response, and the name with it.
    this.#noble.startScanning([], true);
  }

  /** On macOS and Windows each packet erases what the last one said, so the name and the services are kept here. */
  #sightingOf(peripheral: Peripheral): NobleSighting {
    const earlier = this.#earlier.get(peripheral);
    const { localName, serviceUuids, serviceData, manufacturerData } = peripheral.advertisement as {
      [Field in keyof PeripheralAdvertisement]?: PeripheralAdvertisement[Field] | null;
    };
    const uuids = [...(serviceUuids ?? []), ...(serviceData ?? []).map(({ uuid }) => uuid)];
    // A stranger's advertisement may be cut short anywhere.
    const whole = uuids.filter((uuid) => /^([0-9a-f]{4}|[0-9a-f]{8}|[0-9a-f]{32})$/i.test(uuid));
    const byCompany =
      manufacturerData && manufacturerData.length >= 2
        ? { [manufacturerData.readUInt16LE(0)]: manufacturerData.subarray(2) }
        : {};
    // For a packet with no name, macOS gives the name that it remembers, which may be an old one or the host's.
    // A full UUID leaves little room for a name, so beside one, the name in the scan response counts for more.
    const isMac = peripheral.id.length > 12;
    const isRemembered = isMac && this.#answered.has(peripheral) && serviceUuids?.some((uuid) => uuid.length === 32);
    if (localName?.length && !serviceUuids?.length) this.#answered.add(peripheral);
    const sighting = {
      peripheral,
      address: addressOf(peripheral),
      name: localName?.length && !isRemembered ? localName : (earlier?.name ?? null),
      signal: peripheral.rssi === NOT_MEASURED ? null : peripheral.rssi,
      services: servicesOffered([...new Set([...(earlier?.services ?? []), ...whole.map(parseUuid)])], byCompany),
    };
    this.#earlier.set(peripheral, sighting);
    return sighting;
  }
}
