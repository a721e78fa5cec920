// Many real agents on simulated Wi-Fi, and simulated Bluetooth adapters that hear them.
import { createSimulatedDevice, SimulatedWifi, simulatedSystem } from '@nuskit/peripheral/portable';
import { createMemoryLinks, generateSetupCode, linkLost, NuskitError, sleep } from '@nuskit/protocol';
import { lastValueFrom, Observable, tap } from 'rxjs';
import { provisionReadFleet } from '../../../packages/client/src/fleet/provision-fleet.ts';
import { HOME, OLD, seededBytes } from '../world.ts';

export async function createSite({
  clock,
  count,
  joinMs = 0,
  link = {},
  connectMs = 50,
  capacities = [Infinity],
  code,
  partsOf = () => ({}),
  nameOf = (index) => `node-${index}`,
}) {
  const random = seededBytes(count);
  const networks = [HOME, OLD].map((network) => ({ ...network, joinMs }));
  const devices = [];
  for (let index = 0; index < count; index++) {
    const hex = index.toString(16).toUpperCase().padStart(4, '0');
    const device = {
      name: nameOf(index),
      address: `02:00:00:00:${hex.slice(0, 2)}:${hex.slice(2)}`,
      code: code ?? generateSetupCode(random),
      isOn: true,
      connections: 0,
      /** How each request that it acted on ended: `applied`, or `failed: CODE`. */
      changes: [],
      system: simulatedSystem(),
      network: await SimulatedWifi.open(networks, { clock }),
    };
    const log = (_, message) => device.changes.push(...(/^request \w+ (.*)/.exec(message)?.slice(1) ?? []));
    device.agent = await createSimulatedDevice({ ...device, ...partsOf(device), networks, clock, random, log });
    devices.push(device);
  }
  const byAddress = new Map(devices.map((device) => [device.address, device]));
  let seed = 0;

  function createAdapter(capacity) {
    const pairs = new Set();
    let connecting = 0;
    const adapter = { pairs, discoveries: 0, connections: 0, refusals: 0, mostLinks: 0, mostConnecting: 0 };
    adapter.central = {
      discover: () =>
        new Observable((subscriber) => {
          adapter.discoveries++;
          adapter.unplug = () => {
            adapter.fault = new NuskitError('no-adapter', 'The adapter has gone.', 'Plug it in.');
            for (const pair of pairs) pair.cut();
            subscriber.error(adapter.fault);
          };
          let cancel = clock.after(0, function advertise() {
            cancel = clock.after(5000, advertise);
            for (const { name, address, isOn } of devices) if (isOn) subscriber.next({ name, address, signal: -60 });
          });
          return () => cancel();
        }),
      async connect(address, signal) {
        adapter.mostConnecting = Math.max(adapter.mostConnecting, ++connecting);
        await sleep(connectMs, { clock, signal }).finally(() => connecting--);
        const device = byAddress.get(address);
        if (adapter.fault) throw adapter.fault;
        if (!device.isOn) throw new NuskitError('device-not-found', 'It is off.', 'Switch it on.');
        if (pairs.size >= capacity && ++adapter.refusals) throw linkLost('le-connection-abort-by-local');
        const pair = createMemoryLinks({ clock, seed: ++seed, ...link });
        pairs.add(pair);
        pair.client.closed.then(() => pairs.delete(pair));
        adapter.connections++;
        device.connections++;
        adapter.mostLinks = Math.max(adapter.mostLinks, pairs.size);
        device.agent.gate.accept(pair.device);
        device.onLink?.(pair);
        return pair.client;
      },
      close: async () => {},
    };
    return adapter;
  }

  const site = {
    clock,
    devices,
    adapters: capacities.map(createAdapter),
    rows: devices.map(({ name, code }) => ({ device: name, code, setup: { ...HOME, hostname: `host-${name}` } })),
    /** A journal's entries, for virtual time, which does not wait for a disk. */
    entries: new Map(),
    async openJournal() {
      const append = async (entry) => void site.entries.set(entry.device, entry);
      return { salt: '00', entries: new Map(site.entries), append, close: async () => {} };
    },
    /** Runs the fleet, and gives its last event. */
    provision({ onEvent, ...options } = {}) {
      const openEveryCentral = async () => site.adapters.map(({ central }) => central);
      const around = { clock, openEveryCentral, openJournal: site.openJournal };
      return lastValueFrom(provisionReadFleet(site.rows, { journal: 'memory', ...options }, around).pipe(tap(onEvent)));
    },
    close: () => Promise.all(devices.map(({ agent }) => agent.close())),
  };
  return site;
}
