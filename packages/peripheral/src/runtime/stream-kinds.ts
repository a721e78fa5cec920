// Loaded when a client first asks for a stream.
import { logsOpener } from '../agent/streams/logs.ts';
import { pullOpener } from '../agent/streams/pull.ts';
import { serveStreams, type StreamService } from '../agent/streams/stream-server.ts';
import { tunnelOpener } from '../agent/streams/tunnel.ts';
import type { OwnLog } from '../backends/logs/own-log.ts';
import { journal, logFile } from '../backends/logs/system-logs.ts';
import type { SystemBackend } from '../backends/system/backend.ts';
import type { AgentOptions } from './options.ts';

const SSH_PORT = 22;

interface Sources {
  readonly system: SystemBackend;
  /** The folders for files. */
  readonly folders: readonly string[];
  /** A simulated device has one, which takes the journal's place. */
  readonly ownLog?: OwnLog;
}

/** Every kind of stream that the agent serves. */
export function agentStreams(options: AgentOptions, { system, folders, ownLog }: Sources): StreamService {
  // The loopback of a simulated device is that of a real computer.
  const ports = options.tunnel?.ports ?? (options.simulate && []);
  const sshdPort = async (): Promise<number> => (await (await system.logins()).describe('root')).login.port ?? SSH_PORT;
  const { file } = options.logs ?? {};
  return serveStreams({
    tunnel: tunnelOpener({ ports, sshdPort }),
    logs: logsOpener(file === undefined ? (ownLog?.source ?? journal) : logFile(file)),
    pull: pullOpener(folders),
  });
}
