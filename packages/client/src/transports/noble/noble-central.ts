import type { Duplex } from 'node:stream';
import { ChunkedStream, SERIAL_SERVICES } from '@nuskit/bluez';
import {
  abortable,
  firstOf,
  hasCode,
  invalidInput,
  linkLost,
  messageOf,
  NUS,
  NuskitError,
  onAbort,
  sleep,
  throwIfAborted,
  withDeadline,
} from '@nuskit/protocol';
import type { Noble, Peripheral } from '@stoprocent/noble';
import { filter, map, Observable, takeUntil } from 'rxjs';
import { OUT_OF_RANGE_HINT, type Central } from '../central.ts';
import { QueuedLink } from '../queued-link.ts';
import { hangUp, openLine, type LineOptions, type NobleLine } from './line.ts';
import { faultOfState, startNoble, stopNoble } from './radio.ts';
import { Scanner } from './scanner.ts';

const CONNECT_MS = 45_000;
/** macOS never gives up on a connection by itself. */
const ATTEMPT_MS = 20_000;
const RETRY_PAUSE_MS = 500;

/** Starts `noble`, and stops it on `close`. */
export async function openNobleCentral(noble: Noble, signal?: AbortSignal): Promise<Central> {
  await startNoble(noble, signal);
  const scanner = new Scanner(noble);
  const closing = new AbortController();
  const peripherals = new Set<Peripheral>();
  let closed: Promise<void> | undefined;

  /** The bindings connect reliably only to a device that they have heard. */
  async function find(address: string, signal: AbortSignal): Promise<Peripheral> {
    const matches = scanner.sightings.pipe(filter((seen) => seen.address === address));
    return (await firstOf(matches, signal)).peripheral;
  }

  async function attempt(peripheral: Peripheral, options: LineOptions, signal: AbortSignal): Promise<NobleLine> {
    peripherals.add(peripheral);
    const onTimeout = (): NuskitError => linkLost('The connection was not ready in time.');
    try {
      return await withDeadline({ ms: ATTEMPT_MS, onTimeout, signal }, async (deadline) => {
        await scanner.whileConnecting(() => abortable(peripheral.connectAsync(), deadline));
        return openLine(peripheral, options, deadline);
      });
    } catch (error) {
      await hangUp(peripheral);
      throw error;
    }
  }

  function connect(address: string, options: LineOptions, cancel: AbortSignal | undefined): Promise<NobleLine> {
    let latest: unknown;
    const onTimeout = (): NuskitError =>
      latest === undefined
        ? new NuskitError(
            'device-not-found',
            `${address} was not heard within ${CONNECT_MS / 1000} s.`,
            OUT_OF_RANGE_HINT,
          )
        : linkLost(`${address} would not connect: ${messageOf(latest)}`, latest);
    return withDeadline({ ms: CONNECT_MS, onTimeout, signal: [closing.signal, cancel] }, async (signal) => {
      checkAddressForm(address);
      for (;;) {
        const peripheral = await find(address, signal);
        if (peripheral.state === 'connected' || peripheral.state === 'connecting') {
          throw new NuskitError('busy', `${address} is already connected.`, 'Close the other connection first.');
        }
        try {
          return await attempt(peripheral, options, signal);
        } catch (error) {
          throwIfAborted(signal);
          if (noble.state !== 'poweredOn') throw faultOfState(noble.state);
          if (hasCode(error, 'service-not-found', 'invalid-input')) throw error;
          // Windows reports a connection before it has one, so a device out of reach fails as late as discovery.
          latest = error;
        }
        await sleep(RETRY_PAUSE_MS, { signal });
      }
    });
  }

  return {
    id: 'default',
    discover: (sought = [NUS.service]) =>
      scanner.sightings.pipe(
        map(({ peripheral, ...seen }) => ({
          ...seen,
          services: sought.filter((uuid) => seen.services.includes(uuid)),
        })),
        filter(({ services }) => sought.length === 0 || services.length > 0),
        takeUntil(new Observable<void>((subscriber) => onAbort(closing.signal, () => subscriber.next()))),
      ),
    connect: async (address, signal) =>
      new QueuedLink(await connect(address, { candidates: [NUS], prefer: 'writeWithoutResponse' }, signal)),
    async connectSerial(address, { uuids, instance = 1, signal } = {}) {
      if (instance !== 1) {
        // noble names a service by its UUID in every call to the system.
        const message = 'On macOS and Windows, nuskit cannot tell two services with the same UUID apart.';
        throw invalidInput(message, 'Choose the instance from a Linux computer.');
      }
      const candidates = uuids ? [uuids] : Object.values(SERIAL_SERVICES);
      return streamOver(await connect(address, { candidates, prefer: 'write' }, signal));
    },
    close() {
      closing.abort();
      return (closed ??= Promise.all([...peripherals].map(hangUp)).then(() => stopNoble(noble)));
    },
  };
}

function checkAddressForm(address: string): void {
  const hint = 'Give the name, or what `nuskit scan` shows on this computer.';
  const [isMac, isAddress] = [process.platform === 'darwin', address.includes(':')];
  if (isMac && isAddress) throw invalidInput('macOS hides Bluetooth addresses.', hint);
  if (!isMac && !isAddress) throw invalidInput('An identifier means something only to the Mac that made it.', hint);
}

function streamOver(line: NobleLine): Duplex {
  const stream = new ChunkedStream(line.peer, {
    chunkSize: () => line.writeSize(),
    send: (chunk) =>
      line.write(chunk).catch((error: unknown) => {
        throw linkLost(`${line.peer} did not take a write: ${messageOf(error)}`, error);
      }),
    disconnect: () => line.disconnect(),
  });
  line.notifications.subscribe({ next: (bytes) => stream.receive(bytes), complete: () => stream.finish() });
  return stream;
}
