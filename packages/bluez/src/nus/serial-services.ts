import { invalidInput, NUS, NuskitError, type OptionKinds } from '@nuskit/protocol';
import type { GattCharacteristic, GattConnection, GattService } from '../gatt/client-types.ts';
import { parseUuid, shortUuid, type UuidLike } from '../identifiers/uuid.ts';

/** A service that carries a serial line. The central writes to `rx`, and the peripheral notifies on `tx`. */
export interface SerialService {
  readonly service: UuidLike;
  readonly rx: UuidLike;
  readonly tx: UuidLike;
}

/** The serial services that `connectNus` looks for, in this order. */
export const SERIAL_SERVICES: Readonly<Record<'nordic' | 'microchip' | 'hm10', SerialService>> = {
  nordic: NUS,
  microchip: {
    service: '49535343-fe7d-4ae5-8fa9-9fafd205e455',
    rx: '49535343-8841-43f4-a8d4-ecbe34729bb3',
    tx: '49535343-1e4d-4bd9-ba61-23c647249616',
  },
  hm10: { service: 'ffe0', rx: 'ffe1', tx: 'ffe1' },
};

/** Which one to use, on a device that lists its serial service more than once. */
export interface InstanceOptions {
  /** Counted from 1, in the order of `nuskit gatt tree`. Default: 1. */
  instance?: number;
  /** Told how many there are, if there are several. */
  onSeveral?: (count: number) => void;
}

export const INSTANCE_OPTIONS: OptionKinds<InstanceOptions> = { instance: 'number', onSeveral: 'callback' };

export type RxAndTx<Characteristic = GattCharacteristic> = Record<'rx' | 'tx', Characteristic>;

/** The first of `candidates` that is among a device's `services`, or nothing. */
function chooseSerialService(
  services: readonly GattService[],
  candidates: readonly SerialService[],
  { instance = 1, onSeveral }: InstanceOptions,
): { service: GattService; uuids: SerialService } | undefined {
  for (const uuids of candidates) {
    const all = services.filter(({ uuid }) => parseUuid(uuid) === parseUuid(uuids.service));
    if (all.length === 0) continue;
    const service = all[instance - 1];
    if (!service) {
      const [times, choices] = all.length === 1 ? ['once', '1'] : [`${all.length} times`, `1 to ${all.length}`];
      const message = `The device lists service ${shortUuid(uuids.service)} ${times}, so it has no instance ${instance}.`;
      throw invalidInput(message, `Give ${choices}.`);
    }
    if (all.length > 1) onSeveral?.(all.length);
    return { service, uuids };
  }
  return undefined;
}

/** Goes by what each of the two characteristics can do, since a micro:bit has them the other way round. */
export function chooseSerialLine<Characteristic extends { readonly uuid: string }>(
  characteristics: readonly Characteristic[],
  uuids: SerialService,
  flagsOf: (characteristic: Characteristic) => readonly string[],
): Partial<RxAndTx<Characteristic>> {
  const [rx, tx] = [uuids.rx, uuids.tx].map((wanted) =>
    characteristics.find(({ uuid }) => parseUuid(uuid) === parseUuid(wanted)),
  );
  const able = (flag: RegExp, ...choices: (Characteristic | undefined)[]): Characteristic | undefined =>
    choices.find((each) => each && flagsOf(each).some((name) => flag.test(name)));
  return { rx: rx && (able(/^write/, rx, tx) ?? rx), tx: tx && (able(/^(notify|indicate)$/, tx, rx) ?? tx) };
}

/** The line of the first of `candidates` that the device has. */
export function findSerialLine(
  { address, services }: GattConnection,
  candidates: readonly SerialService[],
  options: InstanceOptions,
): RxAndTx {
  const listing = `"nuskit gatt tree ${address}" lists what it has.`;
  const found = chooseSerialService(services, candidates, options);
  if (!found) {
    const sought = candidates.map(({ service }) => shortUuid(service)).join(', ');
    const hint = `Check that it is the right device, and that its program is running. ${listing}`;
    throw new NuskitError('service-not-found', `${address} has no serial service (${sought}).`, hint);
  }
  const { service, uuids } = found;
  const { rx, tx } = chooseSerialLine(service.characteristics, uuids, ({ flags }) => flags);
  if (rx && tx) return { rx, tx };
  const message = `${address} has no characteristic ${shortUuid(rx ? uuids.tx : uuids.rx)} in service ${shortUuid(service.uuid)}.`;
  throw new NuskitError('service-not-found', message, listing);
}
