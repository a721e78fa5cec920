import { serveGatt, type Adapter, type Advertisement, type CharacteristicDefinition } from '@nuskit/bluez';
import { IMPROV } from '@nuskit/protocol/improv';
import { map, merge, skip, type Observable } from 'rxjs';
import type { Agent } from '../../agent/agent.ts';
import { ImprovMachine, type ImprovOptions } from './improv-machine.ts';

const WARNING =
  'Improv is on: it has no code and no encryption, so anyone in range can change the Wi-Fi, and can overhear the password';

/** Improv Wi-Fi over BLE. */
export class ImprovServer {
  /** The present one, and then each change. It fills all 31 bytes, so it cannot share an advertisement with NUS. */
  readonly advertisement: Observable<Advertisement>;
  readonly #machine: ImprovMachine;

  constructor(agent: Agent, options: ImprovOptions = {}) {
    options.log?.('warning', WARNING);
    const machine = (this.#machine = new ImprovMachine(agent, options));
    this.advertisement = machine.state.pipe(
      map((state) => ({
        name: agent.identity.name,
        services: [IMPROV.service],
        serviceData: { [IMPROV.serviceData]: Uint8Array.of(state, machine.capabilities, 0, 0, 0, 0) },
      })),
    );
  }

  /** Offers the service on `adapter`, until either closes. */
  async serve(adapter: Adapter, options: { signal?: AbortSignal } = {}): Promise<{ close(): Promise<void> }> {
    const machine = this.#machine;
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
    const server = await serveGatt(adapter, [{ uuid: IMPROV.service, characteristics }], options);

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
    return { close: () => server.close() };
  }

  close(): void {
    this.#machine.close();
  }
}
