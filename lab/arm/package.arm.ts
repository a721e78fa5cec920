// The Debian package on Debian's own Node for ARM, under QEMU's user mode. The device and its Wi-Fi are simulated.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { bundleScript } from '../../test/support/bundle-script.js';
import { nuskit, ROOT, scratch, startProgram } from '../../test/support/commands.ts';
import { startPrivateBus } from '../../test/support/private-bus.ts';
import { CODE, HOME } from '../../test/support/world.ts';

const ROOTS = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'nuskit/arm');
const TOOLS = ['qemu-aarch64-static', 'qemu-arm-static', 'mmdebstrap', 'dpkg-deb', 'dbus-daemon'];

let unpacked;
beforeAll(async () => {
  const missing = TOOLS.find((tool) => spawnSync(tool, ['--version']).error);
  if (missing)
    throw new Error(`${missing} is missing. Run: sudo apt-get install qemu-user-static mmdebstrap dbus-daemon`);
  unpacked = mkdtempSync(join(tmpdir(), 'nuskit-arm-'));
  const deb = String(execFileSync(process.execPath, [join(ROOT, 'scripts/deb.js'), '--out', unpacked])).trim();
  execFileSync('dpkg-deb', ['--extract', deb, unpacked]);
  // Beside the agent, so that it finds the package's koffi.
  copyFileSync(await bundleScript(join(ROOT, 'lab/arm/descriptors.ts')), join(unpacked, 'usr/lib/nuskit/probe.js'));
});
afterAll(() => unpacked && rmSync(unpacked, { recursive: true }));

describe.each([
  { architecture: 'arm64', emulator: 'qemu-aarch64-static', processor: 'arm64' },
  { architecture: 'armhf', emulator: 'qemu-arm-static', processor: 'arm' },
])('on $architecture', ({ architecture, emulator, processor }) => {
  let node;
  beforeAll(() => {
    const root = join(ROOTS, architecture);
    if (!existsSync(root)) execFileSync(join(ROOT, 'lab/arm/create-root'), [architecture, root], { stdio: 'inherit' });
    node = join(unpacked, `node-${architecture}`);
    writeFileSync(node, `#!/bin/sh\nexec ${emulator} -L '${root}' '${root}/usr/bin/node' "$@"\n`, { mode: 0o755 });
  });

  it('the agent rolls back a wrong password, joins with the right one, and takes a file', async () => {
    const folder = scratch({ 'networks.json': JSON.stringify([HOME]), 'file.txt': 'content\n'.repeat(4096) });
    const agent = startProgram(
      join(unpacked, 'usr/bin/nuskit-agent'),
      ['run', '--verbose', '--simulate', 'networks.json', '--state-dir', 'state', '--listen', 'udp://127.0.0.1:0'],
      { cwd: folder, env: { NUSKIT_CODE: CODE, NUSKIT_NODE: node } },
    );
    const [, url] = await agent.waitFor(/^ready.* (udp:\S+)/m);
    // The launcher would fall back on this machine's Node if the emulated one did not run.
    expect(agent.seen.stderr).toMatch(new RegExp(`Node [\\d.]+, linux \\S+ ${processor}$`, 'm'));

    const provision = async (password) => {
      const args = ['provision', url, '--ssid', HOME.ssid, '--hostname', 'pole-7', '--json'];
      return (await nuskit(args, { env: { NUSKIT_WIFI_PASSWORD: password } })).json;
    };
    expect(await provision('incorrect horse')).toMatchObject({ error: { code: 'wrong-password' } });
    expect(await provision(HOME.password)).toMatchObject({ wifi: { connected: true }, hostname: 'pole-7' });
    expect(await nuskit(['push', url, 'file.txt'], { cwd: folder })).toMatchObject({ status: 0 });
    expect(readFileSync(join(folder, 'state/files/file.txt'))).toEqual(readFileSync(join(folder, 'file.txt')));
  });

  it("the package's koffi loads, and carries a file descriptor over D-Bus", async () => {
    const daemon = await startPrivateBus();
    onTestFinished(() => daemon.stop());
    const args = [join(unpacked, 'usr/lib/nuskit/probe.js'), join(scratch({ file: 'arrived' }), 'file')];
    const probe = startProgram(node, args, { env: { DBUS_SYSTEM_BUS_ADDRESS: daemon.address } });
    expect(await probe.exited).toMatchObject({ status: 0, stdout: `${processor} arrived\n` });
  });
});
