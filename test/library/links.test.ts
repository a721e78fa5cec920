import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { PassThrough } from 'node:stream';
import { expect, it } from 'vitest';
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
