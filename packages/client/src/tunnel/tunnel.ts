import { Duplex } from 'node:stream';
import { invalidInput, NuskitError, readOptions, type OptionKinds } from '@nuskit/protocol';
import type { SessionStream } from '@nuskit/protocol/streams';
import type { Device } from '../device/device.ts';
import { openStream } from '../device/streams.ts';

/** For `openTunnel`. */
export interface TunnelOptions {
  /** A port on the device's loopback, which its `tunnel.ports` lists. Default: sshd's. */
  port?: number;
  /** Stops the opening, and later ends the tunnel with the error `cancelled`. */
  signal?: AbortSignal;
}

/**
 * A connection to a port on the device's own loopback. `end()` closes only the direction towards the device, and
 * `finish` means that the service has been given every byte. Every error is a `NuskitError`.
 */
export interface Tunnel extends Duplex {
  /** The port on the device. */
  readonly port: number;
}

const OPTIONS: OptionKinds<TunnelOptions> = { port: 'number', signal: 'signal' };

/** Connects to a port on the device's own loopback. A lost link costs a pause, and no byte is lost or repeated. */
export async function openTunnel(device: Device, options?: TunnelOptions): Promise<Tunnel> {
  const { port, signal } = readOptions(
    'openTunnel',
    typeof options === 'number' ? { port: options } : options,
    OPTIONS,
  );
  if (port !== undefined && !(Number.isInteger(port) && port >= 1 && port <= 65_535)) {
    throw invalidInput(`The port cannot be ${port}.`, 'Give a whole number from 1 to 65535.');
  }
  const { stream, result } = await openStream(device, 'tunnel', { port }, { signal });
  return Object.assign(asDuplex(stream), { port: result.port });
}

function asDuplex(stream: SessionStream): Duplex {
  let hasFailed = false;
  const duplex = new Duplex({
    // The stream is the buffer. A Duplex drops what it has read ahead when it is destroyed.
    readableHighWaterMark: 0,
    read() {
      stream.read().then(
        (bytes) => this.push(bytes ?? null),
        (error: unknown) => this.destroy(error as NuskitError),
      );
    },
    // A write fails only because the stream has, which is reported below.
    write: (bytes: Buffer, _encoding, done) =>
      void stream.write(bytes).then(
        () => done(),
        () => undefined,
      ),
    final: (done) => void stream.end().then(() => hasFailed || done()),
    destroy(error, done) {
      stream.abort(new NuskitError('cancelled', 'The client closed the tunnel.', 'Open it again.'));
      done(error);
    },
  });
  void stream.closed.then((error) => {
    if (!error) return;
    hasFailed = true;
    // A reader first gets the bytes that had arrived, and then meets the error or the end.
    const hasReader = duplex.readableFlowing !== null && !duplex.readableEnded;
    if (hasReader && error.code !== 'cancelled') duplex.once('end', () => duplex.destroy(error));
    else duplex.destroy(error);
  });
  return duplex;
}
