import { afterEach, expect, onTestFinished, test } from 'vitest';
import { useRig } from '../host/index.ts';
import { bluetoothctlPeripheral, output, script, serve } from './bluez/scripts.ts';

const { device, laptop } = useRig({ device: 'bookworm', laptop: 'trixie' });

let peripheral;
afterEach(async () => {
  await peripheral?.kill('SIGINT');
  await laptop.run(['bluetoothctl', 'remove', device.address]);
});

/** bleak fails whenever BlueZ skips the signal for `Connected`, so it gets several tries. */
async function bleak(check) {
  for (let attempt = 1; ; attempt++) {
    const { stdout, stderr } = await laptop.run(await script(laptop, 'bleak-central.py', check, device.address));
    if (stdout) return JSON.parse(stdout);
    if (attempt === 6) throw new Error(stderr);
    await laptop.run(['bluetoothctl', 'remove', device.address]);
  }
}

test('bleak exchanges data with the NUS echo example', async () => {
  peripheral = await serve(device, 'examples/nus-echo.js');
  expect(await bleak('echo')).toMatchObject({ name: 'echo', intact: true });
  await peripheral.waitFor(`${laptop.address} disconnected`);
});

test('bleak and our own central read the heart-rate example', async () => {
  peripheral = await serve(device, 'examples/heart-rate-peripheral.js');
  expect(await bleak('heart')).toMatchObject({
    name: 'pulse',
    measurement: [0, expect.toSatisfy((rate) => rate >= 60 && rate < 80)],
    location: [1],
    manufacturer: 'nuskit',
    description: 'Beats per minute',
  });
  expect(await output(laptop, 'examples/heart-rate-central.js')).toMatch(/^([67]\d bpm\n?){3}$/);
});

test('bleak sees advertised data, long values, refusals and indications', async () => {
  // At the usual MTU every value fits one packet.
  await laptop.put('/tmp/small-mtu.conf', '[GATT]\nExchangeMTU = 64\nChannels = 1\n');
  await laptop.restartBluetooth('-f', '/tmp/small-mtu.conf');
  onTestFinished(() => laptop.restartBluetooth());
  peripheral = await serve(device, 'gatt-server.js');
  expect(await bleak('attributes')).toEqual({
    name: 'attributes',
    serviceData: { fff0: '0102' },
    manufacturerData: { 65535: '0304' },
    long: true,
    read: expect.stringContaining('0x85'),
    write: expect.stringContaining('Invalid Length'),
    indication: 'indicated',
  });
});

test("our client uses bluetoothctl's peripheral", async () => {
  peripheral = await bluetoothctlPeripheral(device);
  expect(JSON.parse(await output(laptop, 'gatt-client.js', device.address))).toEqual({
    mtu: 517,
    names: expect.arrayContaining(['Generic Access', 'HM-10 Serial']),
    states: ['connected', 'disconnecting', 'disconnected'],
    read: 'hello',
    descriptor: 'hi',
    request: 'req',
    afterClose: 'link-lost',
    stream: 'abc',
  });
  await peripheral.waitFor(/63 6d 64 +cmd/);
  peripheral.end();
});
