import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { nuskit, ROOT, scratch, startProgram } from '../support/commands.ts';
import { CODE } from '../support/world.ts';

const noDpkg = spawnSync('dpkg-deb', ['--version']).status !== 0;
if (noDpkg) console.warn('dpkg-deb is not installed, so the tests of the .deb are skipped.');

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

// Unpacked, not installed: the rig runs the maintainer scripts and the unit.
describe.skipIf(noDpkg)('the .deb', () => {
  let root, deb;
  beforeAll(() => {
    root = mkdtempSync(join(tmpdir(), 'nuskit-deb-test-'));
    deb = String(execFileSync(process.execPath, [join(ROOT, 'scripts/deb.js'), '--offline', '--out', root])).trim();
    execFileSync('dpkg-deb', ['--raw-extract', deb, root]);
  });
  afterAll(() => rmSync(root, { recursive: true }));

  it('runs with nothing but Node, on its own configuration', async () => {
    const folder = scratch({ 'n.json': '[]' });
    const args = ['run', '--config', join(root, 'etc/nuskit/agent.yaml'), '--state-dir', join(folder, 'state')];
    const simulated = ['--simulate', join(folder, 'n.json'), '--listen', 'udp://127.0.0.1:0'];
    const env = { NUSKIT_CODE: CODE, NUSKIT_NODE: process.execPath };
    const agent = startProgram(join(root, 'usr/bin/nuskit-agent'), [...args, ...simulated], { env });
    const [, url] = await agent.waitFor(/^ready.* (udp:\S+)/m);
    expect((await nuskit(['status', url])).status).toBe(0);
  });

  it.skipIf(!existsSync(join(ROOT, 'node_modules/koffi')))('has a koffi that loads', () => {
    const script = "console.log((await import('koffi')).default.sizeof('int32'))";
    const cwd = join(root, 'usr/lib/nuskit');
    expect(String(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd }))).toContain('4');
  });

  it('keeps its configuration on upgrade, and does not depend on a packaged Node', () => {
    expect(readFileSync(join(root, 'DEBIAN/conffiles'), 'utf8')).toBe('/etc/nuskit/agent.yaml\n');
    expect(String(execFileSync('dpkg-deb', ['--field', deb, 'Depends', 'Recommends']))).not.toContain('node');
  });

  it('has a manual page, and completion', () => {
    const manual = gunzipSync(readFileSync(join(root, 'usr/share/man/man1/nuskit-agent.1.gz')));
    expect(String(manual)).toContain('.SS nuskit\\-agent run');
    expect(readFileSync(join(root, 'usr/share/bash-completion/completions/nuskit-agent'), 'utf8')).toContain(
      '--listen',
    );
  });

  it('has no carriage returns when it is built from a checkout with CRLF line ends', () => {
    const checkout = scratch();
    for (const name of ['scripts', 'packaging', 'package.json', 'tsconfig.json', 'tsconfig.base.json', 'LICENSE']) {
      cpSync(join(ROOT, name), join(checkout, name), { recursive: true });
    }
    for (const name of ['src', 'packages', 'docs', 'node_modules']) symlinkSync(join(ROOT, name), join(checkout, name));
    for (const file of filesIn(join(checkout, 'packaging'))) {
      writeFileSync(file, readFileSync(file, 'utf8').replaceAll('\n', '\r\n'));
    }
    const built = String(execFileSync(process.execPath, [join(checkout, 'scripts/deb.js'), '--offline'])).trim();
    const unpacked = scratch();
    execFileSync('dpkg-deb', ['--raw-extract', built, unpacked]);
    const files = ['DEBIAN', 'etc', 'usr/bin', 'usr/lib/systemd'].flatMap((folder) => filesIn(join(unpacked, folder)));
    expect(files.filter((file) => readFileSync(file).includes('\r'))).toEqual([]);
    expect(String(execFileSync(join(unpacked, 'usr/bin/nuskit-agent'), ['--version']))).toMatch(/^\d+\.\d+/);
  });

  it.each([
    ['v18.19.0', false],
    ['v20.9.0', false],
    ['v20.18.3', false],
    ['v20.19.0', true],
    ['v21.7.3', false],
    ['v22.2.0', false],
    ['v22.3.0', true],
    ['v22.20.0', true],
    ['v24.1.0', true],
  ])('takes Node %s: %s', (version, isTaken) => {
    const folder = scratch({ node: `#!/bin/sh\n[ "$1" = --version ] && echo ${version} || echo ran\n` });
    chmodSync(join(folder, 'node'), 0o755);
    // The launcher must not fall back on this machine's own Node.
    const launcher = readFileSync(join(root, 'usr/bin/nuskit-agent'), 'utf8').replace(/ \/\S+\/bin\/node(?=[ ;])/g, '');
    writeFileSync(join(folder, 'launcher'), launcher);
    const env = { PATH: `${folder}:${process.env.PATH}` };
    expect(spawnSync('sh', [join(folder, 'launcher')], { env, encoding: 'utf8' })).toMatchObject(
      isTaken ? { stdout: 'ran\n' } : { status: 127, stderr: expect.stringMatching(`found ${version}[^]*nodesource`) },
    );
  });
});
