// An offline device on a stock card, reached only over Bluetooth: ssh, scp, logs, pull and reboot.
import { expect, test } from 'vitest';
import { imagedTrixie } from '../../../test/support/stock-card.ts';
import { HOME_NET } from '../host/index.ts';
import { slowly, useStockCard } from './stock/use-stock-card.ts';

const long = { timeout: 720_000 };
const timeoutMs = 200_000;
const pi = useStockCard('pi-os-trixie', imagedTrixie('pole-7'));
const { device, laptop, wifi } = pi;

const env = () => ({ NUSKIT_CODE: pi.label().code, NUSKIT_WIFI_PASSWORD: HOME_NET.password, DEVICE: pi.label().name });
const run = (line) => laptop.run(line, { env: env(), timeoutMs });
const output = (line) => laptop.output(line, { env: env(), timeoutMs });

test('a fresh card has no sshd, gets a user and a key, and then loses its router', long, async () => {
  await pi.installed();
  expect(await run('nuskit ssh $DEVICE')).toMatchObject({
    status: 6,
    stderr: expect.stringContaining('No SSH server'),
  });
  await output(`nuskit provision $DEVICE --ssid '${HOME_NET.ssid}' --country GB --user ada --ssh-key /share/key.pub \
    --known-hosts /share/known_hosts`);
  await wifi.home.stop();
  await expect.poll(() => device.output('ip -4 address show wlan0'), slowly).not.toContain(wifi.home.subnet);
});

test('nuskit ssh checks the host key, passes Ctrl-C on, and outlives a dropped link', long, async () => {
  const line = 'stty cols 160 rows 50; nuskit ssh $DEVICE -- -v -i /share/key';
  const terminal = laptop.start(['script', '-qec', line, '/dev/null'], { env: env() });
  const shows = (pattern) => terminal.waitFor(pattern, { timeoutMs });
  await shows(/is known and matches the ED25519 host key/);
  await shows(/ada@pole-7.*\$ /);
  terminal.write('kept=$((6 * 7)); sh -c "echo asleep-$kept; exec sleep 900"\r');
  await shows(/asleep-42/);
  terminal.write('\x03');
  terminal.write('echo "status-$?"\r');
  await shows(/status-130/);

  terminal.write('for n in $(seq 300); do echo "line $n."; sleep 0.02; done\r');
  await shows(/line 20\./);
  await laptop.output(['bluetoothctl', 'disconnect', device.address]);
  await shows(/The link was lost/);
  await shows(/line 300\./);
  terminal.write('echo "still-$kept"; exit 7\r');
  expect((await terminal.exited).status).toBe(7);
  expect(terminal.output).toContain('still-42');
  const printed = terminal.output.replace(/The link was lost: reconnecting\s*/g, '');
  const numbers = Array.from(printed.matchAll(/line (\d+)\./g), ([, n]) => Number(n));
  expect(numbers).toEqual(Array.from({ length: 300 }, (_, at) => at + 1));
  expect(await laptop.output('ls ~/.ssh/known_hosts /tmp/nuskit-ssh-* 2>/dev/null || true')).toBe('');
});

test('scp copies a file through nuskit tunnel', long, async () => {
  await output(`head -c 60000 /dev/urandom >/share/sent
    scp -i /share/key -o BatchMode=yes -o StrictHostKeyChecking=yes -o UserKnownHostsFile=/share/known_hosts \
      -o ProxyCommand="nuskit tunnel $DEVICE" /share/sent ada@pole-7.local:copy`);
  await device.output('cmp /share/sent /home/ada/copy');
});

test("logs reads and follows the journal from inside the unit's sandbox", long, async () => {
  const following = laptop.start('exec nuskit logs $DEVICE --unit nuskit-agent --follow', { env: env() });
  await following.waitFor(/nuskit-agent\[\d+\]: request \w+ applied/, { timeoutMs });
  await device.output('systemctl kill -s CONT nuskit-agent');
  await following.waitFor(/Sent signal SIGCONT/, { timeoutMs });
  following.kill('SIGINT');
  expect((await following.exited).status).toBe(0);
  expect(following.output).not.toContain('kernel:');
  await expect.poll(() => device.output('pgrep -c journalctl || true'), slowly).toBe('0');

  const whole = await output('nuskit logs $DEVICE --lines 100000');
  expect(whole).toMatch(/kernel: Linux version[^]*Accepted publickey for ada/);
  for (const secret of [pi.label().code, HOME_NET.password]) expect(whole).not.toContain(secret);
});

test('pull fetches a file', long, async () => {
  await device.output('head -c 30000 /dev/urandom | tee /share/made | install -D /dev/stdin /var/lib/nuskit/files/a/b');
  await output('nuskit pull $DEVICE a/b /share/pulled && cmp /share/made /share/pulled');
});

test('reboot answers, and the device restarts', long, async () => {
  const bootId = () => device.output('cat /proc/sys/kernel/random/boot_id');
  const before = await bootId();
  let answer;
  await pi.reboot(() => (answer = run('nuskit reboot $DEVICE')));
  expect(await answer).toMatchObject({ status: 0, stdout: `${pi.label().name} is restarting.\n` });
  expect(await bootId()).not.toBe(before);
});
