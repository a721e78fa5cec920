// An upgrade opens nothing: the defaults of `allow` for logs, pull, reboot and tunnel.
import { once } from 'node:events';
import { Server } from 'node:net';
import { connect, openTunnel } from '@nuskit/client';
import { RESCUE_PERMISSIONS } from '@nuskit/protocol';
import { expect, it, onTestFinished, vi } from 'vitest';
import { listenForTunnels } from '../../../packages/client/src/tunnel/listener.ts';
import { Device } from '../../../packages/peripheral/src/agent/device.ts';
import { createBench } from '../../support/agent-bench.ts';
import { tcpService } from '../../support/tcp-service.ts';
import { CODE, failureOf } from '../../support/world.ts';

const ALL = ['logs', 'pull', 'reboot', 'tunnel'];

it.each([
  [{}, ALL],
  [{ allow: { hostname: false } }, ALL],
  [{ allow: { sshd: false, user: false }, sshUser: 'pi' }, ALL],
  [{ allow: { reboot: false } }, ['logs', 'pull', 'tunnel']],
  [{ allow: { sshKeys: false } }, []],
  [{ allow: { sshKeys: false, logs: true } }, ['logs']],
  [{ allow: { files: false } }, ['logs', 'reboot', 'tunnel']],
  [{ allow: { files: false, pull: true } }, ALL],
  [{ open: true }, []],
  [{ open: true, allow: { sshKeys: true, files: true } }, []],
  [{ open: true, allow: { tunnel: true } }, ['tunnel']],
])('an agent with %j allows %j', async (options, expected) => {
  const bench = createBench();
  const credential = options.open ? { open: true } : { code: CODE };
  await bench.boot({ ...credential, ...options });
  await using device = await connect(bench.agent.addresses[0], credential);
  const { allows } = await device.status();
  expect(allows.filter((name) => RESCUE_PERMISSIONS.includes(name))).toEqual(expected);
});

it('a tunnelled service sees a local caller, and none where the tunnel is off', async () => {
  const port = await tcpService((socket) => socket.end(socket.remoteAddress));
  const bench = createBench();
  await bench.boot({ code: CODE, tunnel: { ports: [port] } });
  const device = await bench.connect(CODE);
  const tunnel = await openTunnel(device, { port });
  expect(String(await once(tunnel, 'data'))).toBe('127.0.0.1');
  tunnel.destroy();
  await device.close();

  await bench.boot({ code: CODE, tunnel: { ports: [port] }, allow: { sshKeys: false } });
  expect((await failureOf(openTunnel(await bench.connect(CODE), { port }))).code).toBe('not-permitted');
});

it("a tunnel's listener is bound to this computer's loopback alone", async () => {
  const [port, bench] = [await tcpService(), createBench()];
  await bench.boot({ code: CODE, tunnel: { ports: [port] } });
  const device = await bench.connect(CODE);
  const listen = vi.spyOn(Server.prototype, 'listen');
  onTestFinished(() => listen.mockRestore());
  const listener = await listenForTunnels(device, { port, localPort: 0, onError() {} });
  onTestFinished(() => listener.close());
  expect(listen.mock.contexts.map((server) => server.address().address)).toEqual(['127.0.0.1']);
});

it('the console knows none of the powers', async () => {
  const bench = createBench();
  await bench.boot({ code: CODE, console: true, consoleCode: 'H4TR-82WB' });
  const terminal = bench.terminal();
  await terminal.type('H4TR-82WB', /Unlocked/);
  for (const line of ['reboot', 'logs', 'pull a', 'tunnel 22']) await terminal.type(line, /Unknown command/);
});

it("the console, Improv and Espressif's mode act through `Device`, which has none of the powers", () => {
  const powers = Object.getOwnPropertyNames(Device.prototype).filter((name) =>
    /log|pull|boot|tunnel|stream/i.test(name),
  );
  expect(powers).toEqual([]);
});

it("puts --open in the commands that an open agent's diagnosis suggests", async () => {
  const bench = createBench();
  await bench.boot({ open: true, name: 'pole-7' });
  await using device = await connect(bench.agent.addresses[0], { open: true });
  const { checks } = await device.diagnose();
  expect(checks.find(({ status }) => status === 'problem').hint).toContain('`nuskit provision pole-7 --open`');
});
