import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { listAdapters, openAdapter, serveNusLinks } from '@nuskit/bluez';
import { bluezError, noDbusDaemon, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';
import { radioBlock, unblockRadio } from '../src/adapter/rfkill.ts';

const codeOf = (work) =>
  work.then(
    () => 'no error',
    (error) => error.code,
  );

describe.skipIf(noDbusDaemon)('an adapter', () => {
  const world = useFakeBluez();

  it('is chosen by id, number or address, and otherwise by being on', async () => {
    const [first, second] = world.bluez.adapters;
    first.properties.set({ Powered: false });
    for (const name of [undefined, 'HCI1', ' 1', second.address.toLowerCase()])
      expect((await world.open(name)).id).toBe('hci1');
    expect(await listAdapters()).toMatchObject([
      { id: 'hci0', powered: false },
      { id: 'hci1', advertisingSlots: 4 },
    ]);
    expect((await world.open('hci0')).info().powered).toBe(true);
    await expect(world.open('hci7')).rejects.toMatchObject({
      code: 'no-adapter',
      hint: expect.stringContaining('hci0 ('),
    });
  });

  it('names each reason why Bluetooth cannot be used', async () => {
    const { bluez } = world;
    bluez.adapters[1].unplug();
    bluez.adapters[0].properties.set({ Powered: false, PowerState: 'off-blocked' });
    expect(await codeOf(openAdapter())).toBe('bluetooth-blocked');
    bluez.adapters[0].unplug();
    expect(await codeOf(openAdapter())).toBe('no-adapter');
    bluez.killBluetoothd();
    await expect.poll(() => codeOf(openAdapter())).toBe('no-bluetoothd');
    await bluez.stop();
    expect(await codeOf(openAdapter())).toBe('no-bus');
  });

  it('is powered through ConnMan where that owns the radio', async () => {
    const { properties } = world.bluez.adapters[0];
    properties.set({ Powered: false, PowerState: 'off-blocked' });
    const connman = await world.bluez.daemon.connect('net.connman');
    const run = ([name, on]) => name === 'Powered' && properties.set({ PowerState: on ? 'on' : 'off' });
    connman.objects.export('/net/connman/technology/bluetooth', {
      'net.connman.Technology': { methods: { SetProperty: { in: 'sv', run } } },
    });
    const adapter = await world.open('hci0');
    expect(adapter.info().powered).toBe(true);
    await adapter.configure({ powered: false });
    expect(properties.values).toMatchObject({ Powered: false, PowerState: 'off' });
  });

  it.each([
    ['adapter-off', (bluez) => bluez.adapters[0].properties.set({ Powered: false })],
    ['no-adapter', (bluez) => bluez.adapters[0].unplug()],
    ['no-bluetoothd', (bluez) => bluez.killBluetoothd()],
    ['no-bus', (bluez) => bluez.stop()],
  ])('is lost with %s, which ends what it made', async (code, breakIt) => {
    const adapter = await world.open('hci0');
    const { links } = await serveNusLinks(adapter);
    const ended = firstValueFrom(links, { defaultValue: 'completed' });
    const scanning = codeOf(firstValueFrom(adapter.discover()));
    await expect.poll(() => world.bluez.adapters[0].scanners.size).toBe(1);
    await breakIt(world.bluez);
    expect(await adapter.lost).toMatchObject({ code });
    expect([await ended, await scanning, await codeOf(adapter.advertise({}))]).toEqual(['completed', code, code]);
  });

  it('puts back what it opened up, and keeps its alias', async () => {
    const adapter = await world.open('hci0');
    const { values } = world.bluez.adapters[0].properties;
    await adapter.configure({
      alias: 'Shed',
      discoverable: true,
      discoverableTimeoutMs: Infinity,
      pairable: true,
      pairableTimeoutMs: 1500,
    });
    expect(values).toMatchObject({ Discoverable: true, DiscoverableTimeout: 0, Pairable: true, PairableTimeout: 2 });
    await expect(adapter.configure({ discoverableTimeoutMs: 0 })).rejects.toMatchObject({ code: 'invalid-input' });
    await adapter.close();
    expect(values).toMatchObject({
      Alias: 'Shed',
      Discoverable: false,
      DiscoverableTimeout: 180,
      Pairable: false,
      PairableTimeout: 0,
    });
  });

  describe('advertising', () => {
    it('counts the bytes of one that is too long', async () => {
      const adapter = await world.open();
      const improv = { services: ['00467768-6228-2272-4663-277478268000'], serviceData: { 4677: new Uint8Array(6) } };
      await adapter.advertise({ ...improv, name: 'x'.repeat(29) });
      await expect(adapter.advertise({ ...improv, appearance: 1 })).rejects.toThrow(
        'takes 35 bytes, and there is room for 31 (flags 3, services 18, service data 10, appearance 4)',
      );
      await expect(adapter.advertise({ name: 'é'.repeat(15) })).rejects.toThrow('takes 30 bytes');
    });

    it('says why it was refused', async () => {
      const adapter = await world.open();
      world.bluez.quirks.failures.RegisterAdvertisement = [bluezError('Failed')];
      await expect(adapter.advertise({})).rejects.toMatchObject({
        code: 'advertising-failed',
        hint: expect.stringContaining('5.87'),
      });
      world.bluez.adapters[0].slots = 0;
      await expect(adapter.advertise({})).rejects.toMatchObject({ details: { reason: 'no-slot' } });
    });

    it('comes back after a disconnect, still as LE only, and reports when it cannot', async () => {
      const adapter = await world.open();
      const fake = world.bluez.adapters[0];
      await adapter.configure({ discoverable: true, discoverableTimeoutMs: Infinity });
      const advertising = await adapter.advertise({ name: 'one' });
      await advertising.update({ name: 'two' });
      const comeAndGo = () => fake.device('11:00:00:00:00:01', { Connected: true }).disconnect();
      fake.advertisements[0].isSilent = true;
      comeAndGo();
      await expect.poll(() => fake.onAir).toMatchObject([{ values: { LocalName: 'two' }, saysNoClassic: true }]);
      await expect.poll(() => adapter.info().discoverable).toBe(true);
      await advertising.update({ name: 'two' });
      world.bluez.quirks.failures.RegisterAdvertisement = [bluezError('Failed')];
      comeAndGo();
      expect(await firstValueFrom(advertising.faults)).toMatchObject({ code: 'advertising-failed' });
      await advertising.close();
      expect(fake.advertisements).toEqual([]);
    });
  });
});

describe.skipIf(noDbusDaemon)('a bus whose policy keeps us from BlueZ', () => {
  useFakeBluez({ policy: '<deny send_destination="org.bluez"/>' });

  it('is named as the cause', async () => {
    expect(await codeOf(openAdapter())).toBe('bluetooth-not-permitted');
  });
});

it('reads and lifts rfkill blocks, of Bluetooth only', () => {
  const root = mkdtempSync(`${tmpdir()}/nuskit-rfkill-`);
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, type, soft, hard] of [
    ['hci0', 'bluetooth', 1, 0],
    ['hci1', 'bluetooth', 0, 1],
    ['phy0', 'wlan', 1, 0],
  ]) {
    mkdirSync(`${root}/${name}`);
    for (const [file, value] of Object.entries({ name, type, soft, hard }))
      writeFileSync(`${root}/${name}/${file}`, `${value}\n`);
  }
  expect(['hci0', 'hci1', 'phy0'].map((id) => radioBlock(id, root))).toEqual(['soft', 'hard', undefined]);
  expect([unblockRadio('hci0', root), unblockRadio(undefined, root), radioBlock('hci0', root)]).toEqual([
    true,
    false,
    undefined,
  ]);
});
