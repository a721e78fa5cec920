// The card's own script, run on a folder that stands for /, with stand-ins for systemd and Node. The rig boots it.
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/commands.ts';
import { flash } from '../../support/stock-card.ts';
import { flashed, prepare, textOn, TRIXIE } from '../../support/flashed-card.ts';

const UNIT = 'etc/systemd/system/nuskit-first-boot.service';
const WORKING_NODE = '#!/bin/sh\n[ "$1" = --version ] && echo v22.20.0 || echo "agent $4" | tee -a "$NUSKIT_ROOT/ran"';
/** It fails for the words in the file `refuses`. */
const SYSTEMCTL = '#!/bin/sh\necho "$*" >>"$NUSKIT_ROOT/ran"\n! grep -qsxF -- "$*" "$NUSKIT_ROOT/refuses"';

function nodeArchive(program) {
  const folder = flash(scratch(), { 'node-v22/bin/node': program });
  execFileSync('tar', ['-czf', 'node.tgz', 'node-v22'], { cwd: folder });
  return join(folder, 'node.tgz');
}

async function device({ files = TRIXIE, node = WORKING_NODE } = {}) {
  const [root, card] = [flash(scratch(), { 'run/.keep': '' }), flashed(files)];
  const bin = scratch({ systemctl: SYSTEMCTL, journalctl: '#!/bin/sh\necho bad setting', sync: '#!/bin/sh\n' });
  for (const name of ['systemctl', 'journalctl', 'sync']) chmodSync(join(bin, name), 0o755);
  await prepare(card, { node: nodeArchive(node) });
  const env = { PATH: `${bin}:/usr/bin:/bin`, NUSKIT_ROOT: root, NUSKIT_NODE: join(root, 'opt/node/bin/node') };
  const run = (...args) => spawnSync('sh', [join(card, 'nuskit/first-boot.sh'), ...args], { env }).status;
  // This machine's own Node must not stand in for the card's.
  const launcher = textOn(card, 'nuskit/nuskit-agent').replace(/^(for node in \S+).*;/m, '$1;');
  writeFileSync(join(card, 'nuskit/nuskit-agent'), launcher);
  execFileSync('sh', ['-c', 'sha256sum $(cut -c67- SHA256SUMS) >new; mv new SHA256SUMS'], {
    cwd: join(card, 'nuskit'),
  });
  return { root, card, run, report: () => textOn(card, 'nuskit-first-boot.txt') };
}

