// In real time, since the sockets are real.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { networkInterfaces } from 'node:os';
import { openTunnel } from '@nuskit/client';
import { simulatedSystem } from '@nuskit/peripheral/portable';
import { systemClock } from '@nuskit/protocol';
import { MAX_OPEN_STREAMS } from '@nuskit/protocol/streams';
import { describe, expect, it, onTestFinished } from 'vitest';
import { listenForTunnels } from '../../packages/client/src/tunnel/listener.ts';
import { agentStreams } from '../../packages/peripheral/src/runtime/stream-kinds.ts';
import { closedPort, tcpService } from '../support/tcp-service.ts';
import { createWorld, failureOf } from '../support/world.ts';

const hasIpv6 = Object.values(networkInterfaces()).some((all) => all.some(({ address }) => address === '::1'));

async function connected(options, system = simulatedSystem()) {
  const world = await createWorld({ clock: systemClock, streams: async () => agentStreams(options, { system }) });
  const device = await world.connect();
  onTestFinished(() => device.close().then(() => world.agent.close()));
  return { world, device };
}

async function tunnelTo(serve, host) {
  const port = await tcpService(serve, host);
  const { world, device } = await connected({ tunnel: { ports: [port] } });
  return { world, device, port, tunnel: await openTunnel(device, { port }) };
}

/** Unlike `for await`, it leaves the other direction open. */
async function contentOf(readable) {
  const chunks = [];
  await once(
    readable.on('data', (chunk) => chunks.push(chunk)),
    'end',
  );
  return Buffer.concat(chunks);
}

describe('openTunnel', () => {
  it('pipes bytes to a port and back, across a lost link', async () => {
    const { world, tunnel } = await tunnelTo();
    const content = randomBytes(300_000);
    tunnel.once('data', () => world.pairs[0].cut());
    const [echoed] = await Promise.all([contentOf(tunnel.end(content)), once(tunnel, 'close')]);
    expect([echoed.equals(content), world.pairs.length]).toEqual([true, 2]);
  });

  it('closes each direction by itself', async () => {
    const late = await tunnelTo((socket) => contentOf(socket).then((all) => socket.end(`got ${all}`)));
    expect(String(await contentOf(late.tunnel.end('all')))).toBe('got all');

    let heard;
    const early = await tunnelTo((socket) => (heard = contentOf(socket.end('go on'))));
    expect(String(await contentOf(early.tunnel))).toBe('go on');
    await once(early.tunnel.end('the rest'), 'finish');
    expect(String(await heard)).toBe('the rest');
  });

  it('tells each end that the other broke off', async () => {
    const dropped = await tunnelTo((socket) => socket.once('data', () => socket.resetAndDestroy()));
    dropped.tunnel.write('x');
    expect(await failureOf(contentOf(dropped.tunnel))).toMatchObject({
      code: 'port-closed',
      message: expect.stringMatching(/dropped/),
    });

    let heard;
    const { tunnel } = await tunnelTo((socket) => (heard = failureOf(contentOf(socket))));
    tunnel.destroy();
    await expect.poll(() => heard).toMatchObject({ code: 'ECONNRESET' });
  });

  it.skipIf(!hasIpv6)('reaches a service that listens on ::1 only', async () => {
    const { tunnel } = await tunnelTo(undefined, '::1');
    expect(String(await contentOf(tunnel.end('six')))).toBe('six');
  });

  it('connects to no port that is not listed, and says when nothing listens', async () => {
    let connections = 0;
    const [unlisted, closed] = [await tcpService(() => connections++), await closedPort()];
    const { device } = await connected({ tunnel: { ports: [closed] } });
    const failureAt = (port) => failureOf(openTunnel(device, { port }));
    expect(await failureAt(unlisted)).toMatchObject({ code: 'not-permitted', details: { ports: [closed] } });
    expect((await failureAt(closed)).message).toBe(`Nothing listens on port ${closed} of the device's loopback.`);
    for (const port of [0, 1.5, 65_536]) expect((await failureAt(port)).code).toBe('invalid-input');
    expect(connections).toBe(0);
  });

  it("allows only sshd's own port by default, and on a simulated device none", async () => {
    const [port, other] = [await tcpService(), await tcpService()];
    const describe = async () => ({ login: { user: 'root', sshd: true, port } });
    const system = { logins: async () => ({ describe }) };
    const { device } = await connected({}, system);
    const tunnel = await openTunnel(device);
    expect([tunnel.port, String(await contentOf(tunnel.end('ssh')))]).toEqual([port, 'ssh']);
    expect((await failureOf(openTunnel(device, { port: other }))).code).toBe('not-permitted');
    const simulated = await connected({ simulate: [] }, system);
    expect((await failureOf(openTunnel(simulated.device))).message).toMatch(/has no port/);
  });
});

describe('listenForTunnels', () => {
  it('serves more connections than there are streams, in one session', async () => {
    const port = await tcpService();
    const { world, device } = await connected({ tunnel: { ports: [port] } });
    const errors = [];
    const { localPort, close } = await listenForTunnels(device, { port, localPort: 0, onError: (e) => errors.push(e) });
    onTestFinished(close);
    const texts = Array.from({ length: 2 * MAX_OPEN_STREAMS + 1 }, (_, at) => `request ${at}`);
    const answers = await Promise.all(texts.map((text) => contentOf(connect(localPort, '127.0.0.1').end(text))));
    expect([answers.map(String), errors, world.pairs.length]).toEqual([texts, [], 1]);
  });

  it('refuses at the start what can never work, and goes on after a connection that fails', async () => {
    const [port, taken] = [await closedPort(), await tcpService()];
    const { device } = await connected({ tunnel: { ports: [port] } });
    const errors = [];
    const listen = (ports) => listenForTunnels(device, { ...ports, onError: ({ code }) => errors.push(code) });
    expect((await failureOf(listen({ port: taken, localPort: 0 }))).code).toBe('not-permitted');
    expect((await failureOf(listen({ port, localPort: taken }))).message).toMatch(/is in use/);
    const { localPort, close } = await listen({ port, localPort: 0 });
    onTestFinished(close);
    for (let time = 0; time < 2; time++) await failureOf(contentOf(connect(localPort, '127.0.0.1')));
    expect(errors).toEqual(['port-closed', 'port-closed']);
  });
});
