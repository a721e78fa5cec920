import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { errnoOf, hasCode, invalidInput, NuskitError, onAbort, readOptions, throwIfAborted } from '@nuskit/protocol';
import type { Warning } from '@nuskit/protocol';
import type { Abortable, Device } from '../device/device.ts';
import { openTunnel, type Tunnel } from '../tunnel/tunnel.ts';
import { findLogin, noSshd, refusalWarnings } from './ssh-login.ts';

const LOOPBACK = '127.0.0.1';
/** The exit status that ssh keeps for its own failures. */
const SSH_FAILED = 255;

/** For `runSsh`. */
export interface SshOptions extends Abortable {
  /** Default: the device's first account that has SSH keys. */
  user?: string;
  /** What follows the host on ssh's command line: options, and then a command. */
  args?: readonly string[];
  /** If ssh fails, is told what the device knows of the cause, such as that the account has no key. */
  onWarning?: (warning: Warning) => void;
}

/**
 * Runs this computer's `ssh` against the device's sshd, on this process's standard streams, and gives its exit status.
 * ssh accepts only the host key that the device named in the session, and leaves your `known_hosts` alone.
 */
export async function runSsh(device: Device, options?: SshOptions): Promise<number> {
  const kinds = { user: 'text', args: 'texts', onWarning: 'callback', signal: 'signal' } as const;
  const { user, args = [], onWarning, signal } = readOptions('runSsh', options, kinds);
  const newerSettings = await probeSsh();
  const login = await findLogin(device, user, signal);
  const tunnel = await openTunnel(device, { port: login.port, signal }).catch((error: unknown) => {
    throw hasCode(error, 'port-closed') ? noSshd(login.user, error) : error;
  });
  let fault: unknown;
  tunnel.on('error', (error) => (fault = error));
  let folder: string | undefined;
  try {
    const host = /^\w[\w.-]*$/.test(device.name) ? device.name.toLowerCase() : 'device';
    folder = await mkdtemp(join(tmpdir(), 'nuskit-ssh-')).catch(noTemporaryFile);
    const knownHosts = join(folder, 'known_hosts');
    await writeFile(knownHosts, `${host} ${login.hostKey.type} ${login.hostKey.key}\n`).catch(noTemporaryFile);
    const status = await lendOnce(tunnel, (port) =>
      runToEnd([...settings(host, port, knownHosts), ...newerSettings, '-l', login.user, host, ...args], signal),
    );
    throwIfAborted(signal);
    if (status !== SSH_FAILED) return status;
    // sshd closes the port on a client that it refuses, and ssh has then said why.
    if (fault instanceof NuskitError && fault.code !== 'port-closed') throw fault;
    for (const warning of refusalWarnings(login)) onWarning?.(warning);
    return status;
  } finally {
    tunnel.destroy();
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}

/** Throws if there is no ssh. Gives the arguments that only OpenSSH 8.5 and later take, or none for an older one. */
export async function probeSsh(): Promise<string[]> {
  const newer = ['-o', 'KnownHostsCommand=none'];
  try {
    await promisify(execFile)('ssh', [...newer, '-V'], { env: environment() });
    return newer;
  } catch (error) {
    if (errnoOf(error) !== undefined) throw noSsh(error);
    return [];
  }
}

function noSsh(error: unknown): NuskitError {
  const message = `This computer has no ssh that can be started (${errnoOf(error) ?? 'unknown error'}).`;
  const hint = "Install OpenSSH's client: the package openssh-client on Debian, or an optional feature on Windows.";
  return new NuskitError('missing-dependency', message, hint);
}

function noTemporaryFile(error: unknown): never {
  const message = `The host key cannot be written to a temporary file (${errnoOf(error) ?? 'unknown error'}).`;
  throw invalidInput(message, 'Make room on the disk, or set TMPDIR to a folder that you can write to.');
}

/** The setup code and the Wi-Fi password are not ssh's, which can be configured to send its environment on. */
function environment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NUSKIT_')));
}

/** ssh keeps the first value that it gets, so neither the user's arguments nor their configuration can loosen these. */
function settings(host: string, port: number, knownHosts: string): string[] {
  const path = knownHosts.replaceAll('\\', '/');
  return Object.entries({
    HostName: LOOPBACK,
    Port: port,
    AddressFamily: 'inet',
    CanonicalizeHostname: 'no',
    ProxyCommand: 'none',
    // A shared connection may lead to another host of this name.
    ControlPath: 'none',
    HostKeyAlias: host,
    StrictHostKeyChecking: 'yes',
    UserKnownHostsFile: `"${path.replaceAll('%', '%%')}"`,
    GlobalKnownHostsFile: `"${path}"`,
    NoHostAuthenticationForLocalhost: 'no',
    VerifyHostKeyDNS: 'no',
    CheckHostIP: 'no',
    UpdateHostKeys: 'no',
    // Probes would give up during a lost link, and keep a forgotten shell from ever counting as idle.
    ServerAliveInterval: 0,
  }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
}

/**
 * Joins `tunnel` to the first connection to a port of the loopback, which then closes to other programs. It also waits
 * for that connection to end, since `ssh -f` leaves a process behind that still uses it.
 */
async function lendOnce<T>(tunnel: Tunnel, work: (port: number) => Promise<T>): Promise<T> {
  let ended: Promise<unknown> | undefined;
  const server = createServer({ noDelay: true }, (socket: Socket) => {
    server.close();
    if (ended ?? tunnel.errored) return void socket.destroy();
    ended = new Promise((resolve) => socket.on('error', () => undefined).on('close', resolve));
    tunnel.on('close', () => (tunnel.errored ? socket.destroy() : socket.end()));
    socket.pipe(tunnel).pipe(socket);
    // Once ssh has gone, nobody reads what sshd still sends.
    socket.on('end', () => socket.destroy());
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  try {
    const result = await work((server.address() as AddressInfo).port);
    await ended;
    return result;
  } finally {
    server.close();
  }
}

/** With a shell, ssh puts the terminal in raw mode, so Ctrl-C is a byte for the device and no signal here. */
async function runToEnd(args: readonly string[], signal: AbortSignal | undefined): Promise<number> {
  const child = spawn('ssh', args, { stdio: 'inherit', env: environment() });
  const stopWatching = onAbort(signal, () => child.kill());
  try {
    const [status] = (await once(child, 'exit')) as [number | null];
    return status ?? SSH_FAILED;
  } catch (error) {
    throw noSsh(error);
  } finally {
    stopWatching();
  }
}
