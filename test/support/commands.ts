// Starts the built commands: run `npm run build` first.
import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inject, onTestFinished } from 'vitest';
import { CODE, HOME, OLD } from './world.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A folder that goes when the test ends, with these files in it. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Starts a program that is killed when the test ends. It cannot reach this machine's own system bus. */
export function startProgram(program, args, { env = {}, stdin = '', cwd } = {}) {
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NUSKIT_')));
  const child = spawn(program, args, {
    cwd,
    env: { ...inherited, DBUS_SYSTEM_BUS_ADDRESS: 'unix:path=/nonexistent/bus', ...env },
  });
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (seen[name] += text));
  child.stdin.on('error', () => {});
  if (stdin !== null) child.stdin.end(stdin);
  const exited = new Promise((resolve) =>
    child.on('close', (status) =>
      resolve({
        status,
        ...seen,
        get json() {
          return JSON.parse(seen.stdout);
        },
      }),
    ),
  );
  onTestFinished(() => {
    child.kill('SIGKILL');
    return exited.then(() => {});
  });
  const waitFor = (pattern) =>
    new Promise((resolve, reject) => {
      const check = () => {
        const match = pattern.exec(`${seen.stdout}\n${seen.stderr}`);
        if (match) resolve(match);
      };
      for (const stream of [child.stdout, child.stderr]) stream.on('data', check);
      exited.then(() => reject(new Error(`ended before ${pattern}:\n${seen.stdout}${seen.stderr}`)));
      check();
    });
  return { child, seen, exited, waitFor };
}

/** `command` is `nuskit` or `nuskit-agent`. */
export function start(command, args, options) {
  if (inject('isQuick')) throw new Error('`npm run quick` has no build. Move this test to test/commands.');
  return startProgram(process.execPath, [join(ROOT, 'dist', `${command}.js`), ...args], options);
}

/** Runs `nuskit` with the test code, and gives `{ status, stdout, stderr, json }`. */
export function nuskit(args, { env, ...options } = {}) {
  return start('nuskit', args, { ...options, env: { NUSKIT_CODE: CODE, ...env } }).exited;
}

/** A simulated agent on a free UDP port. `url` works as DEVICE. */
export async function startSimulatedAgent({
  networks = [HOME, OLD],
  stateDir = scratch(),
  args = [],
  env,
  listen = 'udp://127.0.0.1:0',
} = {}) {
  const file = join(scratch({ 'networks.json': JSON.stringify(networks) }), 'networks.json');
  const agent = start(
    'nuskit-agent',
    ['run', '--simulate', file, '--state-dir', stateDir, '--listen', listen, ...args],
    {
      env: { NUSKIT_CODE: CODE, ...env },
    },
  );
  const [, url] = await agent.waitFor(/^ready.* (udp:\S+)/m);
  return { ...agent, url, stateDir };
}
