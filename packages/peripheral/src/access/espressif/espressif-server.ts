import { AttError, disconnectCaller, serveGatt } from '@nuskit/bluez';
import type { Adapter, CharacteristicDefinition } from '@nuskit/bluez';
import { ESPRESSIF, messageOf, utf8 } from '@nuskit/protocol';
import type { OpenWay, WayContext } from '../way.ts';
import { ENDPOINTS, EspressifMachine, Refusal, type Endpoint } from './espressif-machine.ts';

/** An application's own ATT error. A standard one about permission would make a phone ask to pair. */
const REFUSED = 0x80;

const WARNING =
  "Espressif's mode is on: an impostor can talk its apps into handing over the Wi-Fi password, which this device cannot prevent";

/** Espressif's provisioning over BLE. */
export function espressifServer({ agent, code, ways, log }: WayContext): OpenWay {
  log('warning', WARNING);
  if (ways.some((way) => way.advertisement)) {
    log('warning', "Improv's advertisement may keep Espressif's iPhone app from connecting: turn one of the two off");
  }
  let served: Adapter | undefined;
  const disconnect = (peer: string): void => served && disconnectCaller(served, peer);
  const machine = new EspressifMachine(agent, { code, log, disconnect });
  const characteristics = (Object.keys(ENDPOINTS) as Endpoint[]).map((endpoint): CharacteristicDefinition => ({
    uuid: ESPRESSIF.service.slice(0, 4) + ENDPOINTS[endpoint] + ESPRESSIF.service.slice(8),
    description: endpoint,
    flags: ['read', 'write'],
    onRead: ({ peer }) => machine.read(peer, endpoint),
    onWrite: (bytes, { peer }) =>
      machine.write(peer, endpoint, bytes).catch((error: unknown) => {
        throw error instanceof Refusal ? new AttError(REFUSED) : error;
      }),
  }));
  return {
    // In place of the Nordic UART Service: `ESPRESSIF` says why. It fills all 31 bytes.
    inMainAdvertisement: {
      services: [ESPRESSIF.service],
      manufacturerData: { [ESPRESSIF.markCompany]: utf8(ESPRESSIF.mark) },
    },
    async serve(adapter, options) {
      const server = await serveGatt(adapter, [{ uuid: ESPRESSIF.service, characteristics }], options);
      served = adapter;
      server.faults.subscribe((error) => log('error', `a request of Espressif's app failed: ${messageOf(error)}`));
      server.disconnections.subscribe({ next: (peer) => machine.forget(peer), complete: () => machine.forgetAll() });
    },
    recheckCode: () => machine.recheckCode(),
    close: () => machine.close(),
  };
}
