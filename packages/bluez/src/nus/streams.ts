import { abortable, hasCode, NUS, readOptions, toNuskitError } from '@nuskit/protocol';
import { Subject } from 'rxjs';
import { sessionOf, type AbortOptions, type Adapter } from '../adapter/adapter.ts';
import { ignore } from '../adapter/faults.ts';
import type { ConnectOptions } from '../gatt/client-types.ts';
import { CONNECT_OPTIONS, connectAndPrepare } from '../gatt/connect.ts';
import { DEFAULT_MTU, maxNotificationSize, maxWriteSize } from '../gatt/definitions.ts';
import { parseUuid } from '../identifiers/uuid.ts';
import { ChunkedStream } from '../streams/chunked-stream.ts';
import type { PeerStream, StreamServer } from '../streams/peer-stream.ts';
import { serveSerial, type ConnectedCentral, type CentralHandler } from './serial-server.ts';
import {
  findSerialLine,
  INSTANCE_OPTIONS,
  SERIAL_SERVICES,
  type InstanceOptions,
  type SerialService,
} from './serial-services.ts';

/** Which serial service `connectNus` looks for. */
export interface ConnectNusOptions extends ConnectOptions, InstanceOptions {
  /** Default: whichever of `SERIAL_SERVICES` the device has. */
  uuids?: SerialService;
  /** `false` is faster, but then nothing holds the writer back, and BlueZ 5.66 may reorder. Default: true, where allowed. */
  withResponse?: boolean;
}

/** Which serial service `serveNus` offers. */
export interface ServeNusOptions extends AbortOptions {
  /** Default: Nordic's. */
  uuids?: SerialService;
}

/** Connects to a serial peripheral, as a stream of bytes with no framing. */
export async function connectNus(
  adapter: Adapter,
  address: string,
  options: ConnectNusOptions = {},
): Promise<PeerStream> {
  options = readOptions('connectNus', options, {
    ...CONNECT_OPTIONS,
    ...INSTANCE_OPTIONS,
    uuids: 'object',
    withResponse: 'flag',
  });
  const { uuids, withResponse } = options;
  if (uuids) [uuids.service, uuids.rx, uuids.tx].forEach(parseUuid);
  return connectAndPrepare(adapter, address, options, async (connection, signal) => {
    const { rx, tx } = findSerialLine(connection, uuids ? [uuids] : Object.values(SERIAL_SERVICES), options);
    const stream = new ChunkedStream(connection.address, {
      chunkSize: () => maxWriteSize(connection.mtu ?? DEFAULT_MTU),
      send: (chunk) => rx.write(chunk, { withResponse }),
      disconnect: connection.close,
    });
    let isHandedOver = false;
    const ready = new Promise<void>((onReady, reject) => {
      tx.watch({ onReady }).subscribe({
        next: (bytes) => stream.receive(bytes),
        error(error) {
          reject(toNuskitError(error));
          stream.finish(isHandedOver && !hasCode(error, 'link-lost') ? toNuskitError(error) : undefined);
        },
        complete: () => stream.finish(),
      });
    });
    await abortable(ready, signal);
    isHandedOver = true;
    return stream;
  });
}

/**
 * Offers a serial service, with one stream for each central that subscribes or writes. What is written to any of them
 * reaches every subscribed central. Advertise with `adapter.advertise`.
 */
export async function serveNus(adapter: Adapter, options: ServeNusOptions = {}): Promise<StreamServer> {
  const { uuids = NUS, signal } = readOptions('serveNus', options, { uuids: 'object', signal: 'signal' });
  const session = sessionOf(adapter);
  const connections = new Subject<PeerStream>();
  function accept(central: ConnectedCentral): CentralHandler {
    const stream = new ChunkedStream(central.address, {
      chunkSize: () => maxNotificationSize(central.mtu),
      send(chunk) {
        central.notify(chunk);
        // The only pace there is: BlueZ does not tell when a notification has gone. A fault ends the stream by itself.
        return session.roundTrip().catch(ignore);
      },
      disconnect: () => central.disconnect(),
    });
    connections.next(stream);
    return {
      data: (bytes) => stream.receive(bytes),
      end: (fault, byPeer) => stream.finish(byPeer ? undefined : fault),
    };
  }
  const stopServing = await serveSerial(session, { uuids, acceptOnSubscribe: true, accept, signal });
  const close = session.own(() => {
    connections.complete();
    return stopServing();
  });
  return { connections: connections.asObservable(), close };
}
