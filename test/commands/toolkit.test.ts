import { randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { AttError, serveGatt, serveNus } from '@nuskit/bluez';
import { NUS } from '@nuskit/protocol';
import { nuskit, ROOT, start, startProgram, startSimulatedAgent } from '../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../support/fake-bluez/index.ts';
import { inTerminal, noTmux } from '../support/terminal.ts';

describe.skipIf(noDbusDaemon)('on the fake BlueZ', () => {
  const radio = useFakeBluez({ adapters: 3 });
  const run = (args, options) => nuskit(args, { env: radio.bluez.env, ...options });
  const begin = (args) => start('nuskit', args, { env: radio.bluez.env, stdin: null });

  async function serialDevice(onStream, uuids) {
    const adapter = await radio.open('hci1');
    const server = await serveNus(adapter, { uuids });
    server.connections.subscribe((stream) => onStream(stream.on('error', () => {})));
    await adapter.advertise({ name: 'serial' });
  }

  describe('nuskit term', () => {
    it('carries any bytes both ways through pipes', async () => {
      await serialDevice((stream) => {
        let left = 20_000;
        stream.on('data', (bytes) => ((left -= bytes.length) > 0 ? stream.write(bytes) : stream.end(bytes)));
      });
      const stdin = randomBytes(20_000);
      const { json } = await run(['term', 'serial', '--json', '--wait', '600'], { stdin });
      expect(json).toEqual({ ok: true, sent: 20_000, received: { hex: stdin.toString('hex'), text: null } });
    });

    it('converts line endings, shows hex and takes other UUIDs', async () => {
      // A device that hung up before it had acknowledged the write could have missed it, and `term` would say so.
      await serialDevice((stream) => stream.once('data', (bytes) => setTimeout(() => stream.end(bytes), 500)), {
        service: 'fff0',
        rx: 'fff1',
        tx: 'fff2',
      });
      const uuids = ['--service', '0xFFF0', '--rx', 'fff1', '--tx', 'fff2'];
      const result = await run(['term', 'serial', '--eol', 'CRLF', '--hex', '--wait=600', ...uuids], { stdin: 'AT\n' });
      expect(result).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(/^00000000 {2}41 54 0d 0a +\|AT\.\.\|\n$/),
      });
    });

    it('fails when the device leaves before the input ends, or connects again if asked', async () => {
      const visits = [];
      await serialDevice((stream) =>
        visits.push(stream) < 3 ? stream.write(`visit ${visits.length}\n`) : stream.pipe(stream),
      );
      // Not sooner: a device that leaves while the connection is being made is simply tried again.
      async function leaveOnceHeard(term) {
        await term.waitFor(/visit/);
        visits.at(-1).end();
      }
      const plain = begin(['term', 'serial']);
      await leaveOnceHeard(plain);
      expect(await plain.exited).toMatchObject({ status: 4, stdout: 'visit 1\n' });
      const patient = begin(['term', 'serial', '--reconnect', '--wait', '0']);
      await leaveOnceHeard(patient);
      await patient.waitFor(/disconnected/);
      patient.child.stdin.write('typed meanwhile\n');
      await patient.waitFor(/typed meanwhile/);
      patient.child.stdin.end();
      expect(await patient.exited).toMatchObject({ status: 0, stdout: 'visit 2\ntyped meanwhile\n' });
    });
  });

  it('nuskit gatt lists, reads, writes and watches', async () => {
    const adapter = await radio.open('hci1');
    const refuse = () => Promise.reject(new AttError(0x80));
    const server = await serveGatt(adapter, [
      {
        uuid: '180f',
        characteristics: [{ uuid: '2a19', flags: ['read', 'notify'], value: Uint8Array.of(7), description: 'Cell' }],
      },
      {
        uuid: 'fff0',
        characteristics: [
          { uuid: 'fff1', flags: ['read', 'write'], value: '\x1b[2J' },
          { uuid: 'fff2', flags: ['read'], onRead: refuse },
        ],
      },
      { uuid: 'fff8', characteristics: [{ uuid: 'fff2', flags: ['read'], value: 'twin' }] },
    ]);
    await adapter.advertise({ name: 'pump' });
    server.subscriptions.subscribe(
      ({ subscribed }) => subscribed && ['a', '\x7f\x9b', 'c'].map((text) => server.notify('2a19', text)),
    );
    const gatt = (verb, ...args) => run(['gatt', verb, 'pump', ...args]);

    const { stdout } = await gatt('tree', '--read');
    expect(stdout).toMatch(/^180f {2}Battery.*\n {2}2a19 {2}Battery Level {2}\[read, notify\]\n {4}= 07\n/m);
    expect(stdout).toMatch(/= 43 65 6c 6c {2}"Cell"[^]*= 1b 5b 32 4a\n[^]*! Could not read fff2[^]*"twin"/);
    expect(await gatt('write', 'FFF1', '--hex', '68 69')).toMatchObject({ status: 0 });
    expect((await gatt('read', '0xfff1', '--json')).json.value).toEqual({ hex: '6869', text: 'hi' });
    expect(await gatt('write', '2a19', 'x')).toMatchObject({
      status: 6,
      stderr: expect.stringContaining('It allows: read'),
    });
    expect(await gatt('read', 'fff2')).toMatchObject({ status: 2, stderr: expect.stringContaining('--service') });
    const lines = (await gatt('watch', '2a19', '--count', '2', '--json-lines')).stdout.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line).text)).toEqual(['a', '\x7f\x9b']);
  });

  it('nuskit scan filters, and lists other devices only when asked', async () => {
    await (await radio.open('hci1')).advertise({ name: 'Porch (1)', services: [NUS.service] });
    const beacon = { name: 'tag\x1b', services: ['180d'], manufacturerData: { 76: Uint8Array.of(2, 21) } };
    await (await radio.open('hci2')).advertise(beacon);
    radio.bluez.adapters[2].rssi = -90;
    // Polled, since a busy machine may hear nothing in so short a scan.
    const names = async (...args) =>
      (await run(['scan', '--duration', '0.3', '--json', ...args])).json.devices.map(({ name }) => name);
    await expect.poll(() => names('--name', 'porch (')).toEqual(['Porch (1)']);
    await expect.poll(() => names('--all')).toEqual(['Porch (1)', 'tag\x1b']);
    await expect.poll(() => names('--all', '--min-rssi', '-70')).toEqual(['Porch (1)']);
    await expect.poll(() => names('--manufacturer', '0x004c:02')).toEqual(['tag\x1b']);
    await expect.poll(() => names('--service', '180d', '--manufacturer', '76:03')).toEqual([]);
    expect((await run(['adapters', '--json'])).json.adapters.map(({ id }) => id)).toEqual(['hci0', 'hci1', 'hci2']);
  });

  it('nuskit scan --watch reports an arrival and a leaving, as one JSON value at Ctrl-C', async () => {
    const watch = begin(['scan', '--watch', '--leave-after', '1', '--json']);
    const advertising = await (await radio.open('hci1')).advertise({ name: 'visitor', services: [NUS.service] });
    await watch.waitFor(/arrived +visitor/);
    await advertising.close();
    await watch.waitFor(/left +visitor/);
    watch.child.kill('SIGINT');
    const device = { name: 'visitor', protocols: ['nus'] };
    const events = ['arrived', 'left'].map((event) => ({ event, device }));
    expect(await watch.exited).toMatchObject({ status: 0, json: { events } });
  });
});

