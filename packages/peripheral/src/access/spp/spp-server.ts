import { serveSpp, stayDiscoverable } from '@nuskit/bluez';
import { linkFromStream, throwIfAborted, toNuskitError } from '@nuskit/protocol';
import type { OpenWay, WayContext } from '../way.ts';

/** Whatever stops SPP, LE goes on. */
export function sppServer({ agent, ways, log }: WayContext): OpenWay {
  let loggedFault: string | undefined;
  return {
    async serveClassic(adapter, { signal }) {
      const terminal = ways.find((way) => 'acceptStream' in way);
      try {
        const server = await serveSpp(adapter, { signal });
        server.connections.subscribe((stream) => {
          if (terminal?.acceptStream) terminal.acceptStream(stream, stream.peer);
          else agent.gate.accept(linkFromStream(stream, stream.peer));
        });
        // A phone's terminal app lists only what it can discover.
        if (terminal) await stayDiscoverable(adapter, { signal });
        loggedFault = undefined;
      } catch (error) {
        throwIfAborted(signal);
        const { code, message, hint } = toNuskitError(error);
        if (code !== loggedFault) log('warning', `not serving SPP [${code}]: ${message} ${hint}`);
        loggedFault = code;
      }
    },
  };
}
