import { once } from 'node:events';
import { firstValueFrom } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { connectNusLink, connectSpp, disconnectCaller, serveNusLinks, serveSpp } from '@nuskit/bluez';
import { NUS } from '@nuskit/protocol';
import { noDbusDaemon, noKoffi, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';
import { sessionOf } from '../src/adapter/adapter.ts';

vi.mock('../src/classic/direct.ts', async (original) =>
  (await import('./no-bluetooth-sockets.ts')).without(await original()),
);

describe.skipIf(noDbusDaemon || noKoffi)('LE and Classic to the same peer', () => {
  const world = useFakeBluez();
  afterEach(() => void vi.useRealTimers());

  /** The laptop is hci0, and the device hci1. */
  async function onBothBearers() {
    const [laptop, device] = [await world.open('hci0'), await world.open('hci1')];
    const [le, spp] = [await serveNusLinks(device), await serveSpp(device)];
    await device.advertise({ services: [NUS.service] });
    async function openLink() {
      const accepted = firstValueFrom(le.links);
      const near = await connectNusLink(laptop, device.address);
      near.send(Uint8Array.of(1));
      return { near, far: await accepted };
    }
    const link = await openLink();
    const accepted = firstValueFrom(spp.connections);
    const stream = await connectSpp(laptop, device.address);
    const served = await accepted;
    const closeStream = () => Promise.all([once(stream.end().resume(), 'close'), once(served.resume(), 'close')]);
    async function callsTo(method) {
      await Promise.all([laptop, device].map((adapter) => sessionOf(adapter).roundTrip()));
      return world.bluez.calls.filter((call) => call.endsWith(` ${method}`));
    }
    return { laptop, device, le, link, openLink, closeStream, callsTo };
  }

  it.each([
    ["the device's link", 'hci1', ({ link }) => link.far.close()],
    ["the device's LE server", 'hci1', ({ le }) => le.close()],
    ['disconnectCaller', 'hci1', ({ device, laptop }) => disconnectCaller(device, laptop.address)],
    ["the laptop's link", 'hci0', ({ link }) => link.near.close()],
  ])('%s disconnects only once the Classic stream has closed', async (_, id, endLe) => {
    const both = await onBothBearers();
    await endLe(both);
    expect(await both.callsTo('Disconnect')).toEqual([]);
    await both.closeStream();
    expect(await both.callsTo('Disconnect')).toContain(`${id} Disconnect`);
  });

  it('spares an LE link that is in use again when the Classic stream closes, and ends it later', async () => {
    const { link, openLink, closeStream, callsTo } = await onBothBearers();
    await Promise.all([link.near.close(), link.far.close()]);
    const again = await openLink();
    await closeStream();
    expect(await callsTo('Disconnect')).toEqual([]);
    await again.near.close();
    expect(await callsTo('Disconnect')).toEqual(['hci0 Disconnect']);
  });

  it("stops BlueZ's expiry of the peer at both ends, for as long as a Classic stream is open", async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    const { closeStream, callsTo } = await onBothBearers();
    world.bluez.calls.length = 0;
    vi.advanceTimersByTime(29_000);
    const twiceEach = ['hci0', 'hci0', 'hci1', 'hci1'].map((id) => `${id} ConnectProfile`);
    expect((await callsTo('ConnectProfile')).sort()).toEqual(twiceEach);
    await closeStream();
    vi.advanceTimersByTime(29_000);
    expect(await callsTo('ConnectProfile')).toHaveLength(4);
    expect(await callsTo('Disconnect')).toEqual([]);
  });
});
