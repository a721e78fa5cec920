// A device that boots from a freshly flashed card, and what its owner does with it.
import { beforeAll, expect } from 'vitest';
import { useRig } from '../../host/index.ts';
import { prepareCard, readFromCard } from '../../stock/card.ts';

export const slowly = { timeout: 240_000 };
export const report = () => readFromCard('nuskit-first-boot.txt');

export function useStockCard(image, files) {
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
