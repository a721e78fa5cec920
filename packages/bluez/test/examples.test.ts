import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { connectNus, connectSpp, knownDevices } from '@nuskit/bluez';
import { nodeOptions } from '../../../scripts/build/node.js';
import { noDbusDaemon, noKoffi, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';

vi.mock('../src/classic/direct.ts', async (original) =>
  (await import('./no-bluetooth-sockets.ts')).without(await original()),
);

const root = fileURLToPath(new URL('../../..', import.meta.url));

// spp-client.js would page a real radio, so only the rig runs it.
describe.skipIf(noDbusDaemon)('the examples', () => {
  const world = useFakeBluez();
  let folder;
  beforeAll(async () => {
    folder = mkdtempSync(`${tmpdir()}/nuskit-examples-`);
    symlinkSync(`${root}node_modules`, `${folder}/node_modules`);
    await build({
      ...nodeOptions,
      entryPoints: ['nus-echo', 'spp-server', 'heart-rate-peripheral', 'heart-rate-central'].map(
        (name) => `${root}examples/${name}.js`,
      ),
      alias: { 'nuskit/bluez': `${root}src/entries/bluez.ts` },
      splitting: true,
      outdir: folder,
      outExtension: { '.js': '.mjs' },
    });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  function start(name, ...args) {
    const child = spawn(process.execPath, [`${folder}/${name}.mjs`, ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void child.kill('SIGKILL'));
    const example = {
      output: '',
      exited: once(child, 'close'),
      interrupt: () => (child.kill('SIGINT'), example.exited),
    };
    child.stdout.on('data', (data) => (example.output += data));
    return example;
  }

  async function serve(name) {
    const example = start(name);
    await expect.poll(() => example.output).toContain('Ready');
    return example;
  }

  async function answerTo(stream, text) {
    stream.write(text);
    return String((await once(stream, 'data'))[0]);
  }

  it('nus-echo echoes', async () => {
    const example = await serve('nus-echo');
    const stream = await connectNus(await world.open('hci1'), world.bluez.adapters[0].address);
    expect(await answerTo(stream, 'hello')).toBe('hello');
    expect(await example.interrupt()).toEqual([0, null]);
  });

  it.skipIf(noKoffi)('spp-server reverses lines', async () => {
    const example = await serve('spp-server');
    const [{ address }, near] = world.bluez.adapters;
    const adapter = await world.open('hci1');
    near.device(address);
    await expect.poll(() => knownDevices(adapter)).toHaveLength(1);
    expect(await answerTo(await connectSpp(adapter, address), 'hello\r\n')).toBe('olleh\n');
    expect(await example.interrupt()).toEqual([0, null]);
  });

  it('heart-rate-central reads heart-rate-peripheral', async () => {
    const example = await serve('heart-rate-peripheral');
    const central = start('heart-rate-central', 'hci1');
    expect(await central.exited).toEqual([0, null]);
    expect(central.output).toMatch(/^([67]\d bpm\n){3}$/);
    expect(await example.interrupt()).toEqual([0, null]);
  });
});
