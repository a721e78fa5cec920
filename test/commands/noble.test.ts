import { once } from 'node:events';
import { cpSync, mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { filter, firstValueFrom, lastValueFrom, skip, take, toArray } from 'rxjs';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { connectOver } from '@nuskit/client/portable';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { ESPRESSIF, NUS } from '@nuskit/protocol';
import { findByName } from '../../packages/client/src/transports/discovery.ts';
import { openNobleCentral } from '../../packages/client/src/transports/noble/noble-central.ts';
import { bluetoothStack, requireBluez } from '../../packages/client/src/transports/platform.ts';
import { parseTarget } from '../../packages/client/src/transports/target.ts';
import { ROOT, scratch, startProgram } from '../support/commands.ts';
import { createFakeNoble } from '../support/fake-noble.ts';
import { describeLinkContract } from '../support/link-contract.ts';
import { CODE, failureOf, HOME } from '../support/world.ts';

const ADDRESSES = {
  darwin: parseTarget('5F1C2A9E-0B7D-4C3E-8A6F-90D1B2C3E4F5').address,
  win32: parseTarget('b8-27-eb-12-34-0a').address,
};
const realPlatform = process.platform;
const pretend = (value) => Object.defineProperty(process, 'platform', { value });
afterEach(() => {
  pretend(realPlatform);
  vi.unstubAllEnvs();
});

describe.each(['darwin', 'win32'])('noble, as on %s', (platform) => {
  const address = ADDRESSES[platform];

  async function open(options) {
    pretend(platform);
    const { noble, bindings } = createFakeNoble({ platform, ...options });
    const central = await openNobleCentral(noble);
    onTestFinished(() => central.close());
    return { central, bindings };
  }

  describeLinkContract('noble', async () => {
    let far;
    const { central } = await open({ accept: (link) => (far = link) });
    return { near: await central.connect(address), far };
  });

  it("finds an agent that advertises in Espressif's mode", async () => {
    const manufacturerData = Buffer.from(`\xff\xff${ESPRESSIF.mark}`, 'latin1');
    const advertisement = { serviceUuids: [ESPRESSIF.service.replaceAll('-', '')], manufacturerData };
    const { central } = await open({ advertisement });
    expect(await findByName(central.discover(), 'porch light')).toBe(address);
  });

  it('keeps the advertised name, when the system remembers another', async () => {
    const { central } = await open({ systemName: 'raspberrypi' });
    const heard = central.discover().pipe(
      filter((seen) => seen.address === address),
      skip(1),
      take(4),
      toArray(),
    );
    expect((await lastValueFrom(heard)).map(({ name }) => name)).toEqual(Array(4).fill('porch light'));
  });

  it("finds a micro:bit's characteristics, and refuses to guess at a second instance", async () => {
    const { central } = await open({ uuids: { ...NUS, rx: NUS.tx, tx: NUS.rx }, greeting: 'hello' });
    await expect(central.connectSerial(address, { instance: 2 })).rejects.toMatchObject({ code: 'invalid-input' });
    expect(String(await once(await central.connectSerial(address), 'data'))).toBe('hello');
  });

  it('finds a device by name, provisions it across a lost link, and lets go of the radio', async () => {
    const agent = await createSimulatedDevice({ name: 'porch light', code: CODE, networks: [HOME] });
    onTestFinished(() => agent.close());
    const { central, bindings } = await open({ accept: (link) => agent.gate.accept(link) });
    expect(await findByName(central.discover(), 'porch light')).toBe(address);
    expect(bindings.isScanning).toBe(false);

    bindings.unreachable = 1;
    const device = await connectOver((signal) => central.connect(address, signal), { code: CODE });
    expect((await failureOf(central.connect(address))).code).toBe('busy');
    bindings.pair.cut();
    expect((await device.provision(HOME)).wifi.connected).toBe(true);
    expect(bindings.writes.every(({ withoutResponse }) => withoutResponse)).toBe(true);
    expect(Math.max(...bindings.writes.map(({ size }) => size))).toBeGreaterThan(20);
    await central.close();
    expect([bindings.pair.client.isOpen, bindings.isStopped]).toEqual([false, true]);
    await device.close();
  });

  it('reports the services sought, or every device', async () => {
    const { central } = await open();
    expect(await firstValueFrom(central.discover())).toMatchObject({ address, signal: -50, services: [NUS.service] });
    expect(await firstValueFrom(central.discover([]))).toMatchObject({ name: 'kettle', signal: null, services: [] });
  });

  it("opens a serial stream to an HM-10, and keeps the device's greeting", async () => {
    const uuids = { service: 'ffe0', rx: 'ffe1', tx: 'ffe1' };
    let far;
    const { central, bindings } = await open({ uuids, greeting: 'OK', accept: (link) => (far = link) });
    expect((await failureOf(central.connect(address))).code).toBe('service-not-found');
    const stream = await central.connectSerial(address);
    expect(String(await once(stream, 'data'))).toBe('OK');

    let heard = '';
    far.packets.subscribe((packet) => (heard += Buffer.from(packet)));
    stream.write('0123456789'.repeat(50));
    await expect.poll(() => heard).toBe('0123456789'.repeat(50));
    expect(bindings.writes.map(({ withoutResponse }) => withoutResponse)).toEqual([false, false, false]);
    await Promise.all([once(stream, 'close'), far.close()]);
  });

  it("refuses the other system's kind of address, and can be cancelled", async () => {
    const { central, bindings } = await open();
    const [other] = Object.values(ADDRESSES).filter((each) => each !== address);
    expect(await failureOf(central.connect(other))).toMatchObject({
      code: 'invalid-input',
      hint: expect.stringContaining('nuskit scan'),
    });
    const cancellation = new AbortController();
    const connecting = failureOf(central.connect(address.replace(/^./, '0'), cancellation.signal));
    cancellation.abort();
    expect([(await connecting).code, bindings.isScanning]).toEqual(['cancelled', false]);
  });

  it.each([
    ['poweredOff', 'adapter-off'],
    ['unauthorized', 'bluetooth-not-permitted'],
    ['unsupported', 'no-adapter'],
  ])('explains the state %s, at the start and later', async (state, code) => {
    const { noble, bindings: refusing } = createFakeNoble({ platform, state });
    expect([(await failureOf(openNobleCentral(noble))).code, refusing.isStopped]).toEqual([code, true]);

    const { central, bindings } = await open();
    const scanning = failureOf(lastValueFrom(central.discover()));
    bindings.emit('stateChange', state);
    expect((await scanning).code).toBe(code);
  });

  it('is chosen there, where BlueZ features say that they are for Linux', () => {
    pretend(platform);
    vi.stubEnv('NUSKIT_BLUETOOTH', '');
    expect(bluetoothStack()).toBe('noble');
    expect(() => requireBluez('spp://')).toThrow('spp:// works only on Linux');
  });
});

describe('the command, where noble is chosen and not installed', () => {
  it.each([
    [['scan'], 'noble', 3, /needs the package @stoprocent\/noble/],
    [['scan', '--adapter', 'hci1'], 'noble', 2, /--adapter works only on Linux/],
    [['status', 'spp://B8:27:EB:12:34:0A'], 'noble', 2, /spp:\/\/ works only on Linux/],
    [['scan'], 'nobel', 2, /NUSKIT_BLUETOOTH cannot be "nobel"/],
  ])('%j with %s', async (args, NUSKIT_BLUETOOTH, status, message) => {
    const folder = scratch({ 'package.json': '{"type": "module"}' });
    cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(realpathSync(join(ROOT, 'node_modules/rxjs')), join(folder, 'node_modules/rxjs'));
    const env = { NUSKIT_BLUETOOTH, NUSKIT_CODE: CODE };
    const result = await startProgram(process.execPath, [join(folder, 'dist/nuskit.js'), ...args], { env }).exited;
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
  });
});
