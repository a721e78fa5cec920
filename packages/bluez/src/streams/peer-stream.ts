import type { Duplex } from 'node:stream';
import type { Observable } from 'rxjs';

/**
 * A connection to another device, as a Node stream. It ends when the peer disconnects, and fails with a `NuskitError`
 * on other faults, or if written bytes could not be sent. `end()` sends what is queued and disconnects; `destroy()` only
 * disconnects. `close` comes last.
 */
export interface PeerStream extends Duplex {
  /** The other device's address. */
  readonly peer: string;
}

/** Takes connections from other devices. */
export interface StreamServer {
  /** One stream for each connection. Completes when the server closes. Give each an `error` listener, as with sockets. */
  readonly connections: Observable<PeerStream>;
  /** Ends every stream, and withdraws the service. Never rejects, and may be called again. */
  close(): Promise<void>;
}
