import { variant } from '@nuskit/dbus';
import { loadLibc } from '@nuskit/dbus/native';
import { NuskitError, printable, readOptions, type OptionKinds } from '@nuskit/protocol';
import { Subject, type Subscription } from 'rxjs';
import { sessionOf, type AbortOptions, type Adapter } from '../adapter/adapter.ts';
import { ignore } from '../adapter/faults.ts';
import { parseUuid, type UuidLike } from '../identifiers/uuid.ts';
import type { PeerStream, StreamServer } from '../streams/peer-stream.ts';
import { holdConnectable } from './connectable.ts';
import type { Port } from './direct.ts';
import { clearStaleCapability, keepCapabilityClear } from './io-capability.ts';
import { channelPort, psmPort, SPP_UUID } from './ports.ts';
import { registerProfile } from './profile.ts';
import { socketStream } from './socket-stream.ts';

/** What `serveSpp` and `serveL2cap` have in common. */
export interface ServeClassicOptions extends AbortOptions {
  /** The name in the service record. */
  name?: string;
  /** Admits only paired devices that are trusted, or that `authoriseService` accepts. Default: false, which admits anyone. */
  requirePairing?: boolean;
}

/** Where `serveSpp` listens. */
export interface ServeSppOptions extends ServeClassicOptions {
  /** Default: the Serial Port Profile, 0x1101. */
  uuid?: UuidLike;
  /** Default: a free one, which clients learn from the service record. */
  channel?: number;
}

/** Where `serveL2cap` listens. */
export interface ServeL2capOptions extends ServeClassicOptions {
  /** Names the service in its record. */
  uuid: UuidLike;
  /** Default: a free one, which clients learn from the service record. */
  psm?: number;
}

const OPTIONS: OptionKinds<ServeClassicOptions> = { name: 'text', requirePairing: 'flag', signal: 'signal' };

/** BlueZ pastes the name into XML as it is. */
function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Port 0 is any free one. */
async function serve(adapter: Adapter, uuid: string, port: Port, options: ServeClassicOptions): Promise<StreamServer> {
  const { name = 'Serial Port', requirePairing = false, signal } = options;
  const session = sessionOf(adapter);
  const libc = await loadLibc();
  const connections = new Subject<PeerStream>();
  const open = new Set<() => Promise<void>>();
  const undo: (() => Promise<void>)[] = [];
  let watching: Subscription | undefined;
  let isClosed = false;

  function onConnection(device: string, descriptor: number): boolean {
    if (isClosed || !connections.observed) return false;
    const { stream, close } = socketStream(
      session,
      libc,
      descriptor,
      session.peers.addressOf(device),
      () => void open.delete(close),
    );
    open.add(close);
    connections.next(stream);
    return true;
  }

  const settings = {
    Name: variant('s', escapeXml(name)),
    Role: variant('s', 'server'),
    [port.kind === 'channel' ? 'Channel' : 'PSM']: variant('q', port.number),
    RequireAuthentication: variant('b', requirePairing),
    RequireAuthorization: variant('b', requirePairing),
  };
  const shutDown = async (): Promise<void> => {
    isClosed = true;
    watching?.unsubscribe();
    connections.complete();
    await Promise.all([...open].map((close) => close()));
    for (const step of undo.splice(0)) await step().catch(ignore);
  };
  return session.run('offer the service', signal, async (signal) => {
    try {
      if (!requirePairing) {
        await clearStaleCapability(session, signal);
        watching = keepCapabilityClear(session);
      }
      undo.push(await holdConnectable(session));
      undo.push(await registerProfile(session, libc, { uuid, options: settings, onConnection }, signal));
      // BlueZ only logs a failure to listen, but then it publishes no record.
      if (!(await session.adapter.get<string[]>('UUIDs', { signal })).includes(uuid)) {
        const message = `BlueZ could not listen on ${port.number === 0 ? `any ${port.kind}` : `${port.kind} ${port.number}`}.`;
        const hint = `Choose another ${port.kind}, or leave it out. "journalctl -u bluetooth" has the reason.`;
        throw new NuskitError('bluetooth-failed', message, hint);
      }
      return { connections: connections.asObservable(), close: session.own(shutDown) };
    } catch (error) {
      await shutDown();
      throw error;
    }
  });
}

/** Offers a Classic serial port, publishes its record, and makes the adapter connectable while it lasts. Needs koffi. */
export async function serveSpp(adapter: Adapter, options: ServeSppOptions = {}): Promise<StreamServer> {
  options = readOptions('serveSpp', options, { ...OPTIONS, uuid: 'any', channel: 'number' });
  const { uuid = SPP_UUID, channel } = options;
  return serve(
    adapter,
    parseUuid(uuid),
    channel === undefined ? { kind: 'channel', number: 0 } : channelPort(channel),
    options,
  );
}

/** Like `serveSpp`, over L2CAP. A write that fits the peer's MTU, usually 672 bytes, travels as one packet. */
export async function serveL2cap(adapter: Adapter, options: ServeL2capOptions): Promise<StreamServer> {
  options = readOptions('serveL2cap', options, { ...OPTIONS, uuid: 'any', psm: 'number' });
  const { uuid, psm } = options;
  return serve(adapter, parseUuid(uuid), psm === undefined ? { kind: 'PSM', number: 0 } : psmPort(psm), {
    name: 'L2CAP',
    ...options,
  });
}
