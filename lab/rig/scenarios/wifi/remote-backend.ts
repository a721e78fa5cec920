import { NuskitError } from '@nuskit/protocol';
import { ReplaySubject } from 'rxjs';
import type { NetworkBackend } from '../../../../packages/peripheral/src/backends/wifi/backend.ts';
import type { GuestProcess, Machine } from '../../host/index.ts';
import { decode, encode } from './wire.ts';

const METHODS = 'radio status scan save settle revert saved forget forgetManaged'.split(' ');

/** Gives a function that kills the last backend process on the device, and starts another. */
export function remoteBackends(device: Machine, ...flags: string[]): () => Promise<NetworkBackend> {
  let script: string | undefined;
  let server: GuestProcess | undefined;
  return async () => {
    await server?.kill('SIGKILL');
    script ??= await device.bundle('lab/rig/scenarios/wifi/backend-server.ts');
    server = device.start(['node', script, ...flags]);
    return proxyFor(server);
  };
}

function proxyFor(server: GuestProcess): NetworkBackend {
  const online = new ReplaySubject<boolean>(1);
  const calls: { resolve; reject }[] = [];
  let onStep;

  const call = (method: string, ...args: unknown[]) =>
    new Promise((resolve, reject) => server.write(encode({ id: calls.push({ resolve, reject }) - 1, method, args })));

  const backend = {
    name: '',
    online,
    ...Object.fromEntries(METHODS.map((method) => [method, (...args) => call(method, ...args)])),
    join(change, network, options) {
      onStep = options.onStep;
      options.signal.addEventListener('abort', () => server.write(encode({ method: 'abort' })));
      return call('join', change, network);
    },
    kill: () => server.kill('SIGKILL'),
    // The process can only end if the backend leaves no timer, child or socket behind.
    close: () => Promise.all([call('close'), server.exited]),
  };

  async function listen() {
    for (let from = 0; ;) {
      const [line] = await server.waitFor(/.*\n/, { from, timeoutMs: 3_600_000 });
      from += line.length;
      if (!line.startsWith('{')) continue;
      const message = decode(line);
      backend.name = message.name ?? backend.name;
      if ('online' in message) online.next(message.online);
      else if ('step' in message) onStep(message.step);
      else if ('error' in message) calls[message.id].reject(NuskitError.from(message.error));
      else calls[message.id].resolve(message.result);
    }
  }
  listen().catch((error) => calls.forEach(({ reject }) => reject(error)));
  return backend as unknown as NetworkBackend;
}