it("nuskit term provisions through the agent's console over UDP, and frees the session as it leaves", async () => {
  const agent = await startSimulatedAgent({ args: ['--console'], env: { NUSKIT_CONSOLE_CODE: 'H4TR-82WB' } });
  const term = start('nuskit', ['term', agent.url, '--wait', '0'], { stdin: null });
  await term.waitFor(/not encrypted/);
  term.child.stdin.write('h4tr82wb\nwifi "Home Net" correct horse\n');
  await term.waitFor(/Saved/);
  term.child.stdin.end();
  await agent.waitFor(/console session .* ended/);
  expect((await nuskit(['status', agent.url, '--json'])).json.wifi.ssid).toBe('Home Net');
});

describe.skipIf(noTmux)('nuskit term in a terminal', () => {
  async function terminal(...options) {
    const peer = createSocket('udp4');
    await once(peer.bind(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void peer.close());
    const knock = once(peer, 'message');
    const { screen, press } = inTerminal(['term', `udp://127.0.0.1:${peer.address().port}`, ...options], {}, 60);
    const [, sender] = await knock;
    const seen = { received: '' };
    peer.on('message', (bytes) => (seen.received += bytes));
    const say = (text) => peer.send(text, sender.port, sender.address);
    // It shows this only once it has taken over the keyboard.
    say('ready\r\n');
    await expect.poll(screen).toContain('ready');
    return { seen, screen, say, press };
  }

  it('escapes controls, and keeps a line that is being typed below what arrives', async () => {
    const { seen, screen, say, press } = await terminal('--eol', 'crlf');
    const typed = 'x'.repeat(70);
    press(`${typed}?`, 'BSpace');
    say('\x1b[2Jone\r\nlogin: ');
    await expect.poll(screen).toContain(`ready\n\\x1b[2Jone\nlogin: ${'x'.repeat(53)}\n${'x'.repeat(17)}\n\n`);
    press('Enter');
    await expect.poll(() => seen.received).toBe(`${typed}\r\n`);
    press('C-c');
    await expect.poll(screen).toContain('exit 0');
  });

  it('passes keys and controls through in raw mode', async () => {
    const { seen, screen, say, press } = await terminal('--raw');
    press('a', 'C-c', 'Enter');
    await expect.poll(() => seen.received).toBe('a\x03\r');
    say('\x1b[2J\x1b[Hcleared');
    await expect.poll(screen).toMatch(/^cleared\s*$/);
    press('C-]');
    await expect.poll(screen).toContain('exit 0');
  });
});

it.for([
  ['term board --eol newline', /--eol cannot be/],
  ['term board --rx fff1', /--service and --rx/],
  ['gatt read board xyz', /not a UUID/],
  ['gatt write board fff1 0x01', /add --hex/],
  ['scan --manufacturer 0059', /0x004c or 76/],
  ['scan --leave-after 5', /Add --watch/],
])('refuses `%s` before it touches Bluetooth', async ([line, message]) => {
  expect(await nuskit(line.split(' '))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

it.for(['gatt tree board', 'scan --all', 'provision board --improv --ssid Home'])(
  'says that `%s` needs Linux',
  async (line) => {
    const { json } = await nuskit([...line.split(' '), '--json'], { env: { NUSKIT_BLUETOOTH: 'noble' } });
    expect(json.error.code).toBe('unsupported-platform');
  },
);

it.for([
  ['reorder-udp', /^0\n1\n2\n3\n4\n5\ngave up on 1 from 6\n7\n8\n9\n$/],
  [
    'reliable-channel',
    /^batch 1: 100 samples\nbatch 2: 200 samples\nbatch 3: 300 samples\nAll arrived.* [1-9]\d* packets/,
  ],
])('runs the example %s', async ([name, printed]) => {
  const result = await startProgram(process.execPath, [`${ROOT}examples/${name}.js`]).exited;
  expect(result).toMatchObject({ status: 0, stdout: expect.stringMatching(printed) });
});
