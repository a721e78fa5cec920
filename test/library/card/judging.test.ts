// Cards that would not work: `nuskit card` refuses them or warns, and never just says "ready".
import { spawnSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync, gzipSync } from 'node:zlib';
import { formatSetupCode } from '@nuskit/protocol';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readPiConfig } from '../../../packages/command/src/files/pi-config.ts';
import { scratch } from '../../support/commands.ts';
import { archive, contentsOf, flashed, prepare, tarOf, textOn, TRIXIE } from '../../support/flashed-card.ts';
import { flash, imagedBookworm, STOCK_CARDS } from '../../support/stock-card.ts';
import { failureOf } from '../../support/world.ts';

const UBUNTU = STOCK_CARDS['ubuntu-server'];
const run = (card, options = {}) =>
  prepare(card, { payload: pathToFileURL(`${scratch({ 'first-boot.sh': 'a script' })}/`), ...options });
const withWords = (words) => ({ ...TRIXIE, 'cmdline.txt': `root=/dev/a ${words}\n` });
const withConfig = (config, more = {}) => ({ ...TRIXIE, 'config.txt': config, ...more });
const textOf = ({ message, hint }) => `${message} ${hint}`;

async function refusal(card, options?) {
  const before = contentsOf(card);
  const error = await failureOf(run(card, options));
  expect([error.code, contentsOf(card)]).toEqual(['invalid-input', before]);
  return textOf(error);
}

describe('cmdline.txt', () => {
  it.each([
    ['overlayroot=tmpfs', /lost at the next start.*Remove overlayroot=tmpfs from/],
    ['overlayroot=disabled overlayroot="tmpfs:swap=1,recurse=0"', /lost at the next start/],
    ['boot=overlay', /lost at the next start/],
    ['systemd.volatile=state', /lost at the next start/],
    ['init=/sbin/overlayRoot.sh', /lost at the next start/],
    ['init=/bin/bash', /rescue shell/],
    ['systemd.unit=rescue.target', /rescue shell/],
    ['single', /rescue shell/],
    ['quiet\0\0', /NUL/],
    ['quiet\x1a', /control characters/],
    ['note="never closed', /never closed/],
    [`note=${'x'.repeat(1600)}`, /Shorten it by \d+/],
    ['systemd.run=/boot/firstrun.sh', /not on the card/],
  ])('is refused, case %#', async (words, why) => {
    expect(await refusal(flashed(withWords(words)))).toMatch(why);
  });

  it.each(['overlayroot=tmpfs overlayroot=disabled', 'overlayroot=', 'systemd.volatile=no', 'a="b -- single"', 'ro'])(
    'is fine with %s',
    async (words) => expect((await run(flashed(withWords(words)))).warnings).toEqual([]),
  );

  it('gets its hook before a --, also when an edit has moved the hook', async () => {
    const card = flashed(withWords('-- splash'));
    await run(card);
    const hooked = textOn(card, 'cmdline.txt');
    expect(hooked).toMatch(/^root=\S+ systemd.*first-boot.sh -- splash\n$/);
    flash(card, { 'cmdline.txt': hooked.replace(/( systemd.*)( -- splash)/, '$2$1') });
    expect([(await run(card)).changed, textOn(card, 'cmdline.txt')]).toEqual([true, hooked]);
  });
});

