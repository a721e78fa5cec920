import { NuskitError, type Channel, type Handlers } from '@nuskit/protocol';
import { BehaviorSubject, distinctUntilChanged, type Observable } from 'rxjs';
import type { StreamHost, StreamServer, StreamService } from './streams/stream-server.ts';

export type StreamMethod = 'stream.open' | 'stream.resume';

interface StreamRequests {
  /** Whether any stream is open. One that waits for its client to come back counts. */
  readonly areOpen: Observable<boolean>;
  handlersFor(channel: Channel): Pick<Handlers, StreamMethod>;
  readonly abortAll: (error: NuskitError) => void;
}

/** Stands in for the stream server until a client asks for a stream, so that an idle agent holds none of that code. */
export function streamRequests(
  load: (() => Promise<StreamService>) | undefined,
  host: Omit<StreamHost, 'onCount'>,
): StreamRequests {
  const areOpen = new BehaviorSubject(false);
  let server: StreamServer | undefined;

  async function loaded(): Promise<StreamServer> {
    if (server) return server;
    if (!load)
      throw new NuskitError('unknown-method', 'This device has no streams.', 'Use a device that runs the agent.');
    const service = await load();
    return (server ??= service({ ...host, onCount: (count) => areOpen.next(count > 0) }));
  }

  return {
    areOpen: areOpen.pipe(distinctUntilChanged()),
    handlersFor: (channel) => ({
      'stream.open': async (request, { signal }) => (await loaded()).open(channel, request, signal),
      'stream.resume': async (request) => (await loaded()).resume(channel, request),
    }),
    abortAll: (error) => server?.abortAll(error),
  };
}
