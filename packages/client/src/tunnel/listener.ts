import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { errnoOf, hasCode, invalidInput, toNuskitError, type NuskitError } from '@nuskit/protocol';
import { MAX_OPEN_STREAMS } from '@nuskit/protocol/streams';
import type { Device } from '../device/device.ts';
import { openStream } from '../device/streams.ts';
import { openTunnel, type Tunnel } from './tunnel.ts';

const LOOPBACK = '127.0.0.1';
/** Connections beyond the limit of streams wait for a turn, and those beyond this many are dropped. */
const MAX_CONNECTIONS = 256;

export interface ListenerOptions {
  /** The port on the device. Default: sshd's. */
  readonly port?: number | undefined;
  /** 0 takes any free port. */
  readonly localPort: number;
  /** Stops the starting. It has no effect afterwards. */
  readonly signal?: AbortSignal;
  /** One connection has failed. The listener goes on. */
  readonly onError: (error: NuskitError) => void;
}

export interface TunnelListener {
  readonly port: number;
  readonly localPort: number;
  /** Stops listening, and drops every connection. */
  close(): void;
}

/** Gives each connection to a port of this computer's loopback a tunnel of its own, all in the one session. */
export async function listenForTunnels(device: Device, options: ListenerOptions): Promise<TunnelListener> {
  const { localPort, signal, onError } = options;
  const port = await checkPort(device, options.port, signal);
  const closing = new AbortController();
  const waiting: Socket[] = [];
  let served = 0;

  function serveWaiting(): void {
    for (let socket; served < MAX_OPEN_STREAMS && (socket = waiting.shift());) {
      served++;
      void serve(socket).finally(() => {
        served--;
        serveWaiting();
      });
    }
  }

  async function serve(socket: Socket): Promise<void> {
    if (socket.destroyed) return;
    try {
      await join(socket, await openTunnel(device, { port, signal: closing.signal }));
    } catch (error) {
      // A reset tells the program that its input was cut short, where a plain close would pass for the end.
      if (socket.writable) socket.resetAndDestroy();
      else socket.destroySoon();
      if (!hasCode(error, 'cancelled')) onError(toNuskitError(error));
    }
  }

  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
    waiting.push(socket);
    serveWaiting();
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(localPort, LOOPBACK), 'listening').catch((error: unknown) => {
    const reason = errnoOf(error) === 'EADDRINUSE' ? 'is in use' : `cannot be used (${errnoOf(error) ?? 'unknown'})`;
    throw invalidInput(
      `Port ${localPort} of this computer ${reason}.`,
      'Choose another above 1023, or 0 for any free one.',
    );
  });
  server.on('error', (error) => onError(toNuskitError(error)));
  return {
    port,
    localPort: (server.address() as AddressInfo).port,
    close() {
      server.close();
      closing.abort();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** So that a port which can never be reached is refused at the start. Gives the port that the device chose. */
async function checkPort(device: Device, port: number | undefined, signal: AbortSignal | undefined): Promise<number> {
  const { stream, result } = await openStream(device, 'tunnel', { port, dryRun: true }, { signal });
  await stream.end();
  const error = await stream.closed;
  if (error) throw error;
  return result.port;
}

/** Resolves when the tunnel has closed, and throws its error. A local program that leaves abruptly is no error. */
async function join(socket: Socket, tunnel: Tunnel): Promise<void> {
  const closed = once(tunnel, 'close');
  if (socket.destroyed) tunnel.destroy();
  socket.on('close', (hadError) => hadError && tunnel.destroy());
  socket.pipe(tunnel).pipe(socket);
  await closed;
}
