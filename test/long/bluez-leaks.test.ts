import { getEventListeners, once } from 'node:events';
import { readdirSync } from 'node:fs';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import {
  acceptPairing,
  connectNus,
  connectSpp,
  openAdapter,
  serveNus,
  serveNusLinks,
  serveSpp,
  watchRange,
} from '@nuskit/bluez';
import { callDaemon } from '../support/bus-daemon.ts';
import { noDbusDaemon, noKoffi, useFakeBluez } from '../support/fake-bluez/index.ts';
import { sessionOf } from '../../packages/bluez/src/adapter/adapter.ts';

vi.mock('../../packages/bluez/src/classic/direct.ts', async (original) =>
  (await import('../../packages/bluez/test/no-bluetooth-sockets.ts')).without(await original()),
);

describe.skipIf(noDbusDaemon || noKoffi)('after 100 cycles of opening and closing', () => {
  const world = useFakeBluez();
  const { signal } = new AbortController();

  async function census(...adapters) {
    const { bus, daemon, profiles, agents } = world.bluez;
    const sessions = adapters.map(sessionOf);
    return {
      connections: (await callDaemon(bus, 'ListNames'))[0].length,
      matchRules: await Promise.all([bus, ...sessions.map((each) => each.bus)].map((each) => daemon.matchRules(each))),
      descriptors: readdirSync('/proc/self/fd').length,
      listeners: [signal, ...sessions.map((each) => each.signal)].map(
        (each) => getEventListeners(each, 'abort').length,
      ),
      observers: sessions.map(({ objects }) => objects.events.source.observers.length),
      registered: [profiles.registered.length, agents.registered.size],
      inUse: world.bluez.adapters.map((each) => [
        each.scanners.size,
        each.advertisements.length,
        each.applications.length,
      ]),
    };
  }

  async function useEverything(host, guest) {
    const servers = [await serveNus(host, { signal }), await serveSpp(host, { signal })];
    for (const { connections } of servers) connections.subscribe((stream) => stream.pipe(stream));
    const others = [
      await host.advertise({ name: 'host' }, { signal }),
      await serveNusLinks(guest, { signal }),
      await acceptPairing(host, {}, { signal }),
    ];
    await firstValueFrom(watchRange(guest));
    const streams = [
      await connectNus(guest, host.address, { signal }),
      await connectSpp(guest, host.address, { signal }),
    ];
    for (const stream of streams) await Promise.all([stream.write('x'), once(stream, 'data')]);
    return { streams, closables: [...servers, ...others] };
  }

  it('everything on two adapters, nothing is left', async () => {
    const [host, guest] = [await world.open('hci1'), await world.open('hci0')];
    const before = await census(host, guest);
    for (let cycle = 0; cycle < 100; cycle++) {
      const { streams, closables } = await useEverything(host, guest);
      await Promise.all(streams.map((stream) => once(stream.end(), 'close')));
      await Promise.all(closables.map((each) => each.close()));
    }
    await expect.poll(() => census(host, guest)).toEqual(before);
  });

  it('adapters that are in full use, nothing is left', async () => {
    const before = await census();
    for (let cycle = 0; cycle < 100; cycle++) {
      const adapters = [await openAdapter({ adapter: 'hci1', signal }), await openAdapter({ adapter: 'hci0', signal })];
      await useEverything(...adapters);
      await Promise.all(adapters.map((adapter) => adapter.close()));
    }
    await expect.poll(() => census()).toEqual(before);
  });
});
