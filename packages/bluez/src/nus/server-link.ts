import { BaseLink, NUS, readOptions, type Link, type NuskitError } from '@nuskit/protocol';
import { Subject, type Observable } from 'rxjs';
import { sessionOf, type AbortOptions, type Adapter } from '../adapter/adapter.ts';
import { maxNotificationSize, maxWriteSize } from '../gatt/definitions.ts';
import { serveSerial, type ConnectedCentral, type CentralHandler } from './serial-server.ts';
import { dropSilentCentrals } from './silent-centrals.ts';

/** How `serveNusLinks` treats a central that has not written yet. */
export interface ServeLinksOptions extends AbortOptions {
  /** How long a central may stay connected without using any of our services. Default: 30 seconds; `Infinity` for ever. */
  silenceMs?: number;
  /** Emits a link as soon as a central subscribes, so that the server can speak first. Default: at its first write. */
  acceptOnSubscribe?: boolean;
}

/** Takes `Link`s from centrals. */
export interface LinkServer {
  /** One link for each central, before its first packet. Completes when the server closes. */
  readonly links: Observable<Link>;
  /** Closes every link, and withdraws the service. Never rejects, and may be called again. */
  close(): Promise<void>;
}

const SILENCE_MS = 30_000;

class NusServerLink extends BaseLink {
  readonly peer: string;
  readonly handler: CentralHandler = {
    data: (packet) => this.deliver(packet),
    end: (fault: NuskitError | undefined) => this.end(fault),
  };
  readonly #central: ConnectedCentral;

  constructor(central: ConnectedCentral) {
    super();
    this.peer = central.address;
    this.#central = central;
  }

  get maxPacketSize(): number {
    return maxNotificationSize(this.#central.mtu);
  }

  get maxReceiveSize(): number {
    return maxWriteSize(this.#central.mtu);
  }

  protected transmit(packet: Uint8Array): void {
    this.#central.notify(packet);
  }

  protected release(): Promise<void> {
    return this.#central.disconnect();
  }
}

/**
 * Offers the Nordic UART Service, with one `Link` for each central. Every subscribed central hears every notification.
 * Closing a link lets its queued packets go, then disconnects that central. Advertise with `adapter.advertise`.
 */
export async function serveNusLinks(adapter: Adapter, options: ServeLinksOptions = {}): Promise<LinkServer> {
  const kinds = { signal: 'signal', silenceMs: 'number', acceptOnSubscribe: 'flag' } as const;
  const { signal, silenceMs = SILENCE_MS, acceptOnSubscribe = false } = readOptions('serveNusLinks', options, kinds);
  const session = sessionOf(adapter);
  const links = new Subject<Link>();
  const accept = (central: ConnectedCentral): CentralHandler => {
    const link = new NusServerLink(central);
    links.next(link);
    return link.handler;
  };
  const stopServing = await serveSerial(session, { uuids: NUS, acceptOnSubscribe, accept, signal });
  const policing = Number.isFinite(silenceMs) ? dropSilentCentrals(session, silenceMs) : undefined;
  const close = session.own(() => {
    policing?.unsubscribe();
    links.complete();
    return stopServing();
  });
  return { links: links.asObservable(), close };
}
