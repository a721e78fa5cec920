import { existsSync } from 'node:fs';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { connectBus, DBusError, isDBusError, RemoteInterface } from '@nuskit/dbus';
import { messageOf, NuskitError } from '@nuskit/protocol';
import { writeDurably } from '../../../host/durable-file.ts';
import { runProgram, runSystemTool } from '../../../host/system-tool.ts';

/** The machine that the settings are changed on. Tests give a folder and stand-ins for the programs. */
export interface Host {
  /** Where `/` is. */
  readonly root: string;
  /** Runs a program with no shell. Fails with a plain `Error`. */
  run(...command: string[]): Promise<string>;
  /** The same, outside the agent's sandbox. */
  runTool(...command: string[]): Promise<string>;
  /** Calls one of systemd's small services, and says whether there was one to call. */
  callSystemd(service: 'hostname1' | 'timedate1', method: string, value: string): Promise<boolean>;
  /** Calls avahi's server, and gives the first value of its reply. Fails if avahi does not run. */
  callAvahi(method: string, value?: string): Promise<unknown>;
}

export const thisHost: Host = {
  root: '/',
  run: runProgram,
  runTool: runSystemTool,

  async callSystemd(service, method, value) {
    const bus = await connectBus().catch(() => undefined);
    if (!bus) return false;
    const name = `org.freedesktop.${service}`;
    try {
      // The second argument says not to ask anyone for a password.
      await new RemoteInterface(bus, name, `/org/freedesktop/${service}`, name).call(method, 'sb', [value, false]);
      return true;
    } catch (error) {
      if (isDBusError(error, 'ServiceUnknown', 'NameHasNoOwner')) return false;
      if (error instanceof DBusError && error.errorName.includes('.Spawn.')) return false;
      throw couldNot(`call ${service}`, error);
    } finally {
      bus.close();
    }
  },

  async callAvahi(method, value) {
    const bus = await connectBus();
    try {
      const server = new RemoteInterface(bus, 'org.freedesktop.Avahi', '/', 'org.freedesktop.Avahi.Server');
      return (await (value === undefined ? server.call(method) : server.call(method, 's', [value])))[0];
    } finally {
      bus.close();
    }
  },
};

export function hostHas(host: Host, path: string): boolean {
  return existsSync(join(host.root, path));
}

/** For `catch`: turns any failure into the error that says what the device could not do. */
export function failedTo(action: string): (error: unknown) => never {
  return (error) => {
    throw couldNot(action, error);
  };
}

/** A text file of the host, or nothing if it cannot be read. */
export function readHostFile(host: Host, path: string): Promise<string | undefined> {
  return readFile(join(host.root, path), 'utf8').catch(() => undefined);
}

/** Replaces a file of the host durably, and makes its folder if need be. */
export async function writeHostFile(host: Host, path: string, text: string, mode = 0o644): Promise<void> {
  await mkdir(dirname(join(host.root, path)), { recursive: true });
  await writeDurably(join(host.root, path), text, { mode });
}

function couldNot(action: string, error: unknown): NuskitError {
  if (error instanceof NuskitError) return error;
  const message = `The device could not ${action}: ${messageOf(error)}`;
  if (/not permitted|denied|authentication required/i.test(message)) {
    return new NuskitError('not-permitted', message, 'Run the agent as root.', { cause: error });
  }
  if (/read-only|no space/i.test(message)) {
    return new NuskitError('storage-failed', message, "Make room on the device's disk, or make it writable.");
  }
  return new NuskitError('backend-failed', message, 'Leave this setting out, or see `nuskit-agent doctor`.');
}
