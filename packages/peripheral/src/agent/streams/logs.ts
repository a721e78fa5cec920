import { pipeline } from 'node:stream/promises';
import { checkLogQuery } from '@nuskit/protocol/streams';
import type { LogSource } from '../../backends/logs/log-source.ts';
import type { StreamOpener } from './stream-server.ts';

/** Serves a log as one raw DEFLATE stream. */
export function logsOpener(source: LogSource): StreamOpener<'logs'> {
  return async (params, signal) => {
    const query = checkLogQuery(params);
    // The packaged agent is one file, which would load a static import at its start.
    const { constants, createDeflateRaw } = await import('node:zlib');
    const text = await source(query, signal);
    // A follower must get each line as it comes. Otherwise zlib may wait for more, which compresses better.
    const flush = query.follow ? constants.Z_SYNC_FLUSH : constants.Z_NO_FLUSH;
    return {
      result: {},
      serve: (stream) =>
        pipeline(text, createDeflateRaw({ level: 9, flush }), async (compressed: AsyncIterable<Uint8Array>) => {
          for await (const chunk of compressed) await stream.write(chunk);
        }),
    };
  };
}
