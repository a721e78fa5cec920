import { once } from 'node:events';
import { build } from 'esbuild';
import { BehaviorSubject, firstValueFrom } from 'rxjs';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { AttError, connectGatt, serveGatt } from '@nuskit/bluez';
import { systemClock, utf8 } from '@nuskit/protocol';
import { encodeImprovPacket, encodeImprovStrings, IMPROV } from '@nuskit/protocol/improv';
import { improvServer } from '../../packages/peripheral/src/access/improv/improv-server.ts';
import { nuskit, ROOT, start } from '../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../support/fake-bluez/index.ts';
import { createWorld, HOME } from '../support/world.ts';

/** As much of a Web Bluetooth device as improv-wifi-sdk uses. */
function webBluetoothDevice(adapter, address) {
  let connection;
  const view = (bytes) => new DataView(Uint8Array.from(bytes).buffer);
  function characteristic(remote) {
    const target = Object.assign(new EventTarget(), {
      readValue: async () => view(await remote.read()),
      writeValueWithoutResponse: (bytes) => remote.write(bytes, { withResponse: false }),
      startNotifications: () =>
        new Promise((onReady) =>
          remote.watch({ onReady }).subscribe((bytes) => {
            target.value = view(bytes);
            target.dispatchEvent(new Event('characteristicvaluechanged'));
          }),
        ),
    });
    return target;
  }
  const gatt = {
    connect: async () => (connection = await connectGatt(adapter, address)),
    disconnect: () => void connection.close(),
    getPrimaryService: async (service) => ({
      getCharacteristic: async (uuid) => characteristic(connection.characteristic(uuid, service)),
    }),
  };
  return Object.assign(new EventTarget(), { gatt });
}

