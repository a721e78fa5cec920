import { EventEmitter, once } from 'node:events';
import { connect, createServer } from 'node:net';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createMemoryLinks, linkFromStream, parseUdpAddress } from '@nuskit/protocol';
import { connectUdp } from '../../packages/client/src/transports/udp.ts';
import { listenUdp } from '../../packages/peripheral/src/access/udp.ts';
import { describeLinkContract } from '../support/link-contract.ts';
import { VirtualClock } from '../support/virtual-clock.ts';

describeLinkContract('in memory', () => {
  const { client, device } = createMemoryLinks({ mtu: 23 });
  return { near: client, far: device };
});

describeLinkContract(
  'UDP',
  async () => {
    let arrive;
    const far = new Promise((resolve) => (arrive = resolve));
    const listener = await listenUdp('udp://127.0.0.1:0?mtu=100', arrive);
    return { near: await connectUdp(parseUdpAddress(listener.address)), far, dispose: listener.close };
  },
  { peerSeesClose: false },
);

describeLinkContract('byte stream', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const far = once(server, 'connection').then(([socket]) => linkFromStream(socket, 'client'));
  return {
    near: linkFromStream(connect(server.address().port, '127.0.0.1'), 'server'),
    far,
    dispose: () => server.close(),
  };
});

it('a byte stream link finds packets however the bytes are cut, and closes on text', async () => {
  const stream = new PassThrough();
  const link = linkFromStream(stream, 'peer');
  const heard = [];
  link.packets.subscribe((packet) => heard.push([...packet]));
  for (const byte of [0xf8, 2, 7, 8, 0xf8, 1, 9]) stream.write(Uint8Array.of(byte));
  stream.write('help\r\n');
  expect((await link.closed).code).toBe('protocol-error');
  expect(heard).toEqual([[7, 8], [9]]);
});

describe('a byte stream that starts with something else', () => {
  const GREETING = [0xf9, 1, 2, 3, 4, 0, 3, 0x81, 0, 0];
  const frame = (packet) => [0xf8, packet.length, ...packet];

  function read(bytes, chunkSize) {
    const stream = Object.assign(new EventEmitter(), { write() {}, end() {}, destroy() {} });
    const [link, heard] = [linkFromStream(stream, 'peer'), []];
    link.packets.subscribe((packet) => heard.push([...packet]));
    for (let at = 0; at < bytes.length; at += chunkSize)
      stream.emit('data', Buffer.from(bytes.slice(at, at + chunkSize)));
    return { stream, link, heard };
  }

  it.each([1, 7, 1000])('has its banner skipped, in chunks of %i', (chunkSize) => {
    const banner = Buffer.from('rst:0x1 (POWERON)\r\n\x1b[32mI (31) boot: 25 °C ✓\x1b[0m\r\n');
    const { link, heard } = read([...banner, ...frame([7, 8]), ...frame([9])], chunkSize);
    expect([heard, link.isOpen]).toEqual([[[7, 8], [9]], true]);
  });

  it('finds a repeated greeting after garbled bytes, even those that look like a frame', () => {
    const noise = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 0xf8, 0xf9, 0xff)), {
      maxLength: 300,
      size: 'max',
    });
    // Noise that starts as a greeting's frame does cannot be told from one.
    const isMark = (byte) => byte === 0xf8 || byte === 0xf9;
    const withoutGreetings = (bytes) => bytes.map((byte, at) => (isMark(byte) && isMark(bytes[at - 2]) ? 0xff : byte));
    fc.assert(
      fc.property(noise.map(withoutGreetings), fc.integer({ min: 1, max: 400 }), (bytes, chunkSize) => {
        const { link, heard } = read(
          [0xe0, ...bytes, ...frame(GREETING), ...frame(GREETING), ...frame([9])],
          chunkSize,
        );
        expect([heard.slice(-2), link.isOpen]).toEqual([[GREETING, [9]], true]);
      }),
      { numRuns: 500, seed: 1 },
    );
  });

  it('is refused after 64 KiB, or when it ends with no packet', async () => {
    const { stream, link } = read(Array(65_536).fill(0x41), 4096);
    expect(link.isOpen).toBe(true);
    stream.emit('data', Buffer.from('A'));
    expect((await link.closed).message).toBe('peer does not speak nuskit.');
    const brief = read([...Buffer.from('login: ')], 7);
    brief.stream.emit('end');
    expect((await brief.link.closed).code).toBe('protocol-error');
  });
});

it('the in-memory link drops what its queue has no room for', async () => {
  const clock = new VirtualClock();
  const { client, device, stats } = createMemoryLinks({ clock, packetsPerSecond: 10, queueLimit: 3 });
  const heard = [];
  device.packets.subscribe(([index]) => heard.push(index));
  for (const index of [0, 1, 2, 3, 4]) client.send(Uint8Array.of(index));
  await clock.advance(150);
  for (const index of [5, 6]) client.send(Uint8Array.of(index));
  await clock.advance(1000);
  expect(heard).toEqual([0, 1, 2, 5]);
  expect(stats).toMatchObject({ sent: 7, lost: 3 });
});

it('the in-memory link has the faults that it is given, and the same ones for the same seed', async () => {
  async function run(seed) {
    const clock = new VirtualClock();
    const { client, device, stats } = createMemoryLinks({ clock, seed, loss: 0.15, duplication: 0.1, jitterMs: 30 });
    const heard = [];
    device.packets.subscribe(([high, low]) => heard.push(high * 256 + low));
    for (let index = 0; index < 2000; index++)
      clock.after(index * 10, () => client.send(Uint8Array.of(index >> 8, index)));
    await clock.advance(30_000);
    return { heard, stats };
  }
  const { heard, stats } = await run(1);
  expect(new Set(heard).size).toBe(2000 - stats.lost);
  expect(heard).toHaveLength(2000 - stats.lost + stats.duplicated);
  expect(stats.lost / 2000).toBeCloseTo(0.15, 1);
  expect(stats.duplicated / 1700).toBeCloseTo(0.1, 1);
  expect(stats.reordered).toBeGreaterThan(100);
  expect((await run(1)).heard).toEqual(heard);
  expect((await run(2)).heard).not.toEqual(heard);
});
