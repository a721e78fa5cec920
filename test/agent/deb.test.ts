import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { nuskit, ROOT, scratch, startProgram } from '../support/commands.ts';
import { CODE } from '../support/world.ts';

const noDpkg = spawnSync('dpkg-deb', ['--version']).status !== 0;
if (noDpkg) console.warn('dpkg-deb is not installed, so the tests of the .deb are skipped.');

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

  it.each([
    ['v18.19.0', false],
    ['v20.9.0', false],
    ['v20.18.3', false],
    ['v20.19.0', true],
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
