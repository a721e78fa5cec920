import { describe, expect, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { bluetoothctl, bluetoothctlPeripheral } from './bluez/scripts.ts';

describe("against bluetoothctl's peripheral", () => {
  const { device, laptop } = useRig({ device: 'bookworm', laptop: 'trixie' });
  const gatt = (verb, ...args) => laptop.output(['nuskit', 'gatt', verb, 'theirs', ...args]);

  test('nuskit gatt and nuskit term work', async () => {
    const peripheral = await bluetoothctlPeripheral(device);
    expect(await gatt('tree', '--read')).toMatch(/^ffe0 [^]*^ {2}ffe1 .*notify\]\n {4}= .*"hello"[^]*"hi"/m);
    await gatt('write', 'ffe1', '--hex', '6f 6b');
    expect(JSON.parse(await gatt('read', 'ffe1', '--json')).value.text).toMatch(/^ok/);

    await gatt('write', 'ffe2', 'cmd', '--without-response');
    await peripheral.waitFor(/63 6d 64 +cmd/);

    const watch = laptop.start(['nuskit', 'gatt', 'watch', device.address, 'ffe1', '--count', '1']);
    await watch.waitFor('Watching');
    // A second program uses the connection that is up, and bluetoothctl notifies each write.
    await laptop.output(['nuskit', 'gatt', 'write', device.address, 'ffe1', 'again']);
    expect(await watch.exited).toMatchObject({ status: 0, stdout: expect.stringContaining('"again"') });

    const term = await laptop.run(['nuskit', 'term', 'theirs', '--eol', 'crlf', '--wait', '4'], { stdin: 'abc\n' });
    expect(term).toMatchObject({ status: 0, stdout: 'abc\r\n' });
    await peripheral.kill();
  });
});

describe.each(['discovery', 'monitor'])('through %s', (via) => {
  const { device, laptop } = useRig({ device: 'bookworm', laptop: 'trixie' });

  test('nuskit scan --watch reports a device arriving and leaving', async () => {
    if (via === 'monitor') await laptop.restartBluetooth('-E');
    const watch = laptop.start('exec nuskit scan --all --watch --name visit --leave-after 8 --json');
    await watch.waitFor('Watching');
    const visitor = await bluetoothctl(device);
    visitor.write('menu advertise\ndiscoverable on\nname visitor\nback\n');
    await visitor.say('advertise on', 'Advertising object registered');
    await watch.waitFor('arrived');
    await visitor.say('advertise off', 'unregistered');
    await watch.waitFor('left');
    const { status, stdout } = await watch.kill('SIGINT');
    const seen = { via, device: { name: 'visitor', address: device.address } };
    expect([status, JSON.parse(stdout).events]).toMatchObject([
      0,
      [
        { event: 'arrived', ...seen },
        { event: 'left', ...seen },
      ],
    ]);
  });
});
