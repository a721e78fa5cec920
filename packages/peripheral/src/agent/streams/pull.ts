import { openForPull } from '../../backends/files/pulling.ts';
import type { StreamOpener } from './stream-server.ts';

/** Serves a file from `folders`, from where the client's earlier pull of it stopped. */
export function pullOpener(folders: readonly string[]): StreamOpener<'pull'> {
  return async (params, signal) => {
    const { facts, content } = await openForPull(params, folders, signal);
    return {
      result: facts,
      async serve(stream) {
        for await (const chunk of content) await stream.write(chunk);
      },
    };
  };
}
