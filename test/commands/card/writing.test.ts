// What `nuskit card` keeps, what it refuses, and what a card holds when it is pulled out halfway.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { hookCommandLine } from '../../../packages/client/src/card/hook.ts';
import { scratch } from '../../support/commands.ts';
import { imagedBookworm, imagedTrixie, STOCK_CARDS } from '../../support/stock-card.ts';
import { failureOf } from '../../support/world.ts';
import { archive, contentsOf, flashed, prepare, textOn, TRIXIE } from '../../support/flashed-card.ts';

const disk = vi.hoisted(() => ({ stepsLeft: Infinity, freeBytes: undefined, errno: 'EIO' }));

// The card's reader: after some steps, a write stops halfway and nothing more gets through.
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const step =
    (name, halfway?) =>
    async (...args) => {
      if (disk.stepsLeft-- > 0) return real[name](...args);
      if (disk.stepsLeft === -1) await halfway?.(...args);
      throw Object.assign(new Error('the card is gone'), { code: disk.errno });
    };
  return {
    ...real,
    writeFile: step('writeFile', async (path, bytes, how) => {
      // FAT records a new length last, so a file that grows in place keeps its old length.
      const length = how.flag === 'r+' ? (await real.stat(path)).size : bytes.length / 2;
      await real.writeFile(path, bytes.subarray(0, length), how);
    }),
    open: (path, flags) => (flags && disk.stepsLeft < 0 ? step('open')() : real.open(path, flags)),
    rename: step('rename'),
    // A lock that a pull leaves behind would name this process, which lives on, so the lock is always let go.
    rm: (...args) => (disk.stepsLeft < 0 && !args[0].endsWith('.lock') ? step('rm')(...args) : real.rm(...args)),
    statfs: (path) => (disk.freeBytes === undefined ? real.statfs(path) : { bavail: disk.freeBytes, bsize: 1 }),
  };
});
afterEach(() => void Object.assign(disk, { stepsLeft: Infinity, freeBytes: undefined, errno: 'EIO' }));

const IMAGED = { bookworm: imagedBookworm('shed', 'GB'), trixie: imagedTrixie('shed') };
const OURS = /( systemd\.(unit=graphical|wants|run_\w+=none|run=-)\S*)+|^.*added by nuskit card\n/m;

describe('what was on the card', () => {
  it.each(Object.entries({ ...STOCK_CARDS, ...IMAGED }))('stays on %s, but for one hook', async (name, files) => {
    const card = flashed({ ...files, 'vendor-data': '#!/bin/sh\necho mine\n' });
    const before = contentsOf(card);
    await prepare(card);
    const changed = Object.keys(before).filter((path) => textOn(card, path) !== before[path]);
    expect(changed).toEqual([name === 'bookworm' ? 'firstrun.sh' : 'cmdline.txt']);
    expect(textOn(card, changed[0]).replace(OURS, '')).toBe(before[changed[0]]);
    expect((await prepare(card)).changed).toBe(false);
  });

  it("keeps the owner's code, Espressif code and configuration", async () => {
    const card = flashed({ ...TRIXIE, 'nuskit.txt': 'code: 7K3M-9XQD\r\nespressif code: 4T8W2HNB\r\n' });
    expect((await prepare(card, { name: 'shed' })).label).toEqual({ name: 'shed', code: '7K3M9XQD' });
    expect(textOn(card, 'nuskit.txt')).toContain('4T8W2HNB');
    writeFileSync(join(card, 'nuskit/agent.yaml'), 'available: always\n');
    expect((await prepare(card)).changed).toBe(false);
  });

  it('keeps every word of any command line in order, and the hook stays on the first line', () => {
    const word = fc.constantFrom('quiet', 'ds=nocloud;i=1', 'systemd.run=/boot/mine.sh', 'systemd.unit=a.target', '');
    const ending = fc.constantFrom('', '\n', '\r\n', '\n\n', ' \n', '\n# a note\n');
    fc.assert(
      fc.property(fc.array(word), ending, (words, end) => {
        const before = ['root=/dev/sda2', ...words].join(' ') + end;
        const after = hookCommandLine(before);
        expect([after.replace(OURS, ''), hookCommandLine(after)]).toEqual([before, after]);
        expect(after.split(/\r|\n/)[0]).toMatch(/^(?:(?! systemd\.run=).)* systemd\.run=-\S+first-boot\.sh/);
      }),
      { seed: 1 },
    );
  });

  it('warns of Bluetooth that is switched off, and repeats why the last boot failed', async () => {
    const report = 'FAILED: This image has no BlueZ.\r\nInstall it.\r\n';
    const card = flashed({ ...TRIXIE, 'config.txt': 'dtoverlay=disable-bt\n', 'nuskit-first-boot.txt': report });
    expect((await prepare(card)).warnings).toMatchObject([
      { code: 'bluetooth-disabled' },
      { code: 'first-boot-failed', message: expect.stringContaining('no BlueZ'), hint: 'Install it.' },
    ]);
  });
});

