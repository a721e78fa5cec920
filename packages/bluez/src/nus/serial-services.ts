import { NUS, NuskitError } from '@nuskit/protocol';
import type { GattCharacteristic, GattConnection } from '../gatt/client-types.ts';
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

export interface SerialLine {
  rx: GattCharacteristic;
  tx: GattCharacteristic;
}

/** The first of `candidates` that the device has. */
export function findSerialLine(connection: GattConnection, candidates: readonly SerialService[]): SerialLine {
  const found = candidates.find(({ service }) => connection.services.some(({ uuid }) => uuid === parseUuid(service)));
  if (!found) {
    const sought = candidates.map(({ service }) => shortUuid(service)).join(', ');
    const hint = `Check that it is the right device, and that its program is running. "nuskit gatt tree ${connection.address}" lists what it has.`;
    throw new NuskitError('service-not-found', `${connection.address} has no serial service (${sought}).`, hint);
  }
  return {
    rx: connection.characteristic(found.rx, found.service),
    tx: connection.characteristic(found.tx, found.service),
  };
}