describe("Imager's firstrun.sh", () => {
  it.each([
    ['CRLF', (script) => script.replaceAll('\n', '\r\n')],
    ['CRLF on one line', (script) => script.replace('set +e', 'set +e\r')],
    ['a byte order mark', (script) => `\ufeff${script}`],
  ])('is refused with %s, hooked or not', async (_, resave) => {
    for (const hooked of [false, true]) {
      const card = flashed(imagedBookworm('shed', 'GB'));
      if (hooked) await run(card);
      flash(card, { 'firstrun.sh': resave(textOn(card, 'firstrun.sh')) });
      expect(await refusal(card)).toMatch(/Unix line ends/);
    }
  });

  it('gets its line again if that was commented out', async () => {
    const card = flashed(imagedBookworm('shed', 'GB'));
    await run(card);
    flash(card, { 'firstrun.sh': textOn(card, 'firstrun.sh').replace('(cd', '# (cd') });
    await run(card);
    expect(textOn(card, 'firstrun.sh')).toMatch(/^#!.*\n\(cd/);
  });
});

describe('the radios', () => {
  const included = { 'a.txt': 'include sub/b.txt\r\ninclude config.txt', 'sub/b.txt': 'dtoverlay=disable-bt-pi5' };

  it.each([
    [withWords('console=ttyAMA0,115200'), /console=ttyAMA0.*before the Pi 5.*serial0/],
    [withWords('console=serial1'), /console=serial1/],
    [{ ...withWords('console=ttyS0'), 'config.txt': 'dtoverlay=miniuart-bt' }, /console=ttyS0/],
    [{ ...withWords('console=ttyAMA0'), 'config.txt': 'dtoverlay=miniuart-bt' }, /^$/],
    [withWords('console=ttyAMA10'), /^$/],
    [withWords('modprobe.blacklist=snd,hci_uart'), /Bluetooth off/],
    [withWords('systemd.mask=bluetooth.service'), /Bluetooth off/],
    [withWords('module_blacklist=brcmfmac'), /Wi-Fi off/],
    [withConfig('include missing.txt\ninclude a.txt', included), /^sub\/b.txt .*Bluetooth off/],
    [withConfig('dtoverlay=disable-wifi'), /Wi-Fi off/],
    [withConfig('[pi3]\ndtoverlay=pi3-disable-wifi'), /Wi-Fi off.*under \[pi3\]/],
    [withConfig('#dtoverlay=disable-bt\n[none]\ninclude a.txt\n[pi4]\ndtoverlay=disable-wifi', included), /^$/],
    [withConfig('[none]\n[all]\ndtoverlay=disable-bt'), /Bluetooth off/],
  ])('are warned of as they should be, case %#', async (files, warning) => {
    expect((await run(flashed(files))).warnings.map(textOf).join('\n')).toMatch(warning);
  });
});

describe('the system on the card', () => {
  const note = 'DO NOT EDIT THIS FILE\n\nThe file you are looking for has moved to /boot/firmware/config.txt\n';
  const other = (...names) => ({
    'config.txt': '',
    'cmdline.txt': 'root=/dev/a',
    ...Object.fromEntries(names.map((name) => [name, ''])),
  });
  const { vmlinuz: _, ...kernelless } = UBUNTU;

  it.each([
    ["the system's /boot", { 'config.txt': note, 'firmware/cmdline.txt': '' }, /system's \/boot.*Name \S+firmware /],
    ['the same, on another computer', { 'config.txt': note }, /system's \/boot.*bootfs/],
    ['the folder of all drives', { 'bootfs/config.txt': '' }, /Name \S+bootfs instead/],
    ['Debian', other('vmlinuz-6.1.0-9-armmp', 'initrd.img-6.1.0-9-armmp'), /not Raspberry Pi OS/],
    ['Arch', other('kernel8.img', 'initramfs-linux.img'), /not Raspberry Pi OS/],
    ['Armbian', other('vmlinuz', 'initrd.img'), /not Raspberry Pi OS/],
    ['DietPi', other('kernel8.img', 'initramfs8', 'dietpi.txt'), /not Raspberry Pi OS/],
    ['Ubuntu with no kernel', kernelless, /not Raspberry Pi OS/],
    ['a misspelt kernel', withConfig('kernel=kernal8.img'), /kernal8.img, which is not/],
    ['config.txt in UTF-16', withConfig(Buffer.from('arm_64bit=1', 'utf16le')), /not plain text/],
    ['an included cmdline=', withConfig('include a.txt', { 'a.txt': '[pi5]\ncmdline=b.txt' }), /another file/],
    ['a prefix for one board', withConfig('[pi5]\nos_prefix=a/', { 'a/kernel8.img': '' }), /another os_prefix/],
  ])('is refused: %s', async (_, files, why) => {
    expect(await refusal(flashed(files))).toMatch(why);
  });

  it("is hooked where os_prefix says, as on Ubuntu 25.10, and Imager's stray file stays", async () => {
    const card = flashed({
      'config.txt': `[all]\nos_prefix=current/\n[tryboot]\nos_prefix=new/\n${UBUNTU['config.txt']}`,
      'cmdline.txt': ' ds=nocloud;i=1',
      'new/vmlinuz': '',
      ...Object.fromEntries(['cmdline.txt', 'vmlinuz', 'initrd.img'].map((name) => [`current/${name}`, UBUNTU[name]])),
    });
    await run(card);
    expect(textOn(card, 'current/cmdline.txt')).toContain('first-boot.sh');
    expect(textOn(card, 'cmdline.txt')).toBe(' ds=nocloud;i=1');
  });

  it.each(['os_prefix=empty/', 'os_prefix=../', '[tryboot]\ncmdline=b.txt'])(
    'is hooked at the top with %j',
    async (config) => {
      const card = flashed(withConfig(config, { 'empty/cmdline.txt': 'root=/dev/a' }));
      await run(card);
      expect(textOn(card, 'cmdline.txt')).toContain('first-boot.sh');
    },
  );

  it('carries filters into an included file, and out of it', async () => {
    const lines = fc.array(fc.constantFrom('[all]', '[none]', '[pi4]', '[tryboot]', 'a=1', 'b=2', '#c=3', ''));
    const read = async (files) =>
      (await readPiConfig(async (path) => files[path]?.join('\n'))).map((one) => ({ ...one, file: '' }));
    const property = fc.asyncProperty(lines, lines, lines, async (before, inner, after) => {
      const split = await read({
        'config.txt': [...before, '[all]', '[pi4]', 'include a.txt', ...after],
        'a.txt': inner,
      });
      expect(split).toEqual(await read({ 'config.txt': [...before, '[all]', '[pi4]', ...inner, ...after] }));
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe('an archive of Node', () => {
  const elf = (machine, rest = '') => Buffer.from(`${'\x7fELF'.padEnd(18, '\0')}${machine}\0${rest}`, 'latin1');
  const ARM64 = elf('\xb7');
  const oldHeader = '#define NODE_MAJOR_VERSION 18\n#define NODE_MINOR_VERSION 20\n';

  describe.each(['-z', '-J'])('packed with tar %s', (flag) => {
    it.each([
      [{ 'bin/node': ARM64 }, /no bin\/node inside one top folder/],
      [{ './node/bin/node': ARM64 }, /no bin\/node inside one top folder/],
      [{ 'a/bin/node': ARM64, 'b/bin/node': ARM64 }, /more than one/],
      [{ 'node/bin/node': elf('\x3e') }, /linux-x64.*needs linux-arm64/],
      [{ 'node/bin/node': elf('\x28') }, /linux-armv7l.*needs linux-arm64/],
      [{ 'node/bin/node': elf('\xb7', '/lib/ld-musl-aarch64.so.1') }, /musl/],
      [{ 'node/bin/node': Buffer.from('cffaedfe', 'hex') }, /not a Linux program/],
      [{ 'node/bin/node': ARM64, 'node/include/node/node_version.h': oldHeader }, /too old/],
    ])('is refused, case %#', async (files, why) => {
      expect(await refusal(flashed(), { node: archive('node.tar', tarOf(files, flag)) })).toMatch(why);
    });

    it.each([
      ['.', 'ustar'],
      ['n'.repeat(120), 'ustar'],
      ['n'.repeat(120), 'gnu'],
      ['n'.repeat(120), 'pax'],
    ])('is taken, case %#', async (top, format) => {
      const bytes = tarOf({ [`${top}/bin/node`]: ARM64 }, flag, `--format=${format}`);
      expect((await run(flashed(), { node: archive('node.tar', bytes) })).changed).toBe(true);
    });
  });

  it('is refused if it is damaged inside, or its bin/node is a link', async () => {
    const files = { 'node/bin/node': ARM64 };
    const xz = tarOf(files, '-J');
    xz[60] ^= 1;
    const folder = flash(scratch(), { 'node/bin/real': ARM64 });
    symlinkSync('real', join(folder, 'node/bin/node'));
    for (const [bytes, why] of [
      [xz, /damaged/],
      [tarOf(files, '-J').subarray(0, -8), /cut short/],
      [gzipSync(gunzipSync(tarOf(files, '-z')).subarray(0, 520)), /not a whole tar/],
      [spawnSync('tar', ['-czf', '-', 'node'], { cwd: folder }).stdout, /not a Linux program/],
    ]) {
      expect(await refusal(flashed(), { node: archive('node.tar', bytes) })).toMatch(why);
    }
  });
});

describe('runs at once', () => {
  it("each print the card's code, or refuse", async () => {
    const card = flashed();
    const outcomes = await Promise.allSettled([run(card), run(card), run(card)]);
    for (const { value, reason } of outcomes) {
      if (reason) expect(reason.message).toMatch(/Another `nuskit card`/);
      else expect(textOn(card, 'nuskit.txt')).toContain(formatSetupCode(value.label.code));
    }
    expect(readdirSync(card).filter((name) => name.endsWith('.lock'))).toEqual([]);
  });

  it('are refused by the lock of a live process, and not by that of a dead one', async () => {
    const lockedBy = (pid) => flashed({ ...TRIXIE, [`nuskit-${pid}-0a.lock`]: '' });
    expect(await refusal(lockedBy(process.pid))).toMatch(/Another.*delete nuskit-\d+-0a.lock/);
    const card = lockedBy(2 ** 30);
    await run(card);
    expect(readdirSync(card).filter((name) => name.endsWith('.lock'))).toEqual([]);
  });
});
