import fc from 'fast-check';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { parseUuid, shortUuid, watchRange } from '@nuskit/bluez';
import { systemClock } from '@nuskit/protocol';
import { bluezError, noDbusDaemon, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';
import { Presence } from '../src/discovery/presence.ts';
import { compileFilter, sightingOf } from '../src/discovery/sighting.ts';

describe('UUIDs', () => {
  it('reads every written form alike', () => {
    const forms = (hex) => [
      hex,
      hex.toUpperCase(),
      `0x${hex}`,
      `0X${hex}`,
      `{${hex}}`,
      ` ${hex}\n`,
      hex.replaceAll('-', ''),
    ];
    const short = fc
      .nat(0xffffffff)
      .map((number) => `${number.toString(16).padStart(8, '0')}-0000-1000-8000-00805f9b34fb`);
    fc.assert(
      fc.property(fc.oneof(fc.uuid(), short), (uuid) => {
        for (const form of [...forms(uuid), ...forms(shortUuid(uuid))]) expect(parseUuid(form)).toBe(uuid);
      }),
    );
    expect([0x180d, '180D', '0000180d'].map(shortUuid)).toEqual(['180d', '180d', '180d']);
  });

  it.each(['', '18d', '180dd', 'heart', '{180d', -1, 1.5, 2 ** 32, NaN])('refuses %j', (uuid) => {
    expect(() => parseUuid(uuid)).toThrow('is not a UUID');
  });
});

it.each([
  [{}, true],
  [{ name: 'pump-7', services: ['180D', 0x1234], minRssi: -60 }, true],
  [{ name: /pump/g, services: [0x4677], manufacturer: { id: 76, prefix: Uint8Array.of(2) } }, true],
  [{ name: 'pump' }, false],
  [{ services: [0x1234] }, false],
  [{ minRssi: -59 }, false],
  [{ manufacturer: { id: 77 } }, false],
  [{ manufacturer: { id: 76, prefix: Uint8Array.of(2, 21, 0) } }, false],
])('the filter %o gives %s', (filter, fits) => {
  const data = Uint8Array.of(2, 21);
  const device = { Name: 'pump-7', RSSI: -60, UUIDs: [parseUuid(0x180d)], ServiceData: { [parseUuid(0x4677)]: data } };
  const sighting = sightingOf({ ...device, ManufacturerData: { 76: data } });
  expect([sighting, sighting].map(compileFilter(filter))).toEqual([fits, fits]);
});

it('counts a device as present from a strong sighting until none is strong enough for a while', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const steps = fc.array(fc.tuple(fc.nat(150), fc.integer({ min: -90, max: -60 })));
  fc.assert(
    fc.property(steps, (sightings) => {
      const changes = [];
      const events = { change: (kind) => changes.push(kind), quiet() {} };
      const presence = new Presence({ arriveRssi: -70, leaveRssi: -80, leaveAfterMs: 120 }, systemClock, events);
      let timeLeft = 0;
      for (const [wait, rssi] of sightings) {
        vi.advanceTimersByTime(wait);
        timeLeft -= wait;
        presence.heard({ address: 'a', rssi });
        if (rssi >= (timeLeft > 0 ? -80 : -70)) timeLeft = 120;
        expect(changes.at(-1) === 'arrived').toBe(timeLeft > 0);
      }
      expect(changes).toEqual(changes.map((_, index) => (index % 2 ? 'left' : 'arrived')));
      presence.stop();
      expect(vi.getTimerCount()).toBe(0);
    }),
  );
});

describe.skipIf(noDbusDaemon)('discovery', () => {
  const world = useFakeBluez();

  it('reports what is on the air and nothing cached, to late subscribers too, from one scan', async () => {
    const fake = world.bluez.adapters[0];
    fake.device('11:00:00:00:00:01', { Name: 'cached' });
    const other = await world.open('hci1');
    await other.advertise({ name: 'live', services: [0x180d], manufacturerData: { 0xffff: Uint8Array.of(1) } });
    const adapter = await world.open('hci0');
    world.bluez.quirks.failures.StartDiscovery = [bluezError('InProgress')];
    const names = new Set();
    const early = adapter.discover().subscribe(({ name }) => names.add(name));
    await expect.poll(() => names.size).toBe(1);
    fake.device('11:00:00:00:00:01', { Name: 'renamed' });
    expect(await firstValueFrom(adapter.discover({ services: ['180d'] }))).toEqual({
      ...{ address: other.address, addressType: 'public', name: 'live', rssi: -50, paired: false },
      ...{ services: [parseUuid(0x180d)], serviceData: {}, manufacturerData: { 0xffff: Uint8Array.of(1) } },
    });
    expect([...names]).toEqual(['live']);
    early.unsubscribe();
    await expect.poll(() => fake.scanners.size).toBe(0);
  });

  it.each(['discovery', 'monitor', 'a monitor that is refused'])('watches range through %s', async (way) => {
    const { quirks } = world.bluez;
    quirks.hasMonitors = way !== 'discovery';
    if (way.includes('refused')) quirks.failures.RegisterMonitor = [bluezError('Failed')];
    const fake = world.bluez.plugIn();
    const events = [];
    const watch = watchRange(await world.open(fake.id), {
      name: 'visitor',
      arriveRssi: -60,
      leaveAfterMs: 1000,
    }).subscribe(({ kind, via }) => events.push([kind, via]));
    await (await world.open('hci1')).advertise({ name: 'visitor' });
    const via = way === 'monitor' ? 'monitor' : 'discovery';
    await expect.poll(() => events[0]).toEqual(['arrived', via]);
    world.bluez.adapters[1].rssi = -75;
    await expect.poll(() => events.at(-1)).toEqual(['left', via]);
    watch.unsubscribe();
    await expect.poll(() => fake.scanners.size + fake.monitors.length).toBe(0);
  });

  it('refuses thresholds the wrong way round', async () => {
    const events = watchRange(await world.open(), { arriveRssi: -80, leaveRssi: -70 });
    await expect(firstValueFrom(events)).rejects.toMatchObject({ code: 'invalid-input' });
  });
});
