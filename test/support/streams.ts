import { openStream } from '../../packages/client/src/device/streams.ts';
import { serveStreams } from '../../packages/peripheral/src/agent/streams/stream-server.ts';

/** What a stream's port leads to in `testStreams`. */
export const PORTS = { echo: 1, sink: 2, source: 3, stalled: 4 };

export async function echo(stream) {
  for await (const bytes of stream) await stream.write(bytes);
}

export async function readAll(stream) {
  const chunks = [];
  for await (const bytes of stream) chunks.push(bytes);
  return Buffer.concat(chunks);
}

/** For `createWorld`. Sockets take real time, so each tunnel leads to `services[name](stream, signal)` in memory. */
export function testStreams(services = {}) {
  const tunnel = async ({ port }, signal) => ({
    result: { port },
    serve: (stream) => ({ echo, ...services })[Object.keys(PORTS)[port - 1]](stream, signal),
  });
  return async () => serveStreams({ tunnel });
}

export async function openTo(device, name, options) {
  return (await openStream(device, 'tunnel', { port: PORTS[name] }, options)).stream;
}
