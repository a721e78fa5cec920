import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { abortError, errnoOf, NuskitError, onAbort, throwIfAborted } from '@nuskit/protocol';
import type { SessionStream } from '@nuskit/protocol/streams';
import type { StreamOpener } from './stream-server.ts';

/** Addresses, and not the name `localhost`, which a hosts file or DNS could point elsewhere. */
const LOOPBACK = ['127.0.0.1', '::1'];

export interface TunnelPorts {
  /** The ports that may be reached. Default: sshd's. */
  readonly ports: readonly number[] | undefined;
  readonly sshdPort: () => Promise<number>;
}

/** Joins a stream to a TCP port on the device's own loopback. */
export function tunnelOpener(options: TunnelPorts): StreamOpener<'tunnel'> {
  return async ({ port: wanted, dryRun }, signal) => {
    const port = wanted ?? (await options.sshdPort());
    const ports = options.ports ?? [wanted === undefined ? port : await options.sshdPort()];
    if (!ports.includes(port)) throw notListed(port, ports);
    if (dryRun) return { result: { port }, serve: () => Promise.resolve() };
    const socket = await connectToLoopback(port, signal);
    // A reset tells the service that its input was cut short, where a plain close would pass for the end.
    const drop = (): Socket => (socket.writableEnded || socket.destroyed ? socket.destroy() : socket.resetAndDestroy());
    const stopWatching = onAbort(signal, drop);
    function serve(stream: SessionStream): Promise<void> {
      stopWatching();
      void stream.closed.then((error) => (error ? drop() : socket.destroy()));
      return join(stream, socket, port);
    }
    return { result: { port }, serve };
  };
}

async function connectToLoopback(port: number, signal: AbortSignal): Promise<Socket> {
  const reasons: string[] = [];
  for (const host of LOOPBACK) {
    throwIfAborted(signal);
    // Without `noDelay`, a keystroke could wait for the ack of the one before it.
    const socket = connect({ host, port, allowHalfOpen: true, noDelay: true }).on('error', () => undefined);
    try {
      await once(socket, 'connect', { signal });
      return socket;
    } catch (error) {
      socket.destroy();
      reasons.push(errnoOf(error) ?? 'unknown');
    }
  }
  if (signal.aborted) throw abortError(signal);
  const [reason] = reasons;
  throw new NuskitError(
    'port-closed',
    reason === 'ECONNREFUSED'
      ? `Nothing listens on port ${port} of the device's loopback.`
      : `The agent could not connect to port ${port} of the device's loopback (${reason}).`,
    'Start the service on the device, and let it listen on 127.0.0.1 or ::1.',
    { details: { port } },
  );
}

async function join(stream: SessionStream, socket: Socket, port: number): Promise<void> {
  async function toService(): Promise<void> {
    for await (const bytes of stream) {
      await new Promise<void>((resolve, reject) => socket.write(bytes, (error) => (error ? reject(error) : resolve())));
    }
    socket.end();
  }
  async function fromService(): Promise<void> {
    for await (const bytes of socket.iterator({ destroyOnReturn: false })) await stream.write(bytes as Buffer);
    void stream.end();
  }
  const receiving = fromService();
  try {
    await Promise.all([toService(), receiving]);
  } catch (error) {
    // What the service said before it left often explains why.
    await receiving.catch(() => undefined);
    const message = `The service on port ${port} of the device dropped the connection (${errnoOf(error) ?? 'closed'}).`;
    throw new NuskitError('port-closed', message, "Look at that service's log.", { details: { port } });
  }
}

function notListed(port: number, ports: readonly number[]): NuskitError {
  const listed = ports.length === 0 ? 'no port' : `only ${ports.slice(0, 32).join(', ')}`;
  return new NuskitError(
    'not-permitted',
    `Port ${port} is not among the device's \`tunnel.ports\`, which has ${listed}.`,
    "Add the port to `tunnel.ports` in the agent's configuration, and restart the agent.",
    { details: { port, ports } },
  );
}
