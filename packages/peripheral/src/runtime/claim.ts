// One process at a time holds a state folder, by listening on a socket in it. The kernel lets go when the process dies,
// the folder's mode keeps other users out, and commands reach a running agent the same way.
import { once } from 'node:events';
import { chmod, open, rm } from 'node:fs/promises';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import {
  abortable,
  errnoOf,
  ignoringErrno,
  NuskitError,
  sleep,
  toNuskitError,
  withDeadline,
  type Failure,
} from '@nuskit/protocol';
import { unusableStateDir } from '../host/state-folder.ts';
import type { IdentityFacts, WhichCode } from '../identity/identity.ts';

const SOCKET = 'agent.sock';
/** An agent that is asked to stop may first have a join to roll back. */
const PATIENCE_MS = 150_000;
const MAX_LINE = 4096;

export type ControlRequest =
  | { readonly command: 'describe' }
  | { readonly command: 'renew'; readonly which: WhichCode }
  | { readonly command: 'open'; readonly ms?: number }
  | { readonly command: 'stop' };

export interface ControlReply extends IdentityFacts {
  readonly pid: number;
  readonly state: string;
  readonly windowMs?: number;
}

type Handler = (request: ControlRequest) => Promise<ControlReply>;

export interface Claim {
  /** Why no socket could be made, as on a read-only disk. Nobody else can write there either. */
  readonly fault?: string;
  /** Starts answering. Until then, others wait. */
  answer(handler: Handler): void;
  release(): Promise<void>;
}

/** A socket's path holds about 100 bytes, so on Linux it goes through a descriptor of the folder. */
async function socketAddress(stateDir: string): Promise<{ path: string; key?: string; close(): Promise<void> }> {
  const close = (): Promise<void> => Promise.resolve();
  if (process.platform === 'win32') return { path: join('\\\\?\\pipe', stateDir, SOCKET), close };
  if (process.platform !== 'linux') return { path: join(stateDir, SOCKET), close };
  const folder = await open(stateDir, 'r');
  const { dev, ino } = await folder.stat();
  const direct = join(stateDir, SOCKET);
  const path = Buffer.byteLength(direct) < 100 ? direct : `/proc/self/fd/${folder.fd}/${SOCKET}`;
  return { path, key: `\0nuskit-${dev}-${ino}`, close: () => folder.close() };
}

function firstLine(socket: Socket): Promise<string | undefined> {
  return new Promise((resolve) => {
    let text = '';
    socket.on('error', () => undefined).on('close', () => resolve(undefined));
    socket.setEncoding('utf8').on('data', (chunk: string) => {
      text += chunk;
      if (text.includes('\n')) resolve(text);
      else if (text.length > MAX_LINE) socket.destroy();
    });
  });
}

async function listen(path: string): Promise<Server> {
  const server = createServer();
  await once(server.listen(path), 'listening');
  return server;
}

/** Gives a connection to the holder, or nothing if there is none. */
function reachHolder(path: string): Promise<Socket | undefined> {
  const socket = connect(path);
  return once(socket, 'connect').then(() => socket, ignoringErrno('ENOENT', 'ECONNREFUSED', 'ECONNRESET', 'ENOTSOCK'));
}

/** Keeps two processes from both replacing a dead holder's socket. Any user can take the name, so the wait is short. */
async function takeTurn(key: string | undefined): Promise<Server | undefined> {
  for (let attempt = 0; key !== undefined && attempt < 100; attempt++) {
    const turn = await listen(key).catch(() => undefined);
    if (turn) return turn;
    await sleep(20);
  }
  return undefined;
}

function serveRequests(server: Server, letGo: () => Promise<void>): Claim {
  let answer: (handler: Handler) => void = () => undefined;
  const handler = new Promise<Handler>((resolve) => (answer = resolve));
  const sockets = new Set<Socket>();
  async function respond(socket: Socket): Promise<void> {
    const line = await firstLine(socket);
    if (line === undefined) return;
    const reply = await handler
      .then((handle) => handle(JSON.parse(line) as ControlRequest))
      .catch((error: unknown) => ({ error: toNuskitError(error).toJSON() }));
    socket.end(`${JSON.stringify(reply)}\n`);
  }
  server.on('connection', (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    void respond(socket);
  });
  return {
    answer,
    async release() {
      server.close();
      for (const socket of sockets) socket.destroy();
      await letGo();
    },
  };
}

async function holdOrReach(stateDir: string, wantsToHold: boolean): Promise<Claim | Socket | undefined> {
  const address = await socketAddress(stateDir);
  const turn = await takeTurn(address.key);
  let claim: Claim | undefined;
  try {
    const holder = await reachHolder(address.path);
    if (holder || !wantsToHold) return holder;
    if (process.platform !== 'win32') await rm(address.path, { force: true });
    claim = serveRequests(await listen(address.path), () => address.close());
    await chmod(address.path, 0o600).catch(() => undefined);
    return claim;
  } catch (error) {
    const fault = errnoOf(error) ?? '';
    if (!['EROFS', 'ENOSPC', 'EDQUOT', 'EPERM', 'EOPNOTSUPP', 'EINVAL'].includes(fault)) throw error;
    return { fault, answer: () => undefined, release: () => Promise.resolve() };
  } finally {
    turn?.close();
    if (!claim) await address.close();
  }
}

async function contact(
  stateDir: string,
  request: ControlRequest,
  { wantsToHold, signal }: { wantsToHold: boolean; signal: AbortSignal | undefined },
): Promise<Claim | ControlReply | undefined> {
  const onTimeout = (): NuskitError =>
    new NuskitError('state-unusable', `The process that holds ${stateDir} does not answer.`, 'Stop it, and try again.');
  return withDeadline({ ms: PATIENCE_MS, onTimeout, signal }, async (signal) => {
    for (;;) {
      const found = await holdOrReach(stateDir, wantsToHold).catch((error: unknown) => {
        if (errnoOf(error) !== 'ENOENT' || wantsToHold) throw unusableStateDir(stateDir, error);
        return undefined;
      });
      if (!found || 'release' in found) return found;
      const answered = firstLine(found);
      found.write(`${JSON.stringify(request)}\n`);
      const line = await abortable(answered, signal).finally(() => found.destroy());
      // A holder that lets go answers nobody.
      if (line === undefined) continue;
      const reply = JSON.parse(line) as ControlReply | { error: Failure };
      if ('error' in reply) throw NuskitError.from(reply.error);
      return reply;
    }
  });
}

/** Takes the state folder or, if an agent runs there, gives that agent's reply to `request`. */
export async function claimOrAsk(
  stateDir: string,
  request: ControlRequest,
  signal?: AbortSignal,
): Promise<Claim | ControlReply> {
  return (await contact(stateDir, request, { wantsToHold: true, signal })) as Claim | ControlReply;
}

/** The reply of the agent that runs in this folder, or nothing if none does. Changes nothing there. */
export async function askAgent(
  stateDir: string,
  request: ControlRequest,
  signal?: AbortSignal,
): Promise<ControlReply | undefined> {
  const reply = await contact(stateDir, request, { wantsToHold: false, signal });
  return reply && 'pid' in reply ? reply : undefined;
}
