import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  connectGatt,
  connectNus,
  connectNusLink,
  deviceInformationService,
  SERIAL_SERVICES,
  serveGatt,
  serveNus,
  serveNusLinks,
} from '@nuskit/bluez';
import { NUS } from '@nuskit/protocol';
import { bluezError, noDbusDaemon, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';
import { describeLinkContract } from '../../../test/support/link-contract.ts';

describe.skipIf(noDbusDaemon)('NUS', () => {
  const world = useFakeBluez({ adapters: 3 });

  async function serving(serve = serveNusLinks, options = {}, id = 'hci1') {
    const adapter = await world.open(id);
    const server = await serve(adapter, options);
    await adapter.advertise({ name: id, services: [NUS.service] });
    return { adapter, server, address: adapter.address };
  }

  async function linked(quirks = {}) {
    Object.assign(world.bluez.quirks, quirks);
    const { server, address, adapter } = await serving();
    const central = await world.open('hci0');
    const far = firstValueFrom(server.links, { defaultValue: undefined });
    return { near: await connectNusLink(central, address), far, central, adapter, server };
  }

  describeLinkContract('NUS central', () => linked());
  describeLinkContract('NUS central, at the lowest MTU', () => linked({ mtu: 23, skipsConnectedSignal: true }));
  describeLinkContract('NUS peripheral', async () => {
    const { near, far } = await linked();
    near.send(Uint8Array.of(0xff));
    return { near: await far, far: near };
  });

  it('emits a link before its first packet, with the address and sizes of its central', async () => {
    const { near, server, central } = await linked({ mtu: 185 });
    const first = new Promise((resolve) =>
      server.links.subscribe((link) => link.packets.subscribe((packet) => resolve({ link, packet }))),
    );
    near.send(Uint8Array.of(7));
    expect(await first).toMatchObject({
      packet: Uint8Array.of(7),
      link: { peer: central.address, maxPacketSize: 180, maxReceiveSize: 182 },
    });
    expect(near).toMatchObject({ maxPacketSize: 182, maxReceiveSize: 180 });
  });

  it('takes the packet size from the peer where BlueZ hides the MTU', async () => {
    const { near } = await linked({ hidesMtu: true });
    expect(near).toMatchObject({ maxPacketSize: 20, maxReceiveSize: undefined });
    near.adoptPacketSize(9999);
    expect(near.maxPacketSize).toBe(510);
  });

  it.each(['near', 'far'])('sends what is queued when the %s end closes', async (closing) => {
    const { near, far } = await linked();
    near.send(Uint8Array.of(0xff));
    const [from, to] = closing === 'near' ? [near, await far] : [await far, near];
    const heard = [];
    to.packets.subscribe(([byte]) => heard.push(byte));
    for (let byte = 0; byte < 50; byte++) from.send(Uint8Array.of(byte));
    await from.close();
    await to.closed;
    expect(heard).toEqual([...Array(50).keys()]);
  });

  it('reports a cut link, and a lost adapter, at both ends', async () => {
    const { near, far, central, adapter, server } = await linked();
    near.send(Uint8Array.of(1));
    await far;
    world.bluez.adapters[0].devices.get(adapter.address).disconnect();
    expect(await near.closed).toMatchObject({ code: 'link-lost' });
    expect(await (await far).closed).toMatchObject({ code: 'link-lost' });

    const accepted = firstValueFrom(server.links);
    const again = await connectNusLink(central, adapter.address);
    again.send(Uint8Array.of(1));
    const served = await accepted;
    world.bluez.killBluetoothd();
    expect(await again.closed).toMatchObject({ code: 'no-bluetoothd' });
    expect(await served.closed).toMatchObject({ code: 'no-bluetoothd' });
  });

  it('holds links to several devices, but one to each', async () => {
    const devices = [await serving(), await serving(serveNusLinks, {}, 'hci2')];
    const central = await world.open('hci0');
    const links = await Promise.all(devices.map(({ address }) => connectNusLink(central, address.toLowerCase())));
    expect(links.map(({ peer }) => peer)).toEqual(devices.map(({ address }) => address));
    await expect(connectNusLink(central, devices[0].address)).rejects.toMatchObject({ code: 'busy' });
    void links[0].close();
    await connectNusLink(central, devices[0].address);
  });

  it('retries a connection that fails, and gives the last reason when time runs out', async () => {
    const { address } = await serving();
    const central = await world.open('hci0');
    const failures = (count) => Array(count).fill(bluezError('Failed', 'le-connection-abort-by-local'));
    world.bluez.quirks.failures.Connect = failures(2);
    await (await connectNusLink(central, address)).close();
    world.bluez.quirks.failures.Connect = failures(1000);
    await expect(connectNusLink(central, address, { timeoutMs: 1500 })).rejects.toMatchObject({
      code: 'link-lost',
      message: expect.stringContaining('le-connection-abort-by-local'),
    });
  });

  it('does not take a cached device for one in range', async () => {
    const address = '11:22:33:44:55:66';
    world.bluez.adapters[0].device(address);
    await expect(connectNusLink(await world.open('hci0'), address, { timeoutMs: 100 })).rejects.toMatchObject({
      code: 'device-not-found',
    });
    expect(world.bluez.calls).not.toContain('hci0 Connect');
  });

  it('clears the cache once before it says that the service is missing', async () => {
    const { address } = await serving((adapter) => serveGatt(adapter, [deviceInformationService({ model: 'x' })]));
    await expect(connectNusLink(await world.open('hci0'), address)).rejects.toMatchObject({
      code: 'service-not-found',
    });
    expect(world.bluez.calls.filter((call) => /RemoveDevice|Disconnect/.test(call))).toEqual([
      'hci0 Disconnect',
      'hci0 RemoveDevice',
      'hci0 Disconnect',
    ]);
  });

  it('drops a silent central, and leaves every other peer alone', async () => {
    const { adapter, address } = await serving(serveNusLinks, { silenceMs: 1000 });
    await serveGatt(adapter, [deviceInformationService({ model: 'x' })]);
    const reader = await connectGatt(await world.open('hci0'), address);
    await reader.characteristic(0x2a24).read();
    const fake = world.bluez.adapters[1];
    const keyboard = fake.device('11:00:00:00:00:01', { Connected: true, Paired: true });
    fake.device('11:00:00:00:00:02', { RSSI: -60 });
    const sensor = fake.device('11:00:00:00:00:02', { Connected: true });
    const stranger = fake.device('11:00:00:00:00:03', { Connected: true });
    await expect.poll(() => stranger.properties.values.Connected).toBe(false);
    expect([keyboard, sensor].map(({ properties }) => properties.values.Connected)).toEqual([true, true]);
    await reader.characteristic(0x2a24).read();
  });

  it.each(Object.keys(SERIAL_SERVICES))('echoes a stream through the %s service', async (kind) => {
    world.bluez.quirks.mtu = 64;
    const { server, address } = await serving(serveNus, { uuids: SERIAL_SERVICES[kind] });
    const closed = new Promise((resolve) =>
      server.connections.subscribe((stream) => stream.on('close', resolve).pipe(stream)),
    );
    const stream = await connectNus(await world.open('hci0'), address);
    const sent = randomBytes(5000);
    const chunks = [];
    stream.on('data', (chunk) => chunks.push(chunk)).write(sent);
    await expect.poll(() => Buffer.concat(chunks).equals(sent)).toBe(true);
    await Promise.all([once(stream.end(), 'close'), closed]);
  });

  it('lets the server speak first, and ends the stream when it hangs up', async () => {
    const { server, address } = await serving(serveNus);
    server.connections.subscribe((stream) => stream.write('a greeting of more than eighteen bytes'));
    const accepted = firstValueFrom(server.connections);
    const stream = await connectNus(await world.open('hci0'), address);
    (await accepted).end();
    expect(Buffer.concat(await stream.toArray()).toString()).toBe('a greeting of more than eighteen bytes');
  });
});
