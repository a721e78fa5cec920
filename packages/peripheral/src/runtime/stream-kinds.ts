// Loaded when a client first asks for a stream.
import { serveStreams, type StreamService } from '../agent/streams/stream-server.ts';
import { tunnelOpener } from '../agent/streams/tunnel.ts';
import type { SystemBackend } from '../backends/system/backend.ts';
import type { AgentOptions } from './options.ts';

const SSH_PORT = 22;

/** Every kind of stream that the agent serves. */
export function agentStreams(
  options: AgentOptions,
  { system }: { system: SystemBackend; stateDir: string },
): StreamService {
  // The loopback of a simulated device is that of a real computer.
  const ports = options.tunnel?.ports ?? (options.simulate && []);
  const sshdPort = async (): Promise<number> => (await (await system.logins()).describe('root')).login.port ?? SSH_PORT;
  return serveStreams({ tunnel: tunnelOpener({ ports, sshdPort }) });
}