describe.skipIf(process.platform !== 'linux')('the first boot', () => {
  it.each([
    'root=/dev/a rootwait\n',
    'root=/dev/a systemd.unit=graphical.target\n',
    'root=/dev/a quiet -- splash\n',
    'systemd.run=/mine.sh root=/dev/a\n',
    'root=/dev/a systemd.wants=kernel-command-line.service systemd.run_failure_action=none systemd.run_success_action=none systemd.run=/mine.sh\n',
    'root=/dev/a systemd.unit=multi-user.target\n',
    'root=/dev/a systemd.run=/boot/firmware/mine.sh systemd.run_success_action=reboot\n',
  ])('hands over to a unit, and gives back the command line %j', async (line) => {
    const { root, card, run } = await device({ files: { ...TRIXIE, 'cmdline.txt': line } });
    expect([run(), textOn(card, 'cmdline.txt')]).toEqual([0, line]);
    expect(textOn(root, UNIT)).toContain(`ExecStart=/bin/sh ${card}/nuskit/first-boot.sh install`);
    expect(textOn(root, 'ran')).toMatch(/enable nuskit-first-boot.*\nstart --no-block nuskit-first-boot/);
  });

  it('gives back the command line that os_prefix names', async () => {
    const moved = { 'os/a-cmdline.txt': 'root=/dev/a\n', 'os/a-kernel8.img': '', 'os/a-initramfs8': '' };
    const { card, run } = await device({ files: { ...moved, 'config.txt': 'os_prefix=os/a-\n' } });
    expect(textOn(card, 'os/a-cmdline.txt')).toContain('first-boot.sh');
    expect([run(), textOn(card, 'os/a-cmdline.txt')]).toEqual([0, 'root=/dev/a\n']);
  });

  it('keeps its hook and its files on an overlay that the card does not show', async () => {
    const { root, card, run, report } = await device();
    flash(root, { 'proc/mounts': '/dev/a /media/root-ro ext4 ro 0 0\noverlayroot / overlay rw 0 0\n' });
    expect([run(), run('install'), report()]).toEqual([1, 1, expect.stringMatching(/^FAILED: .* an overlay/)]);
    expect(textOn(card, 'cmdline.txt')).toContain('first-boot.sh');
    flash(root, { 'proc/mounts': '/dev/a / ext4 rw 0 0\noverlay /var/lib/docker/a overlay rw 0 0\n' });
    expect([run(), run('install')]).toEqual([0, 0]);
  });

  it('keeps its hook if the unit cannot be enabled', async () => {
    const { root, card, run, report } = await device();
    writeFileSync(join(root, 'refuses'), '--quiet enable nuskit-first-boot.service');
    expect([run(), report()]).toEqual([1, expect.stringMatching(/^FAILED: The system partition/)]);
    expect(textOn(card, 'cmdline.txt')).toContain('first-boot.sh');
  });

  it('installs Node and the agent, tunes Bluetooth, starts it, and clears up', async () => {
    const { root, card, run, report } = await device();
    expect([run(), run('install'), report()]).toEqual([
      0,
      0,
      expect.stringMatching(/^INSTALLED.*\r\n[^]*agent doctor/),
    ]);
    expect(textOn(root, 'ran')).toMatch(/enable nuskit-agent[^]*agent tune-bluetooth\nrestart nuskit-agent/);
    expect(textOn(root, 'usr/lib/nuskit/nuskit-agent.js')).toBe(readFileSync('dist/card/nuskit-agent.js', 'latin1'));
    expect([join(root, UNIT), join(card, 'nuskit'), join(card, 'nuskit.txt')].map(existsSync)).toEqual([
      false,
      false,
      true,
    ]);
  });

  it("leaves an image's own configuration alone", async () => {
    const { root, run } = await device();
    flash(root, { 'etc/nuskit/agent.yaml': 'name: mine\n' });
    expect([run('install'), textOn(root, 'etc/nuskit/agent.yaml')]).toEqual([0, 'name: mine\n']);
  });

  it.each([
    ['cat bluetooth.service', /^FAILED: This image has no BlueZ.*\r\n.*apt install bluez/],
    ['restart nuskit-agent.service', /^FAILED: The agent is installed, but did not start[^]*bad setting/],
  ])('says why when systemd refuses %j, and succeeds once that is mended', async (refused, why) => {
    const { root, card, run, report } = await device();
    writeFileSync(join(root, 'refuses'), refused);
    expect([run(), run('install'), report(), existsSync(join(root, UNIT))]).toEqual([
      0,
      1,
      expect.stringMatching(why),
      true,
    ]);
    rmSync(join(root, 'refuses'));
    writeFileSync(join(card, 'nuskit/agent.yaml'), 'available: always\n');
    expect([run('install'), textOn(root, 'etc/nuskit/agent.yaml')]).toEqual([0, 'available: always\n']);
  });

  it('installs nothing from a damaged card', async () => {
    const { root, card, run, report } = await device();
    appendFileSync(join(card, 'nuskit/nuskit-agent.js'), '\0');
    expect([run('install'), existsSync(join(root, 'usr'))]).toEqual([1, false]);
    expect(report()).toMatch(/^FAILED: .* damaged[^]*nuskit-agent.js: FAILED/);
  });

  it('says when the system partition takes no files', async () => {
    const { root, run, report } = await device();
    mkdirSync(join(root, 'usr/bin/nuskit-agent.new'), { recursive: true });
    expect([run('install'), report()]).toEqual([1, expect.stringMatching(/^FAILED: The agent could not be copied/)]);
  });

  it.each([
    ['for another board', '#!/bin/sh\necho Illegal instruction; exit 132', /does not run on this board[^]*Illegal/],
    ['that is too old', '#!/bin/sh\necho v18.19.0', /Node 20.19 or later/],
  ])('names a Node %s, and takes a better one from the card', async (_, node, why) => {
    const { card, run, report } = await device({ node });
    expect([run('install'), report()]).toEqual([1, expect.stringMatching(why)]);
    await prepare(card, { node: nodeArchive(WORKING_NODE) });
    expect(run('install')).toBe(0);
  });
});
