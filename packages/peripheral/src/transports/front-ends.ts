import { serveNusLinks, serveSpp, type Adapter } from '@nuskit/bluez';
import { linkFromStream, NUS, throwIfAborted, toNuskitError, type Link } from '@nuskit/protocol';
import type { Observable } from 'rxjs';
import type { Agent } from '../agent/agent.ts';
import type { Log } from '../agent/log.ts';
import type { AgentOptions } from '../daemon/options.ts';
import { advertiseBoth } from './advertising.ts';

export interface FrontEndOptions extends Pick<AgentOptions, 'spp' | 'console' | 'improv'> {
  readonly consoleCode: () => string;
  readonly isWindowOpen: Observable<boolean>;
  readonly log: Log;
}

/** The ways into one agent: its own protocol, and the console and Improv if they are on. They outlive adapters. */
export class FrontEnds {
  readonly #agent: Agent;
  readonly #options: FrontEndOptions;
  #sppComplaint: string | undefined;

  constructor(agent: Agent, options: FrontEndOptions) {
    this.#agent = agent;
    this.#options = options;
  }

  accept(link: Link): void {
    this.#agent.gate.accept(link);
  }

  /** Serves and advertises on an adapter. Gives the way to stop what does not end with it. */
  async serve(adapter: Adapter, signal: AbortSignal): Promise<() => void> {
    const server = await serveNusLinks(adapter, { signal });
    server.links.subscribe((link) => this.accept(link));
    const main = { name: this.#agent.identity.name, services: [NUS.service] };
    const faults = await advertiseBoth(adapter, { main, signal });
    // After the advertisement, whose flags would otherwise invite LE clients to connect over Classic.
    if (this.#options.spp) await this.#serveSpp(adapter, signal);
    const reporting = faults.subscribe(({ code, message, hint }) =>
      this.#options.log('warning', `advertising stopped, and is being tried again [${code}]: ${message} ${hint}`),
    );
    return () => reporting.unsubscribe();
  }

  /** Call it once the agent has closed. */
  close(): Promise<void> {
    return Promise.resolve();
  }

  /** Whatever stops SPP, LE goes on. */
  async #serveSpp(adapter: Adapter, signal: AbortSignal): Promise<void> {
    try {
      const server = await serveSpp(adapter, { signal });
      server.connections.subscribe((stream) => {
        this.#agent.gate.accept(linkFromStream(stream, stream.peer));
      });
      this.#sppComplaint = undefined;
    } catch (error) {
      throwIfAborted(signal);
      const { code, message, hint } = toNuskitError(error);
      if (code !== this.#sppComplaint) this.#options.log('warning', `not serving SPP [${code}]: ${message} ${hint}`);
      this.#sppComplaint = code;
    }
  }
}