describe.skipIf(noDbusDaemon)('Improv', () => {
  const radio = useFakeBluez();
  const dropLink = () => radio.bluez.adapters[0].devices.forEach((device) => device.disconnect());
  const provisionArgs = (device) => ['provision', device, '--improv', '--ssid', HOME.ssid, '--adapter=hci0', '--json'];
  const withPassword = (password = HOME.password) => ({ env: { ...radio.bluez.env, NUSKIT_WIFI_PASSWORD: password } });

  async function startDevice(options) {
    const world = await createWorld({ clock: systemClock });
    const improv = improvServer(world.agent, options);
    onTestFinished(() => improv.close());
    const adapter = await radio.open('hci1');
    await improv.serve(adapter, {});
    await adapter.advertise(await firstValueFrom(improv.advertisement));
    const joined = async () => Buffer.from((await world.network.status()).ssid ?? []).toString();
    return { ...world, improv, address: adapter.address, joined };
  }

  let ImprovBluetoothLE;
  beforeAll(async () => {
    const stdin = { contents: "export * from 'improv-wifi-sdk/dist/ble.js'", resolveDir: `${ROOT}test` };
    const { outputFiles } = await build({ stdin, bundle: true, format: 'iife', globalName: 'sdk', write: false });
    ({ ImprovBluetoothLE } = new Function(`${outputFiles[0].text}; return sdk;`)());
  });

  it('lets improv-wifi-sdk provision the agent, after a wrong password', async () => {
    const device = await startDevice();
    const advertised = [];
    device.improv.advertisement.subscribe(({ serviceData }) => advertised.push([...serviceData[IMPROV.serviceData]]));
    const quiet = { log() {}, debug() {}, error() {} };
    const client = new ImprovBluetoothLE(webBluetoothDevice(await radio.open('hci0'), device.address), quiet);
    await client.initialize();
    expect(client).toMatchObject({ currentState: 2, errorState: 0, capabilities: 14 });

    await client.provision(HOME.ssid, 'wrong horse');
    expect([client.errorState, await device.joined()]).toEqual([3, '']);
    const finished = once(client, 'disconnect');
    await client.provision(HOME.ssid, HOME.password);
    await finished;
    expect([client.currentState, client.errorState, await device.joined()]).toEqual([4, 0, HOME.ssid]);
    expect(advertised).toEqual([2, 3, 2, 3, 4].map((state) => [state, 14, 0, 0, 0, 0]));
  });

  it('is listed by scan, and never used unless asked for', async () => {
    const device = await startDevice();
    const scan = async () => (await nuskit(['scan', '--duration', '0.5', '--json'], withPassword())).json.devices;
    await expect
      .poll(scan)
      .toEqual([{ name: 'test-device', address: device.address, signal: -50, protocols: ['improv'] }]);
    const plain = await nuskit(['provision', device.address, '--ssid', HOME.ssid, '--json'], withPassword());
    expect([plain.json.error.code, await device.joined()]).toEqual(['service-not-found', '']);
  });

  it('provisions with a warning, once the device is authorised', async () => {
    const authorised = new BehaviorSubject(false);
    const device = await startDevice({ authorised });
    const command = start('nuskit', provisionArgs('test-device'), withPassword('wrong horse'));
    await command.waitFor(/Authorise the device/);
    authorised.next(true);
    expect(await command.exited).toMatchObject({ status: 6, json: { error: { code: 'association-failed' } } });

    const result = await nuskit(provisionArgs(device.address), withPassword());
    expect(result).toMatchObject({ status: 0, json: { wifi: { connected: true, ssid: HOME.ssid } } });
    expect(result.stderr).toContain('not encrypted');
    expect(result.stdout + result.stderr).not.toContain(HOME.password);
    expect(await device.joined()).toBe(HOME.ssid);
  });

  it('collects the outcome when the join breaks the link', async () => {
    const device = await startDevice();
    const join = device.network.join.bind(device.network);
    device.network.join = async (...args) => (dropLink(), join(...args));
    // The result is sent while the link is down, so a timer ends the wait for it. Garbage collection must not take that.
    const NODE_OPTIONS = '--expose-gc --import=data:text/javascript,setInterval(gc,250).unref()';
    const env = { ...withPassword().env, NODE_OPTIONS };
    const result = await nuskit(provisionArgs(device.address), { env });
    expect(result).toMatchObject({ status: 0, stderr: expect.stringContaining('connecting again') });
  });

  /** A board that is not ours, in `state`. `onSettings` runs when the whole command has come. */
  async function startBoard(state, onSettings, { longest = 512, flag = 'write' } = {}) {
    const adapter = await radio.open('hci1');
    const sizes = [];
    function onWrite({ length }) {
      if (length > longest) throw new AttError('invalid-length');
      sizes.push(length);
      if (sizes.reduce((sum, size) => sum + size) === 26) void onSettings(server);
    }
    const characteristics = [
      { uuid: IMPROV.state, flags: ['read', 'notify'], value: Uint8Array.of(state) },
      { uuid: IMPROV.error, flags: ['read', 'notify'], value: Uint8Array.of(0) },
      { uuid: IMPROV.command, flags: [flag], onWrite },
      { uuid: IMPROV.result, flags: ['read', 'notify'] },
    ];
    const server = await serveGatt(adapter, [{ uuid: IMPROV.service, characteristics }]);
    await adapter.advertise({ name: 'board', services: [IMPROV.service] });
    return sizes;
  }

  it.each([
    ['whole, whatever the MTU', {}, [26]],
    ['in parts to a board that refuses it whole', { longest: 20 }, [20, 6]],
    ['in parts where a long write is impossible', { flag: 'write-without-response' }, [20, 6]],
  ])("writes a command %s, and passes on the board's URL", async (_, habits, expected) => {
    radio.bluez.quirks.mtu = 23;
    async function answer(server) {
      const data = encodeImprovStrings([utf8('http://b.lan')]);
      await server.notify(IMPROV.state, Uint8Array.of(4));
      await server.notify(IMPROV.result, encodeImprovPacket({ command: 1, data }));
    }
    const sizes = await startBoard(2, answer, habits);
    expect((await nuskit(provisionArgs('board'), withPassword())).json.improv).toEqual({ url: 'http://b.lan' });
    expect(sizes).toEqual(expected);
  });

  it('does not take an earlier success for its own after a lost link', async () => {
    await startBoard(4, dropLink);
    const result = await nuskit(provisionArgs('board'), withPassword());
    expect(result).toMatchObject({ status: 4, json: { error: { code: 'outcome-unknown' } } });
  });
});

it.for([
  [['board', '--hostname', 'shed', '--hidden'], /cannot carry: (?=.*hostname)(?=.*hidden)/],
  [['udp://127.0.0.1:9'], /Bluetooth LE/],
  [[], /needs a DEVICE/],
])('provision --improv refuses %j before it touches Bluetooth', async ([args, message]) => {
  const { status, stderr } = await nuskit(['provision', ...args, '--improv', '--ssid', 'Home']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
