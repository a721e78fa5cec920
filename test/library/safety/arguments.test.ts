// What plain JavaScript can pass to the public functions: it is applied as plainly meant, refused, or reported by name.
import * as bluez from '@nuskit/bluez';
import * as client from '@nuskit/client';
import { chooseDevice, connectChosen } from '@nuskit/client/portable';
import { defineMethod, SimulatedWifi } from '@nuskit/peripheral';
import * as protocol from '@nuskit/protocol';
import { firstValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { noDbusDaemon, useFakeBluez } from '../../support/fake-bluez/index.ts';
import { VirtualClock } from '../../support/virtual-clock.ts';
import { CODE, createWorld, failureOf, HOME, SSH_KEY } from '../../support/world.ts';
import { createBench, programmerWarnings } from '../../support/agent-bench.ts';

async function expectRefusal(call, naming) {
  const error = await failureOf(
    Promise.resolve()
      .then(call)
      .then(() => 'no failure'),
  );
  expect(error).toMatchObject({ code: 'invalid-input', hint: expect.stringMatching(/\w/) });
  expect(error.message).toMatch(naming);
}

describe('startAgent', () => {
  it.each([
    [{ code: 12345678 }, /code/],
    [{ name: 7 }, /name/],
    [{ available: 'ofline' }, /available.*always, offline, unprovisioned/],
    [{ improv: 'windows' }, /improv/],
    [{ windowMs: '2 minutes' }, /windowMs/],
    [{ allow: { ssh: false } }, /cannot forbid "ssh"/],
    [{ allow: ['hostname'] }, /allow/],
    [{ files: { maxBytes: '1 MB' } }, /maxBytes/],
    [{ simulate: 'networks.json' }, /simulate/],
    [{ simulate: [{ password: 'correct horse' }] }, /simulate.*name/],
    [{ methods: { claim: '/usr/bin/claim' } }, /"claim"/],
    [{ identify: ['/usr/bin/blink'] }, /identify/],
    [{ log: console }, /log/],
    [{ network: { scan() {} } }, /network.*lacks: radio, status, join/],
    [{ network: Promise.resolve({}) }, /network/],
    [{ links: 'udp://127.0.0.1:0' }, /links/],
    [{ signal: new AbortController() }, /signal/],
  ])('refuses %o', (options, naming) => expectRefusal(() => createBench().boot(options), naming));

  it('does not take the text "false" for true, which would open the device to anyone', async () => {
    const bench = createBench({ 'nuskit.txt': CODE });
    await bench.boot({ open: 'false' });
    expect(await bench.attempt(CODE)).toBe('ok');
  });

  it('forbids what is plainly meant', async () => {
    const bench = createBench();
    await bench.boot({ code: CODE, allow: { ssh_keys: 'false' } });
    expect((await failureOf((await bench.connect(CODE)).provision({ sshKeys: [SSH_KEY] }))).code).toBe('not-permitted');
  });

  it('takes one address for a list, and a function for a method', async () => {
    const bench = createBench();
    await bench.boot({ code: CODE, listen: 'udp://127.0.0.1:0', methods: { twice: (number) => 2 * number } });
    expect(await (await bench.connect(CODE)).call('twice', 21)).toBe(42);
  });

  it('takes one link for a list, and a backend of its own', async () => {
    const [bench, links] = [createBench(), protocol.createMemoryLinks()];
    const network = await SimulatedWifi.open([HOME]);
    await bench.boot({ code: CODE, simulate: [], links: links.device, network });
    const device = await client.connectOver(async () => links.client, { code: CODE });
    await device.provision(HOME).finally(device.close);
    expect((await network.status()).connected).toBe(true);
  });

  it("reports a key of the configuration file's, and refuses a window that is no time", async () => {
    const [bench, told] = [createBench(), programmerWarnings()];
    await bench.boot({ windowSeconds: 5 });
    expect(told).toEqual([expect.stringMatching(/"windowSeconds".*windowMs/)]);
    await expectRefusal(() => bench.agent.openWindow('a while'), /openWindow/);
  });
});

it.each([
  ['defineMethod with no handler', () => defineMethod({ timeoutMs: 100 }), /handler/],
  [
    'defineMethod with a JSON Schema',
    () => defineMethod({ input: { type: 'object' }, handler() {} }),
    /Standard Schema/,
  ],
  ['connect with a number as the code', () => client.connectOver(() => {}, { code: 12345678 }), /code/],
  ['connect with a list', () => client.connect([], { code: CODE }), /device/],
  [
    'connectOver with a link',
    () => client.connectOver(protocol.createMemoryLinks().client, { code: CODE }),
    /connectOver/,
  ],
  ['readFleet with no path', () => client.readFleet(), /path/],
  ['openFileSource with no path', () => client.openFileSource({}), /path/],
  ['parseWifiQr with no text', () => client.parseWifiQr(), /text/],
  ['parseLabelLink with no text', () => protocol.parseLabelLink(null), /link/],
  ['chooseDevice with a pattern', () => chooseDevice({ name: /pole/ }), /name/],
  ["the browser's connect with a promise", () => connectChosen(Promise.resolve({}), { code: CODE }), /await/],
  ['createMemoryLinks with a percentage', () => protocol.createMemoryLinks({ loss: 30 }), /loss.*0 to 1/],
  ['parseUuid with nothing', () => bluez.parseUuid(), /UUID/],
  ['deviceInformationService with text', () => bluez.deviceInformationService('Acme'), /object/],
])('%s is refused', (_, call, naming) => expectRefusal(call, naming));

it.each([
  ['text as the content of a file', (device) => device.push('name', 'text'), /bytes/],
  ['a number as the name of a method', (device) => device.call(7), /method/],
  ['no network to forget', (device) => device.forget(), /SSID/],
  ['a controller as the signal', (device) => device.status({ signal: new AbortController() }), /AbortSignal/],
])('a device refuses %s', async (_, call, naming) => {
  await (await createWorld()).session((device) => expectRefusal(() => call(device), naming));
});

describe('nuskit/protocol', () => {
  it('refuses text on a channel, and the stream stays whole', async () => {
    const clock = new VirtualClock();
    const links = protocol.createMemoryLinks({ clock });
    await clock.run(async () => {
      const [near, far] = await Promise.all([
        protocol.openChannel(links.client, { clock }),
        protocol.acceptChannel(links.device, { clock }),
      ]);
      const arriving = firstValueFrom(far.messages);
      expect(() => near.send('text')).toThrow(/TextEncoder/);
      near.send(Uint8Array.of(1, 2).buffer);
      expect([...(await arriving)]).toEqual([1, 2]);
    });
  });

  it('says what it takes in place of a function, a stream or a link', async () => {
    expect(() => protocol.reorder({ gapTolerance: 2 })).toThrow(/reorder takes a function/);
    expect(() => protocol.linkFromStream('/dev/rfcomm0')).toThrow(/linkFromStream takes a stream/);
    await expect(protocol.openChannel(Promise.resolve())).rejects.toThrow(/await missing/);
  });

  it('reports an option of reorder that it does not know', () => {
    const told = programmerWarnings();
    protocol.reorder((key) => key, { gapTimeoutMs: 5 });
    expect(told).toEqual([expect.stringMatching(/"gapTimeoutMs".*gapTimeout/)]);
  });
});

describe.skipIf(noDbusDaemon)('nuskit/bluez', () => {
  const radio = useFakeBluez({ adapters: 2 });
  const serving = (characteristic) => (adapter) =>
    bluez.serveGatt(adapter, [
      { uuid: '180f', characteristics: [{ uuid: '2a19', flags: ['read'], ...characteristic }] },
    ]);

  it.each([
    ['a number as a value, which would be as many zeros', serving({ value: 87 }), /bytes or text/],
    ['a value as a handler', serving({ onRead: 'full' }), /onRead/],
    ['a service with no characteristics', (adapter) => bluez.serveGatt(adapter, [{ uuid: '180f' }]), /characteristic/],
    ['a name as the advertisement', (adapter) => adapter.advertise('board'), /advertisement/],
    ['a number as data', (adapter) => adapter.advertise({ manufacturerData: { 65535: 1 } }), /manufacturerData/],
    ['an unknown transport', (adapter) => firstValueFrom(adapter.discover({ transport: 'ble' })), /le, classic, both/],
    [
      'a time in words',
      (adapter) => firstValueFrom(bluez.watchRange(adapter, { leaveAfterMs: 'soon' })),
      /leaveAfterMs/,
    ],
    ['no settings', (adapter) => adapter.configure(), /configure/],
    ['no address', (adapter) => bluez.connectGatt(adapter), /address/],
    ['no callbacks', (adapter) => bluez.acceptPairing(adapter), /acceptPairing/],
    ['no UUID', (adapter) => bluez.serveL2cap(adapter), /UUID/],
    ['a time in words for a scan', () => client.scan({ durationMs: '5s' }), /durationMs/],
  ])('refuses %s', async (_, call, naming) => {
    const adapter = await radio.open();
    await expectRefusal(() => call(adapter), naming);
  });

  it("takes an adapter's number, and one UUID for a list", async () => {
    const [beacon, listener] = [await radio.open(1), await radio.open(0)];
    await beacon.advertise({ name: 'board', services: '180f' });
    expect((await firstValueFrom(listener.discover({ services: 0x180f }))).address).toBe(beacon.address);
  });

  it('says nothing of the options that one function hands to another', async () => {
    const [told, beacon] = [programmerWarnings(), await radio.open(1)];
    await beacon.advertise({ name: 'board' });
    const options = { name: 'board', arriveRssi: -90, leaveAfterMs: 5000, monitor: false };
    expect((await firstValueFrom(bluez.watchRange(await radio.open(0), options))).sighting.name).toBe('board');
    expect(told).toEqual([]);
  });

  it('reports a misspelt key that would have asked for pairing', async () => {
    const told = programmerWarnings();
    await serving({ secure: 'encrypted' })(await radio.open());
    expect(told).toEqual([expect.stringMatching(/"secure".*security/)]);
  });
});
