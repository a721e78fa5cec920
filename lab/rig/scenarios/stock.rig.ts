// From a freshly flashed card to ssh: `nuskit card`, a boot, and `nuskit provision` in a terminal over Bluetooth.
import { beforeAll, describe, expect, test } from 'vitest';
import { imagedBookworm, imagedTrixie, STOCK_CARDS } from '../../../test/support/stock-card.ts';
import { HOME_NET, useRig } from '../host/index.ts';
import { prepareCard, readFromCard } from '../stock/card.ts';

const long = { timeout: 720_000 };
const slowly = { timeout: 240_000 };
const SETTINGS = '--hostname pole-7 --user ada --ssh-key /share/key.pub --timezone Asia/Calcutta --set-clock';
const report = () => readFromCard('nuskit-first-boot.txt');

function useStockCard(image, files) {
  let label;
  beforeAll(() => {
    label = prepareCard(files, image === 'ubuntu-server' ? 'system-boot' : 'bootfs');
  }, 120_000);
  const rig = useRig({ device: image });
  const { device, laptop, wifi } = rig;

  async function installed() {
    await laptop.output("rm -f /share/key* ~/.ssh/known_hosts; ssh-keygen -q -t ed25519 -N '' -f /share/key");
    await expect.poll(report, slowly).toMatch(/^(INSTALLED|FAILED)/);
    expect(report()).toMatch(/^INSTALLED/);
    // NetworkManager blocks every Wi-Fi radio in the kernel, and the router's is there too.
    await device.output(`systemctl start rig-wifi
      ip netns exec ap1 sh -c 'echo 0 >$(echo /sys/class/net/wlan1/phy80211/rfkill*/soft)'`);
    await wifi.home.start();
  }

  /** Starts `nuskit provision` in a terminal. `answer` waits for a question, and types. */
  function provision(flags) {
    const line = `stty cols 160 rows 50; nuskit provision ${label.name} ${flags}`;
    const terminal = laptop.start(['script', '-qec', line, '/dev/null']);
    let from = 0;
    const shows = async (text) => {
      const [found] = await terminal.waitFor(text, { from, timeoutMs: 200_000 });
      from = terminal.output.indexOf(found, from) + found.length;
    };
    const answer = async (question, typed) => {
      await shows(question);
      terminal.write(`${typed}\r`);
    };
    return { terminal, shows, answer, begun: answer(/setup code/i, label.code) };
  }

  /** Logs in from the router's network, trusting only what nuskit put in the laptop's known_hosts. */
  async function ssh(script, { host = 'pole-7.local', options = '' } = {}) {
    await laptop.output('cp ~/.ssh/known_hosts /share/known_hosts');
    const mdns = `-o ProxyCommand='/checkout/lab/rig/stock/mdns-connect ${wifi.home.gateway} %h %p'`;
    const { stdout, stderr } = await device.run(
      `ip netns exec ap1 ssh -i /share/key -o BatchMode=yes -o StrictHostKeyChecking=yes ${options} \
         -o UserKnownHostsFile=/share/known_hosts ${host.endsWith('.local') ? mdns : ''} ada@${host} bash -l`,
      { stdin: script },
    );
    return stdout + stderr;
  }

  /** Expects a login with sudo, and every setting. */
  async function expectSettings(country, host?) {
    const seen = await ssh(
      `echo "$(whoami) $(sudo -n whoami) $(hostname) $(cat /etc/hostname) $(readlink -f /etc/localtime)"
      echo "clock $(date +%s)"; grep 127.0.1.1 /etc/hosts; /usr/sbin/iw reg get | grep -m1 ^country`,
      { host },
    );
    expect(seen).toContain('ada root pole-7 pole-7 /usr/share/zoneinfo/Asia/Kolkata\n');
    expect(seen).toMatch(new RegExp(`^127.0.1.1\\s+pole-7\\ncountry ${country}`, 'm'));
    expect(Math.abs(Date.now() / 1000 - Number(/^clock (\d+)/m.exec(seen)[1]))).toBeLessThan(900);
  }

  async function expectToLastThroughAPowerCut(country, host?) {
    await rig.cutPower();
    await expect.poll(() => device.output('ip -4 address show wlan0 || true'), slowly).toContain(wifi.home.subnet);
    await expect.poll(() => ssh('whoami', { host }), slowly).toMatch(/^ada$/m);
    // By then cloud-init has had its chance to put the old name back, and no wizard holds up the boot.
    await device.run('systemctl is-system-running --wait');
    await expectSettings(country, host);
    expect(await device.output('systemctl is-active nuskit-agent')).toBe('active');
  }

  return { ...rig, label: () => label, installed, provision, ssh, expectSettings, expectToLastThroughAPowerCut };
}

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
