// Installs the package as users do. It needs the npm registry.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { archive, flashed } from '../support/flashed-card.ts';
import { followEnrolmentExample } from './enrolment-example.ts';
import { ROOT, scratch, start, startProgram } from '../support/commands.ts';

const CONSUMER = `
import { from } from 'rxjs';
import { reorder } from 'nuskit/protocol';
import type { ProvisionOptions } from 'nuskit/browser';
import { openAdapter } from 'nuskit/bluez';
import { startAgent } from 'nuskit/peripheral';
import { connect, NuskitError, type Device } from 'nuskit/client';

from([1, 0]).pipe(reorder((key) => key)).subscribe((key) => console.log(key.toFixed()));
const networks = [{ ssid: 'Home', password: 'correct horse' }];
let used: Device;
let address: string | undefined;
{
  await using agent = await startAgent({ stateDir: 'state', code: '7K3M-9XQD', simulate: networks, listen: ['udp://127.0.0.1:0'] });
  address = agent.addresses[0];
  {
    // The adapter is undefined, which exactOptionalPropertyTypes allows only if the types say so.
    await using device = await connect(address, { code: '7K3M-9XQD', adapter: process.env.NUSKIT_ADAPTER });
    used = device;
    const options: ProvisionOptions = { requestId: undefined };
    console.log((await device.provision({ ssid: 'Home', password: 'correct horse' }, options)).wifi.addresses[0]);
    // @ts-expect-error An SSID is no number, which shows that the types are real.
    console.log(await device.provision({ ssid: 5 }).catch((error) => error instanceof NuskitError));
  }
  console.log('device:', await used.status().catch((error) => error.code));
}
console.log('agent:', await connect(address, { code: '7K3M-9XQD' }).catch((error) => error.code));
console.log(await openAdapter().catch((error) => error instanceof NuskitError && error.code));
`;

async function run(cwd, program, ...args) {
  const { status, stdout, stderr } = await startProgram(program, args, { cwd }).exited;
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** The working tree as a repository of its own, so that packing it leaves this dist/ alone. */
async function snapshot() {
  const folder = scratch();
  const files = execFileSync('git', ['ls-files', '-z', '-co', '--exclude-standard'], { cwd: ROOT, encoding: 'utf8' });
  for (const file of files.split('\0'))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  await run(folder, 'git', 'init', '-q');
  await run(folder, 'git', 'add', '.');
  await run(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-qm',
    'test',
  );
  return folder;
}

describe.skipIf(!existsSync(join(ROOT, '.git')))('npm install, in an empty folder', { timeout: 600_000 }, () => {
  it.each([
    ['the tarball', async (source) => join(source, (await run(source, 'npm', 'pack', '--silent')).trim())],
    ['the git URL', (source) => `git+file://${source}`],
  ])('of %s gives a working demo and typed entry points', async (kind, locate) => {
    const folder = scratch({ 'package.json': '{"type": "module"}' });
    await run(folder, 'npm', 'install', '--prefer-offline', await locate(await snapshot()));
    expect(readFileSync(join(folder, 'node_modules/nuskit/package.json'), 'utf8')).not.toContain('workspace:');
    expect(await run(folder, 'node_modules/.bin/nuskit', 'demo')).toMatch(/is on "Home Net"/);
    expect(await run(folder, 'node_modules/.bin/nuskit-agent', '--help')).toMatch(/reset/);

    const card = flashed();
    await run(folder, 'node_modules/.bin/nuskit', 'card', card, '--node', archive());
    cpSync(join(card, 'nuskit/nuskit-agent.js'), join(card, 'agent.mjs'));
    expect(await run(card, process.execPath, 'agent.mjs', '--help')).toMatch(/tune-bluetooth/);

    writeFileSync(join(folder, 'use.ts'), CONSUMER);
    // docs/library.md says that CommonJS compiles with this setting too.
    writeFileSync(join(folder, 'old.cts'), "import { connect } from 'nuskit/client';\nconsole.log(typeof connect);\n");
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
    await run(
      folder,
      join(ROOT, 'node_modules/.bin/tsc'),
      '--strict',
      '--exactOptionalPropertyTypes',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      ...types,
      'use.ts',
      'old.cts',
    );
    expect(await run(folder, process.execPath, 'use.js')).toBe(
      '0\n1\n192.0.2.10\ntrue\ndevice: cancelled\nagent: device-not-found\nno-bus\n',
    );
    for (const path of ['docs/commands.md', 'dist/man/nuskit.1']) {
      expect(existsSync(join(folder, 'node_modules/nuskit', path)), path).toBe(true);
    }
    if (kind === 'the tarball') await followEnrolmentExample(folder);
  });

  it('of a git URL with --global fails, names the way that works, and leaves no dead link', async () => {
    const prefix = scratch();
    const args = ['install', '--global', '--prefer-offline', '--prefix', prefix, `git+file://${await snapshot()}`];
    const { status, stderr } = await startProgram('npm', args, { cwd: prefix }).exited;
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Run `npm pack` with the same URL/)]);
    expect(readdirSync(prefix, { recursive: true }).filter((path) => path.endsWith('nuskit'))).toEqual([]);
  });
});

it.each(['nuskit', 'nuskit-agent'])(
  '%s says which Node it needs, on one that lacks what Node 18 lacks',
  async (name) => {
    const old = join(scratch({ 'old.cjs': 'delete process.getBuiltinModule;' }), 'old.cjs');
    const args = ['--require', old, join(ROOT, `dist/${name}.js`), '--json'];
    const { status, json } = await startProgram(process.execPath, args).exited;
    expect([status, json.error.message]).toEqual([2, expect.stringContaining(`${name} needs Node 20.19`)]);
  },
);

it.each(['nuskit', 'nuskit-agent'])(
  'the help in the launcher of %s is what the command itself prints',
  async (name) => {
    const [stored, live] = await Promise.all([start(name, ['--help']).exited, start(name, ['help']).exited]);
    expect([stored.status, stored.stdout]).toEqual([0, live.stdout]);
    expect(stored.stdout).toMatch(/^Usage: nuskit[^]*doctor/);
  },
);

it.skipIf(spawnSync('man', ['--version']).error).each([
  ['nuskit', 'nuskit gatt write [options] <device> <uuid> <value>'],
  ['nuskit-agent', 'sudo nuskit-agent window --seconds 600'],
])('the manual page of %s has no fault', async (name, line) => {
  const args = ['--warnings', '--local-file', join(ROOT, `dist/man/${name}.1`)];
  const page = await startProgram('man', args, { env: { LC_ALL: 'C.UTF-8', MANWIDTH: '80' } }).exited;
  expect(page).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining(line) });
});

it('the build passes publint and attw, and holds only what users need', async () => {
  const folder = scratch();
  for (const name of ['dist', 'package.json', 'README.md', 'LICENSE']) {
    cpSync(join(ROOT, name), join(folder, 'package', name), { recursive: true });
  }
  await run(folder, 'tar', '-czf', 'nuskit.tgz', 'package');
  const tool = (name, ...args) => run(folder, join(ROOT, 'test/node_modules/.bin', name), 'nuskit.tgz', ...args);
  await tool('publint', '--strict');
  await tool('attw', '--profile', 'esm-only', '--no-definitely-typed');
  const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((name) => name.includes('.'));
  expect(
    files.filter((name) => !/(^card.\S+|^web.page\.json|\.(js|d\.ts|html|css|svg|1)|LICENSES\.txt)$/.test(name)),
  ).toEqual([]);
});
