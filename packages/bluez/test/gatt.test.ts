import { firstValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { AttError, connectGatt, deviceInformationService, serveGatt } from '@nuskit/bluez';
import { bluezError, noDbusDaemon, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';

const text = (bytes) => Buffer.from(bytes).toString();

describe.skipIf(noDbusDaemon)('GATT', () => {
  const world = useFakeBluez();

  async function connected(...characteristics) {
    world.bluez.quirks.mtu = 23;
    const peripheral = await world.open('hci1');
    const server = await serveGatt(peripheral, [
      { uuid: 0x180d, characteristics },
      deviceInformationService({ model: 'One' }),
    ]);
    await peripheral.advertise({});
    const central = await world.open('hci0');
    const connection = await connectGatt(central, peripheral.address);
    return { server, connection, central, peripheral, first: connection.characteristic(characteristics[0].uuid) };
  }

  it('shows the tree with standard names', async () => {
    const { connection, first } = await connected({ uuid: '0x2A37', flags: new Set(['notify']), description: 'Pulse' });
    expect(connection.services.map(({ name }) => name)).toEqual([
      'Generic Attribute',
      'Heart Rate',
      'Device Information',
    ]);
    expect(first).toMatchObject({
      uuid: '00002a37-0000-1000-8000-00805f9b34fb',
      name: 'Heart Rate Measurement',
      flags: ['notify'],
    });
    expect(text(await first.descriptors[0].read())).toBe('Pulse');
    expect(text(await connection.characteristic(0x2a24, '180A').read())).toBe('One');
    expect(() => connection.characteristic(0x2a24, 0x180d)).toThrow('has no characteristic 2a24 in service 180d');
  });

  it('asks a handler once for a long read, and tells it who reads', async () => {
    const requests = [];
    const { first, central } = await connected({
      uuid: 'fff1',
      flags: ['read'],
      onRead: (request) => String(requests.push(request)).repeat(100),
    });
    expect(text(await first.read())).toBe('1'.repeat(100));
    expect(text(await first.read())).toBe('2'.repeat(100));
    expect(requests[0]).toEqual({ peer: central.address, mtu: 23, offset: 0 });
  });

  it('stores writes to a plain value, within the limits of each mode', async () => {
    const { first } = await connected({ uuid: 'fff1', flags: ['read', 'write', 'write-without-response'] });
    await first.write('x'.repeat(512));
    expect(await first.read()).toHaveLength(512);
    await first.write('short', { withResponse: false });
    expect(text(await first.read())).toBe('short');
    await expect(first.write('x'.repeat(21), { withResponse: false })).rejects.toThrow('carries 20 on this connection');
    await expect(first.write('x'.repeat(513))).rejects.toThrow('has 513 bytes');
  });

  it("passes on a handler's refusal, and keeps its bugs from the peer", async () => {
    const errors = [new AttError(0x85), new AttError('not-authorised'), new Error('secret')];
    const { first, server } = await connected({
      uuid: 'fff1',
      flags: ['write'],
      onWrite: () => Promise.reject(errors.shift()),
    });
    const fault = firstValueFrom(server.faults);
    await expect(first.write('a')).rejects.toMatchObject({ code: 'gatt-failed', details: { attError: 0x85 } });
    await expect(first.write('a')).rejects.toMatchObject({ code: 'not-authorised' });
    await expect(first.write('a')).rejects.toMatchObject({ details: { attError: 0x0e } });
    expect(await fault).toMatchObject({ message: 'secret' });
    expect(() => new AttError(1)).toThrow('not an ATT error');
  });

  it('guards every operation of a secured characteristic', async () => {
    const { first } = await connected({
      uuid: 'fff1',
      flags: ['read', 'write-without-response', 'notify'],
      security: 'authenticated',
    });
    await expect(first.read()).rejects.toMatchObject({ code: 'not-authorised' });
    const [[, { Flags }]] = world.bluez.adapters[1].applications[0].objects.all('org.bluez.GattCharacteristic1');
    expect(Flags).toEqual(
      expect.arrayContaining(['read', 'write', 'notify'].map((each) => `encrypt-authenticated-${each}`)),
    );
  });

  it('shares one subscription, and does not take a read for a notification', async () => {
    const { first, server } = await connected({ uuid: 'fff1', flags: ['read', 'indicate'], value: 'read' });
    const events = [];
    server.subscriptions.subscribe(({ subscribed }) => events.push(subscribed));
    const heard = [];
    const watchers = [1, 2].map(() => first.watch().subscribe((value) => heard.push(text(value))));
    await first.read();
    await server.notify('FFF1', 'sent');
    await expect.poll(() => heard).toEqual(['sent', 'sent']);
    for (const watcher of watchers) watcher.unsubscribe();
    await expect.poll(() => events).toEqual([true, false]);
  });

  it('refuses what the flags do not allow', async () => {
    const { first, server } = await connected({ uuid: 'fff1', flags: ['write'] });
    const refused = { code: 'gatt-failed', hint: 'It allows: write.' };
    await expect(first.read()).rejects.toMatchObject(refused);
    await expect(first.write('a', { withResponse: false })).rejects.toMatchObject(refused);
    await expect(firstValueFrom(first.watch())).rejects.toMatchObject(refused);
    await expect(server.notify('fff1', 'a')).rejects.toThrow('no characteristic fff1 that notifies');
  });

  it('waits out another program, and fails clearly after a disconnect', async () => {
    const { first, connection, peripheral } = await connected({ uuid: 'fff1', flags: ['read', 'notify'] });
    world.bluez.quirks.failures.ReadValue = [bluezError('InProgress')];
    const states = [];
    connection.state.subscribe((state) => states.push(state));
    const watching = firstValueFrom(first.watch()).catch((error) => error);
    await first.read();
    world.bluez.adapters[0].devices.get(peripheral.address).disconnect();
    expect(await watching).toMatchObject({ code: 'link-lost' });
    await expect(first.read()).rejects.toMatchObject({ code: 'link-lost' });
    await expect.poll(() => states).toEqual(['connected', 'disconnected']);
  });

  it("uses another program's connection without calling Connect, and leaves it up", async () => {
    const { first, peripheral } = await connected({ uuid: 'fff1', flags: ['read'], value: 'a' });
    await (await connectGatt(await world.open('hci0'), peripheral.address)).close();
    expect(world.bluez.calls.filter((call) => /onnect/.test(call))).toEqual(['hci0 Connect']);
    expect(text(await first.read())).toBe('a');
  });

  it.each([
    [{ flags: [] }, 'has no flags'],
    [{ flags: ['raed'] }, 'has the flag "raed"'],
    [{ flags: ['read'], onWrite() {} }, 'cannot be written'],
    [{ flags: ['read'], security: 'yes' }, 'unknown security level'],
    [{ flags: ['notify'], descriptors: [{ uuid: 0x2902 }] }, 'makes descriptor 2902 itself'],
  ])('refuses the definition %j', async (definition, message) => {
    const characteristics = [{ uuid: 'fff1', ...definition }];
    await expect(serveGatt(await world.open(), [{ uuid: 'fff0', characteristics }])).rejects.toThrow(message);
  });
});
