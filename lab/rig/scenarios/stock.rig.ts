// From a freshly flashed card to ssh: `nuskit card`, a boot, and `nuskit provision` in a terminal over Bluetooth.
import { describe, expect, test } from 'vitest';
import { imagedBookworm, imagedTrixie, STOCK_CARDS } from '../../../test/support/stock-card.ts';
import { HOME_NET } from '../host/index.ts';
import { readFromCard } from '../stock/card.ts';
import { report, slowly, useStockCard } from './stock/use-stock-card.ts';

const long = { timeout: 720_000 };
const SETTINGS = '--hostname pole-7 --user ada --ssh-key /share/key.pub --timezone Asia/Calcutta --set-clock';

describe("Raspberry Pi OS Bookworm, with Imager's firstrun.sh", () => {
  const pi = useStockCard('pi-os-bookworm', imagedBookworm('sensor_01', 'GB'));

  test("the first boot runs Imager's script and installs the agent", long, async () => {
    await pi.installed();
    expect(await pi.device.output('cat /etc/hostname')).toBe('sensor_01');
    expect(readFromCard('cmdline.txt')).toMatch(/rootwait quiet cfg80211.ieee80211_regdom=GB$/);
    expect(await pi.device.output('cat /etc/bluetooth/main.conf')).toContain('nuskit');
    expect(await pi.device.output('ls /boot/firmware')).not.toMatch(/^(nuskit|nuskit.txt|firstrun.sh)$/m);
  });

  test("Imager's country is enough to switch Wi-Fi on", long, async () => {
    expect(await pi.device.output('nmcli radio wifi')).toBe('disabled');
    const { name, code } = pi.label();
    const listed = await pi.laptop.output(['nuskit', 'networks', name], { env: { NUSKIT_CODE: code } });
    expect(listed).toContain(HOME_NET.ssid);
  });

  test('a wrong password puts back a hostname that hostnamed refuses, and the next try logs in', long, async () => {
    await pi.device.output('rm /usr/bin/raspi-config');
    const { terminal, begun, shows, answer } = pi.provision(`${SETTINGS} --country DE`);
    await begun;
    await answer('Which network?', '');
    await answer('Password of', 'incorrect horse');
    await shows('The device is as it was.');
    expect(await pi.device.output('cat /etc/hostname; id -nu 1000')).toBe('sensor_01\npi');
    await answer('Password of', HOME_NET.password);
    await answer('so that ssh trusts it?', '');
    expect(await terminal.exited).toMatchObject({ status: 0, stdout: expect.stringContaining('ssh ada@pole-7.local') });
    await pi.expectSettings('DE');
  });

  test('after a power cut it logs in again, and every setting has lasted', long, async () => {
    await pi.expectToLastThroughAPowerCut('DE');
    expect(readFromCard('cmdline.txt')).toContain('ieee80211_regdom=DE');
  });
});

describe('Raspberry Pi OS Trixie, with cloud-init', () => {
  const pi = useStockCard('pi-os-trixie', imagedTrixie('from-imager'));

  test('a first boot that loses power says so, and the next one installs the agent', long, async () => {
    await expect.poll(report, { ...slowly, interval: 200 }).toMatch(/^UNFINISHED/);
    await pi.cutPower();
    await pi.installed();
    expect(await pi.device.output('cat /etc/hostname')).toBe('from-imager');
    expect(readFromCard('cmdline.txt')).toMatch(/rootwait ds=nocloud;i=rpi-imager-1\n$/);
  });

  test('the terminal asks for a country, and ends in a login that takes only keys', long, async () => {
    const { terminal, begun, answer } = pi.provision(SETTINGS);
    await begun;
    await answer('Which country', 'GB');
    await answer('Which network?', '');
    await answer('Password of', HOME_NET.password);
    await answer('so that ssh trusts it?', '');
    expect(await terminal.exited).toMatchObject({ status: 0, stdout: expect.stringContaining('ssh ada@pole-7.local') });
    await pi.expectSettings('GB');
    expect(await pi.ssh('', { options: '-o PubkeyAuthentication=no' })).toContain('Permission denied (publickey).');
    const left = await pi.device.output('id -nu 1000; systemctl is-active userconfig; ls /root/.ssh/* -s || true');
    expect(left).toMatch(/^ada\ninactive(\n0 .*)?$/);
  });

  test('after a power cut it logs in again, and every setting has lasted', long, () =>
    pi.expectToLastThroughAPowerCut('GB'),
  );
});

describe('Ubuntu Server, with netplan and no avahi', () => {
  const pi = useStockCard('ubuntu-server', STOCK_CARDS['ubuntu-server']);
  let host;

  test('the first boot installs the agent', long, async () => {
    await pi.installed();
    expect(readFromCard('cmdline.txt')).toBe(STOCK_CARDS['ubuntu-server']['cmdline.txt']);
  });

  test('provisioning ends in a login by address', long, async () => {
    const { terminal, begun, answer } = pi.provision(`${SETTINGS} --country GB`);
    await begun;
    await answer('Which network?', '');
    await answer('Password of', HOME_NET.password);
    await answer('so that ssh trusts it?', '');
    expect((await terminal.exited).status).toBe(0);
    expect(terminal.output).toContain('The account ubuntu still has its first password');
    [, host] = /ssh ada@([\d.]+)/.exec(terminal.output);
    await pi.expectSettings('GB', host);
  });

  test('after a power cut it logs in again, and every setting has lasted', long, () =>
    pi.expectToLastThroughAPowerCut('GB', host),
  );
});
