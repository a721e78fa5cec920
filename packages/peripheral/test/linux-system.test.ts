// The files that the real system backend writes, under a temporary root. The rig runs it on a real system.
import { existsSync, readlinkSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { failureOf, SSH_KEY } from '../../../test/support/world.ts';
import { linuxSystem } from '../src/backends/system/linux/linux-system.ts';
import { HOSTS, systemWith } from './linux-host.ts';

const HOSTS_TEMPLATE = 'etc/cloud/templates/hosts.debian.tmpl';
const CLOCK_STAMP = 'var/lib/systemd/timesync/clock';

describe('the Linux system backend', () => {
  it('describes the device', async () => {
    const { system } = await systemWith();
    expect(await system.timezone.get()).toBe('Etc/UTC');
    expect(await system.describe()).toEqual({
      hostname: 'raspberrypi',
      model: 'Raspberry Pi 4 Model B',
      os: 'Debian GNU/Linux 12',
    });
  });

  it('keeps /etc/hosts in step with the hostname, there and back', async () => {
    const { system, text } = await systemWith();
    await system.hostname.set('pole-7');
    expect([text('etc/hostname'), text('etc/hosts')]).toEqual(['pole-7\n', HOSTS.replace('raspberrypi', 'pole-7')]);
    await system.hostname.set('raspberrypi');
    expect(text('etc/hosts')).toBe(HOSTS);
  });

  it('tells avahi and cloud-init the new name, and leaves no trace after going back', async () => {
    const template = '## template:jinja\n127.0.1.1 {{fqdn}} {{hostname}}\n127.0.0.1 localhost\n';
    const settings = 'etc/cloud/cloud.cfg.d/99-nuskit-hostname.cfg';
    const { system, ran, root, text } = await systemWith({ [HOSTS_TEMPLATE]: template });
    for (const name of ['pole-6', 'pole-7']) await system.hostname.set(name);
    expect(text(settings)).toMatch(/^preserve_hostname: true$/m);
    expect(text(HOSTS_TEMPLATE).replace(/\{#.*#\}/, '')).toBe(template.replace('{{fqdn}} {{hostname}}', 'pole-7'));
    expect(ran.at(-1)).toBe('avahi SetHostName pole-7');
    await system.hostname.set('raspberrypi');
    expect([text(HOSTS_TEMPLATE), existsSync(join(root, settings))]).toEqual([template, false]);
  });

  it('puts back a hostname that hostnamed would refuse', async () => {
    const { system, host, text } = await systemWith();
    const given = [];
    host.callSystemd = async (_service, _method, name) => given.push(name) > 0;
    await system.hostname.set('sensor_01');
    expect([given, text('etc/hostname')]).toEqual([['sensor01'], 'sensor_01\n']);
  });

  it('takes the old name of a time zone, and any case, but no abbreviation', async () => {
    const { system } = await systemWith({ 'usr/share/zoneinfo/Asia/Kolkata': 'TZif2' });
    for (const zone of ['Asia/Calcutta', 'asia/kolkata'])
      expect(await system.timezone.check(zone)).toBe('Asia/Kolkata');
    expect((await failureOf(system.timezone.check('IST'))).code).toBe('invalid-input');
  });

  it('saves the clock wherever a boot looks, and starts no earlier than that', async () => {
    const { system, host, ran, root } = await systemWith({ [CLOCK_STAMP]: '', 'etc/fake-hwclock.data': '' });
    utimesSync(join(root, CLOCK_STAMP), 1, 1);
    await system.time.set(4_000_000_000_000);
    expect(ran).toEqual(['date -u -s @4000000000', 'fake-hwclock save force', 'sync']);
    expect(statSync(join(root, CLOCK_STAMP)).mtimeMs).toBeGreaterThan(1000);
    utimesSync(join(root, CLOCK_STAMP), 4_100_000_000, 4_100_000_000);
    await linuxSystem({ host });
    expect(ran.at(-1)).toBe('date -u -s @4100000000');
  });

  it('sets only time zones that it has', async () => {
    const { system, root } = await systemWith();
    for (const zone of ['Mars/Olympus', 'Europe', 'leapseconds'])
      expect((await failureOf(system.timezone.check(zone))).code).toBe('invalid-input');
    await system.timezone.check('Europe/Berlin');
    await system.timezone.set('Europe/Berlin');
    expect([readlinkSync(join(root, 'etc/localtime')), await system.timezone.get()]).toEqual([
      '/usr/share/zoneinfo/Europe/Berlin',
      'Europe/Berlin',
    ]);
  });

  it('makes the country last, applies it again at start, and can take it back', async () => {
    const path = 'etc/modprobe.d/nuskit-country.conf';
    const { system, ran, root, text } = await systemWith();
    await system.country.set('DE');
    expect([text(path), ran[0]]).toEqual(['options cfg80211 ieee80211_regdom=DE\n', 'iw reg set DE']);
    expect((await systemWith({ [path]: text(path) })).ran).toContain('iw reg set DE');
    await system.country.set('');
    expect([existsSync(join(root, path)), await system.country.get()]).toEqual([false, '']);
  });

  it('changes the country in cmdline.txt, which would win, with no raspi-config, and switches Wi-Fi on', async () => {
    const [path, saved] = ['boot/firmware/cmdline.txt', 'var/lib/systemd/rfkill/platform-mmc:wlan'];
    const { system, ran, text } = await systemWith({ [path]: 'cfg80211.ieee80211_regdom=GB rootwait', [saved]: '1\n' });
    expect(await system.country.get()).toBe('GB');
    await system.country.set('DE');
    expect([text(path), text(saved)]).toEqual(['cfg80211.ieee80211_regdom=DE rootwait', '0\n']);
    expect(ran.slice(1)).toEqual(['iw reg set DE', 'rfkill unblock wifi', 'nmcli radio wifi on', 'sync']);
  });

  it.each([
    ['has one', 'root=/dev/a cfg80211.ieee80211_regdom=FR', 'FR', 'boot/firmware/current/cmdline.txt'],
    ['has none', 'root=/dev/a', '', 'etc/modprobe.d/nuskit-country.conf'],
  ])("ignores Imager's country when the cmdline.txt under os_prefix %s", async (_, line, before, keptIn) => {
    const { system, text } = await systemWith({
      'boot/firmware/config.txt': 'os_prefix=current/\n[tryboot]\nos_prefix=new/\n[all]\nkernel=vmlinuz\n',
      'boot/firmware/cmdline.txt': ' cfg80211.ieee80211_regdom=GB',
      'boot/firmware/current/cmdline.txt': line,
      'boot/firmware/current/vmlinuz': '',
    });
    expect(await system.country.get()).toBe(before);
    await system.country.set('DE');
    expect([await system.country.get(), text(keptIn)]).toEqual(['DE', expect.stringContaining('regdom=DE')]);
  });

  it('adds an SSH key once, privately, and removes only what it added', async () => {
    const path = 'home/pi/.ssh/authorized_keys';
    const { system, root, text } = await systemWith({ [path]: '# mine\nssh-rsa AAAA old' });
    await system.sshKeys.add([SSH_KEY, `${SSH_KEY} again`]);
    await system.sshKeys.add([SSH_KEY]);
    expect([text(path), statSync(join(root, path)).mode & 0o777]).toEqual([
      `# mine\nssh-rsa AAAA old\n${SSH_KEY}\n`,
      0o600,
    ]);
    expect(await system.sshKeys.missing([`${SSH_KEY} renamed`])).toEqual([]);
    await system.sshKeys.remove([SSH_KEY]);
    expect(text(path)).toBe('# mine\nssh-rsa AAAA old\n');
  });

  it("does not follow an account's links as root", async () => {
    const { system, root } = await systemWith();
    symlinkSync(join(root, 'etc'), join(root, 'home/pi/.ssh'));
    await failureOf(system.sshKeys.add([SSH_KEY]));
    expect(existsSync(join(root, 'etc/authorized_keys'))).toBe(false);
  });
});
