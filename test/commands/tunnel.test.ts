import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { nuskit, ROOT, scratch, start, startSimulatedAgent } from '../support/commands.ts';
import { closedPort, tcpService } from '../support/tcp-service.ts';
import { noTmux, programInTerminal } from '../support/terminal.ts';
import { CODE } from '../support/world.ts';

function agentWith(...ports) {
  const folder = scratch({ 'agent.yaml': `tunnel:\n  ports: [${ports.join(', ')}]\n` });
  return startSimulatedAgent({ args: ['--config', join(folder, 'agent.yaml')] });
}

const startTunnel = (...args) => start('nuskit', ['tunnel', ...args], { env: { NUSKIT_CODE: CODE }, stdin: null });

describe('nuskit tunnel', () => {
  it('carries only the bytes, and ends when its input has, or the service, or ssh', async () => {
    const [echo, greeter] = [await tcpService(), await tcpService((socket) => socket.end('hello'))];
    const agent = await agentWith(echo, greeter);
    const text = randomBytes(100_000).toString('base64');
    const echoed = await nuskit(['tunnel', agent.url, echo], { stdin: text });
    expect([echoed.status, echoed.stdout === text, echoed.stderr]).toEqual([0, true, '']);
    expect(await startTunnel(agent.url, greeter).exited).toMatchObject({ status: 0, stdout: 'hello', stderr: '' });

    const proxy = startTunnel(agent.url, echo);
    proxy.child.stdin.write('key');
    await proxy.waitFor(/key/);
    proxy.child.kill('SIGHUP');
    expect(await proxy.exited).toMatchObject({ status: 130, stdout: 'key', stderr: '' });
    // With no fault after "ended", the client said goodbye, and the device is free at once.
    await expect.poll(() => agent.seen.stderr.match(/session with \S+ ended$/gm)).toHaveLength(3);
  });

  it('names what is missing, on standard error', async () => {
    const closed = await closedPort();
    const { url } = await agentWith(closed);
    for (const [args, status, message] of [
      [[url, closed], 6, /Nothing listens on port \d+ .*\[port-closed\]/],
      [[url], 6, /Port 22 is not among the device's `tunnel.ports`/],
      [[url, 'ssh'], 2, /PORT cannot be ssh/],
      [['-'], 2, /needs --listen/],
    ]) {
      const ended = await nuskit(['tunnel', ...args]);
      expect(ended).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
    }
  });

  it('serves a web page with --listen, until Ctrl-C', async () => {
    const site = createServer((request, response) => response.end(`page ${request.url}`));
    const port = await tcpService((socket) => site.emit('connection', socket));
    const tunnel = startTunnel((await agentWith(port)).url, port, '--listen', '0', '--json');
    const [, localPort] = await tunnel.waitFor(/"localPort": (\d+),/);
    const pages = ['/a', '/b', '/c'].map(async (path) => (await fetch(`http://127.0.0.1:${localPort}${path}`)).text());
    expect(await Promise.all(pages)).toEqual(['page /a', 'page /b', 'page /c']);
    tunnel.child.kill('SIGINT');
    expect(await tunnel.exited).toMatchObject({ status: 0, stderr: '', json: { address: '127.0.0.1', port } });
  });

  it('ends with an error when the code is replaced', async () => {
    const port = await tcpService();
    const config = join(scratch({ 'agent.yaml': `tunnel: { ports: [${port}] }\n` }), 'agent.yaml');
    const { url, stateDir } = await startSimulatedAgent({
      args: ['--config', config],
      env: { NUSKIT_CODE: undefined },
    });
    const code = (...flags) => start('nuskit-agent', ['code', '--state-dir', stateDir, '--json', ...flags]).exited;
    const env = { NUSKIT_CODE: (await code()).json.code };
    const tunnel = start('nuskit', ['tunnel', url, port], { env, stdin: null });
    tunnel.child.stdin.write('key');
    await tunnel.waitFor(/key/);
    await code('--new');
    expect(await tunnel.exited).toMatchObject({ status: 5, stderr: expect.stringMatching(/replaced/) });
  });

  it.skipIf(noTmux)('asks for the code in the terminal while its input and output are pipes', async () => {
    const port = await tcpService();
    const { url } = await agentWith(port);
    const words = [process.execPath, join(ROOT, 'dist/nuskit.js'), 'tunnel', url, String(port)];
    const terminal = programInTerminal(['sh', '-c', 'echo quiet | "$@" | tr a-z A-Z', 'sh', ...words]);
    await terminal.shows(/Setup code of/);
    terminal.type(CODE);
    await terminal.shows(/^QUIET\nexit 0/m);
    expect(terminal.screen()).not.toContain(CODE);
  });
});
