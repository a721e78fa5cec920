import { serveGatt, type Adapter, type CharacteristicDefinition } from '@nuskit/bluez';
import { IMPROV } from '@nuskit/protocol/improv';
import { map, merge, skip, type Observable } from 'rxjs';
import type { Agent } from '../../agent/agent.ts';
import type { OpenWay } from '../way.ts';
import { ImprovMachine, type ImprovOptions } from './improv-machine.ts';

const WARNING =
  'Improv is on: it has no code and no encryption, so anyone in range can change the Wi-Fi, and can overhear the password';

/** Improv Wi-Fi over BLE. */
export function improvServer(agent: Agent, options: ImprovOptions = {}): OpenWay {
  options.log?.('warning', WARNING);
  const machine = new ImprovMachine(agent, options);
  return {
    // It fills all 31 bytes, so it cannot share an advertisement with NUS.
    advertisement: machine.state.pipe(
      map((state) => ({
        name: agent.identity.name,
        services: [IMPROV.service],
        serviceData: { [IMPROV.serviceData]: Uint8Array.of(state, machine.capabilities, 0, 0, 0, 0) },
      })),
    ),
    serve: (adapter, { signal }) => serve(machine, adapter, signal),
    close: () => machine.close(),
  };
}

async function serve(machine: ImprovMachine, adapter: Adapter, signal: AbortSignal): Promise<void> {
  const characteristics: CharacteristicDefinition[] = [
    { uuid: IMPROV.state, flags: ['read', 'notify'], onRead: () => Uint8Array.of(machine.state.value) },
    { uuid: IMPROV.error, flags: ['read', 'notify'], onRead: () => Uint8Array.of(machine.error.value) },
    {
      uuid: IMPROV.command,
      flags: ['write', 'write-without-response'],
      onWrite: (bytes, request) => machine.write(bytes, request),
    },
    { uuid: IMPROV.result, flags: ['read', 'notify'] },
    { uuid: IMPROV.capabilities, flags: ['read'], value: Uint8Array.of(machine.capabilities) },
  ];
  const server = await serveGatt(adapter, [{ uuid: IMPROV.service, characteristics }], { signal });

  const changes = (uuid: string, values: Observable<number>): Observable<[string, Uint8Array]> =>
    values.pipe(
      skip(1),
      map((value) => [uuid, Uint8Array.of(value)]),
    );
  const notifying = merge(
    changes(IMPROV.state, machine.state),
    changes(IMPROV.error, machine.error),
    machine.results.pipe(map((packet): [string, Uint8Array] => [IMPROV.result, packet])),
    // A notification fails only when the adapter is lost, which its owner hears of.
  ).subscribe(([uuid, value]) => void server.notify(uuid, value).catch(() => undefined));
  server.disconnections.subscribe({ next: (peer) => machine.forget(peer), complete: () => notifying.unsubscribe() });
}
