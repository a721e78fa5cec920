import { describe, expect, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { bluetoothctl, output, serve } from './bluez/scripts.ts';

const MIB = 1024 * 1024;

async function jobs(client, server, ...list) {
  return (await output(client, 'classic-client.js', server.address, JSON.stringify(list))).split('\n');
}

// A block each, since the emulator cannot follow a change in who begins a connection.
describe.each([
  ['5.66', 'device', 'laptop', MIB],
  ['5.82', 'laptop', 'device', 20_000],
])('our servers on BlueZ %s', (_, hostRole, guestRole, size) => {
  const { [hostRole]: host, [guestRole]: guest } = useRig();

  test('need no step by hand', { timeout: 400_000 }, async () => {
    const server = await serve(host, 'classic-server.js');
    expect(server.stdout).toContain('could not listen on channel 7');
    expect(await host.output('hciconfig hci0')).toMatch(/PSCAN(?! ISCAN)/);

    expect(
      await jobs(
        guest,
        host,
        ['spp', {}, 3000],
        ['spp', {}, 3000],
        ['l2cap', { uuid: 'f00d0001-0000-4000-8000-000000000000' }, 3000],
        ['spp', { uuid: 'f00d0002-0000-4000-8000-000000000000' }, 50_000, 'pour'],
        ['spp', { uuid: 'dead' }, 1],
        ['spp', { channel: 20 }, 1],
      ),
    ).toEqual(['intact', 'intact', 'intact', 'poured', 'service-not-found', 'service-not-found']);
    await server.waitFor('sink took 50000');

    const python = (...args) => output(guest, 'socket-peer.py', 'send', ...args);
    expect(await python('l2cap', host.address, '4097', '600')).toBe('600 bytes intact');
    expect(await python('rfcomm', host.address, '7', String(size))).toBe(`${size} bytes intact`);
    await expect.poll(() => server.stdout.split(`${guest.address} left`).length - 1).toBe(5);

    expect(await server.kill()).toMatchObject({ status: 0, stderr: '' });
    await expect.poll(() => host.output('hciconfig hci0')).not.toContain('PSCAN');
  });
});

describe('the example pair', () => {
  const { device, laptop } = useRig();

  test('reverses lines, also after bluetoothctl has run', async () => {
    const server = await serve(device, 'examples/spp-server.js');
    // Each leaves the kernel claiming a display, with no agent to answer for it.
    for (const machine of [device, laptop]) await (await bluetoothctl(machine)).kill();
    expect(await output(laptop, 'examples/spp-client.js', device.address, 'hello', 'grüße')).toBe('olleh\neßürg');
    expect(await server.kill('SIGINT')).toMatchObject({ status: 0, stderr: '' });
  });
});

describe("Python's servers", () => {
  const { device, laptop } = useRig();

  test('are reached by our clients', async () => {
    await device.output('hciconfig hci0 pscan');
    await serve(device, 'socket-peer.py', 'echo', 'rfcomm', device.address, '9');
    await serve(device, 'socket-peer.py', 'echo', 'l2cap', device.address, '4099');
    expect(await jobs(laptop, device, ['spp', { channel: 9 }, 100_000], ['l2cap', { psm: 4099 }, 2000])).toEqual([
      'intact',
      'intact',
    ]);
    await device.output('hciconfig hci0 noscan');
  });
});
