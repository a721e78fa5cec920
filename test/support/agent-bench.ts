// An agent in this process, with a real state folder and boot folder, and the ways that its owner reaches it.
import { createSocket } from 'node:dgram';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';
import { expect, onTestFinished, vi } from 'vitest';
import { scratch, start } from './commands.ts';
import { HOME, OLD } from './world.ts';

export function createBench(bootFiles = {}) {
  const [stateDir, bootFolder] = [scratch(), scratch(bootFiles)];
  const config = join(scratch({ 'agent.json': JSON.stringify({ stateDir, bootFolder }) }), 'agent.json');
  const textIn = (folder) =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => readFileSync(join(folder, name), 'utf8'))
      .join('\n');
  const bench = {
    stateDir,
    bootFolder,
    logged: [],
    stateText: () => textIn(stateDir),
    bootText: () => textIn(bootFolder),
    /** Starts the agent, after stopping the one that runs. */
    async boot(options = {}) {
      await bench.agent?.close();
      const log = (_, line) => bench.logged.push(line);
      const listen = ['udp://127.0.0.1:0'];
      bench.agent = await startAgent({ stateDir, bootFolder, simulate: [HOME, OLD], listen, log, ...options });
      onTestFinished(bench.agent.close);
    },
    command: (...args) => start('nuskit-agent', [...args, '--config', config, '--json']).exited,
    code: async (...args) => (await bench.command('code', ...args)).json.code,
    async connect(code) {
      const device = await connect(bench.agent.addresses[0], { code });
      onTestFinished(device.close);
      return device;
    },
    /** `ok`, or the error that a client with this code gets. */
    attempt: (code) =>
      bench.connect(code).then(
        (device) =>
          device
            .status()
            .then(device.close)
            .then(() => 'ok'),
        (error) => error.code,
      ),
    /** A terminal app at the text console. */
    terminal() {
      const socket = createSocket('udp4');
      onTestFinished(() => void socket.close());
      let screen = '';
      socket.on('message', (bytes) => (screen += bytes));
      const shows = (pattern) => expect.poll(() => screen).toMatch(pattern);
      function type(line, answer) {
        screen = '';
        socket.send(`${line}\r\n`, Number(new URL(bench.agent.addresses[0]).port), '127.0.0.1');
        return shows(answer);
      }
      return { type, shows };
    },
  };
  return bench;
}

/** Collects what the library tells the programmer. */
export function programmerWarnings() {
  const warnings = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((message) => void warnings.push(message));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