describe('a refusal leaves the card as it was', () => {
  const named = { 'nuskit.txt': 'name: shed\ncode: 7K3M-9XQD\n' };
  const { initramfs8: _, ...bullseye } = TRIXIE;
  const node = (name, bytes?) => () => ({ node: archive(name, bytes) });

  it.each([
    ['the system partition', { 'etc/fstab': '' }, () => ({}), /system partition/],
    ['an older system', bullseye, () => ({}), /Bookworm or later/],
    ['another command line', { ...TRIXIE, 'config.txt': 'cmdline=other.txt\n' }, () => ({}), /another file/],
    ['UTF-16', { ...TRIXIE, 'cmdline.txt': Buffer.from('root=/dev/a', 'utf16le') }, () => ({}), /no root=/],
    ['a firstrun.sh in Python', { ...IMAGED.bookworm, 'firstrun.sh': '#!/bin/python\n' }, () => ({}), /not a shell/],
    ['a nuskit.txt that is wrong', { ...TRIXIE, 'nuskit.txt': 'code: 12' }, () => ({}), /line 1/],
    ['a second name', { ...TRIXIE, ...named }, () => ({ name: 'barn' }), /already has.*"shed"/],
    ['a master with a code', { ...TRIXIE, ...named }, () => ({ master: true }), /every copy would share/],
    ['a name that is too long', TRIXIE, () => ({ name: 'x'.repeat(99) }), /name/],
    ['a missing archive', TRIXIE, () => ({ node: '/nonexistent' }), /no such file/],
    ['a zip', TRIXIE, node('node.zip', 'PK'), /not a .tar.xz/],
    ["the laptop's Node", TRIXIE, node('node-v22.1.0-darwin-arm64.tar.gz'), /darwin-arm64.*needs linux-arm64/],
    ['half a download', TRIXIE, node('node.tar.xz', Buffer.from('fd377a585a000004', 'hex')), /cut short/],
    ['an archive of something else', TRIXIE, node('node.tar.gz', gzipSync('notes.txt')), /no bin\/node/],
    ["Node's source", TRIXIE, node('node-v22.1.0.tar.gz'), /source code/],
    ['an old Node', TRIXIE, node('node-v20.18.3-linux-arm64.tar.gz'), /too old/],
    ['no room', TRIXIE, () => void (disk.freeBytes = 2 ** 20), /has 1 MiB free, and nuskit needs 2 MiB/],
  ])('%s', async (_, files, options, why) => {
    const card = flashed(files);
    const before = contentsOf(card);
    const { code, message, hint } = await failureOf(prepare(card, options()));
    expect([code, `${message} ${hint}`]).toEqual(['invalid-input', expect.stringMatching(why)]);
    expect(contentsOf(card)).toEqual(before);
  });

  it('and a locked card names the switch', async () => {
    Object.assign(disk, { stepsLeft: -1, errno: 'EROFS' });
    expect((await failureOf(prepare(flashed()))).hint).toContain('lock switch');
  });
});

const EDITED = { ...TRIXIE, 'cmdline.txt': 'root=/dev/a\r\n' };

it.each(Object.entries({ ...IMAGED, edited: EDITED }))(
  'a card (%s) that is pulled out at any step boots as before',
  async (_, files) => {
    const options = {
      payload: pathToFileURL(`${scratch({ 'first-boot.sh': 'a script', 'agent.yaml': 'a: 1' })}/`),
      master: true,
    };
    const whole = flashed(files);
    await prepare(whole, options);
    const wordsOf = (card) => ({ ...contentsOf(card), 'cmdline.txt': textOn(card, 'cmdline.txt').trim().split(/ +/) });
    let pulls = 0;
    for (; ; pulls++) {
      const card = flashed(files);
      disk.stepsLeft = pulls;
      const failure = await prepare(card, options).then(() => undefined, String);
      disk.stepsLeft = Infinity;
      if (!failure) break;
      for (const [path, content] of Object.entries(files)) expect(textOn(card, path).trimEnd()).toBe(content.trimEnd());
      await prepare(card, options);
      expect(wordsOf(card)).toEqual(wordsOf(whole));
    }
    expect(pulls).toBeGreaterThan(8);
  },
);
