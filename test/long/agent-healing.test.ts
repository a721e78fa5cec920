import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';
import { NUS } from '@nuskit/protocol';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratch } from '../support/commands.ts';
import { bluezError, FakeBluez, noDbusDaemon, useFakeBluez } from '../support/fake-bluez/index.ts';
import { CODE, HOME } from '../support/world.ts';

describe.skipIf(noDbusDaemon)('the agent on a fake BlueZ', () => {
  const world = useFakeBluez();
  const radio = (id = 'hci0') => world.bluez.adapters.find((adapter) => adapter.id === id);

  function launch(options = {}) {
    const logged = [];
    const stop = new AbortController();
    const log = (_, message) => logged.push(message);
    const common = { stateDir: scratch(), name: 'shed', code: CODE, simulate: [HOME], adapter: 'hci0' };
    const started = startAgent({ ...common, log, signal: stop.signal, ...options });
    const finish = async () => (stop.abort(), (await started.catch(() => undefined))?.close());
    onTestFinished(finish);
    const said = (text) => logged.filter((line) => line.includes(text)).length;
    return { started, said, finish };
  }

  async function visit(work = (device) => device.status(), adapter = 'hci1') {
    const device = await connect('shed', { code: CODE, adapter });
    await work(device).finally(() => device.close());
  }

  it('waits for bluetoothd, and says why once', async () => {
    world.bluez.killBluetoothd();
    const { started, said } = launch({ wait: true });
    await expect.poll(() => said('[no-bluetoothd]')).toBe(1);
    await world.bluez.startBluetoothd(0);
    await expect.poll(() => said('[no-adapter]')).toBe(1);
    world.bluez.plugIn();
    world.bluez.plugIn();
    expect((await started).addresses).toEqual([radio().address]);
    await visit();
    expect([said('[no-bluetoothd]'), said('[no-adapter]')]).toEqual([1, 1]);
  });

  it('waits for the bus, and outlives it', async () => {
    const link = join(scratch(), 'bus');
    const pointAt = ({ daemon }) => (rmSync(link, { force: true }), symlinkSync(daemon.address.split('=')[1], link));
    process.env.DBUS_SYSTEM_BUS_ADDRESS = `unix:path=${link}`;
    const { started, said } = launch({ wait: true });
    await expect.poll(() => said('[no-bus]')).toBe(1);
    pointAt(world.bluez);
    await started;
    await world.bluez.stop();
    pointAt((world.bluez = await new FakeBluez().start()));
    await visit();
  });

  it.each([
    ['bluetoothd restarts', 'no-bluetoothd', () => world.bluez.killBluetoothd(), () => world.bluez.startBluetoothd()],
    ['the adapter is powered off', 'adapter-off', () => radio().properties.set({ Powered: false }), () => {}],
    [
      'the adapter is blocked for a while',
      'bluetooth-blocked',
      () => radio().properties.set({ Powered: false, PowerState: 'off-blocked' }),
      () => radio().properties.set({ PowerState: 'off' }),
    ],
    [
      'the adapter is unplugged and put back',
      'no-adapter',
      () => [...world.bluez.adapters].forEach((adapter) => adapter.unplug()),
      () => [world.bluez.plugIn(), world.bluez.plugIn()],
    ],
  ])('is reachable again after %s, though it was not told to wait', async (_name, code, fault, remedy) => {
    const { started, said } = launch();
    await started;
    fault();
    await expect.poll(() => said(`[${code}]`)).toBe(1);
    await remedy();
    await expect.poll(() => said('advertising on hci0')).toBe(2);
    await visit();
    expect(said(`[${code}]`)).toBe(1);
  });

  it('tries again when the controller refuses to advertise', async () => {
    world.bluez.quirks.failures.RegisterAdvertisement = [bluezError('Failed'), bluezError('Failed')];
    const { started, said } = launch({ wait: true });
    await started;
    expect([radio().onAir.length, radio().applications.length, said('[advertising-failed]')]).toEqual([1, 1, 1]);
  });

  it('lets go of the adapter once online, takes it again for a window, and unregisters all on closing', async () => {
    const { started, finish } = launch({ available: 'offline', windowMs: 0, lingerMs: 0 });
    const agent = await started;
    const held = () => radio().advertisements.length + radio().applications.length;
    await visit((device) => device.provision(HOME));
    await expect.poll(held).toBe(0);
    agent.openWindow();
    await visit();
    await finish();
    expect(held()).toBe(0);
  });

  it.each([
    [4, 2],
    [1, 1],
  ])('with Improv and %i advertising slots, both services are heard', async (slots, atOnce) => {
    radio().slots = slots;
    await launch({ improv: true }).started;
    expect(radio().onAir).toHaveLength(atOnce);
    const services = () => radio().onAir.flatMap(({ values }) => values.ServiceUUIDs);
    expect(services()).toContain(NUS.service);
    await expect.poll(services).toContain('00467768-6228-2272-4663-277478268000');
  });
});
