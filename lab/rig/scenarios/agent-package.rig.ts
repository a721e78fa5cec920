import { expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { buildPackage } from './agent/package.ts';
import { advertisements, benchmarkIdle } from './agent/probes.ts';

const { device, laptop, wifi, reboot } = useRig({ init: 'systemd', wifi: 'network-manager' });
const KEY = 'ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIAABAgMEBQYHCAkKCwwNDg8QERITFBUWFxgZGhscHR4f me@laptop';
const long = { timeout: 420_000 };
let deb, noted;

const unit = (property) => device.output(`systemctl show --value -p ${property} nuskit-agent`);
const note = () => device.output('cat /boot/firmware/nuskit-code.txt');
const settings = () =>
  device.output(`hostname; cat /etc/hostname /etc/hosts; readlink -f /etc/localtime; iw reg get | grep -m1 -o '^country ..'
    cat /etc/modprobe.d/nuskit* /home/pi/.ssh/authorized_keys 2>/dev/null; ls /etc/NetworkManager/system-connections`);

async function provision(password) {
  const env = { NUSKIT_CODE: /^code: (\S+)/m.exec(noted)[1], NUSKIT_WIFI_PASSWORD: password };
  const { stdout } = await laptop.run(
    `nuskit provision ${/^name: (\S+)/m.exec(noted)[1]} --ssid '${HOME_NET.ssid}' --hostname pole-7 --timezone Europe/Berlin \
       --country DE --set-clock --ssh-key /tmp/key.pub --json`,
    { env, timeoutMs: 240_000 },
  );
  return JSON.parse(stdout);
}

test('installing in a chroot enables the agent, and starts nothing', long, async () => {
  deb = buildPackage();
  // As image builders make one: another root, with this machine's /run in it, where systemd can be reached.
  const image = await device.output(`unshare --mount sh -ec '
    mkdir /run/upper /run/work
    mount -t overlay -o lowerdir=/,upperdir=/run/upper,workdir=/run/work image /mnt
    for shared in dev proc run share; do mount --rbind /$shared /mnt/$shared; done
    chroot /mnt dpkg -i ${deb} >&2
    cd /mnt; ls -d etc/systemd/system/multi-user.target.wants/* var/lib/*'`);
  expect(image).toContain('multi-user.target.wants/nuskit-agent.service');
  expect(image).not.toContain('var/lib/nuskit');
  expect(await device.output('journalctl -q -u nuskit-agent; ls /var/lib')).not.toContain('nuskit');
});

test('it starts by itself and writes its code on the boot partition, and an upgrade keeps all', long, async () => {
  await device.output(
    `useradd -m -s /bin/bash pi; mkdir -p /boot/firmware; touch /boot/firmware/config.txt; dpkg -i ${deb}`,
  );
  await expect.poll(() => unit('StatusText')).toBe('Available');
  noted = await note();

  await device.put('/usr/local/bin/led', '#!/bin/sh\necho "$1" >>/var/lib/nuskit/led\n', 0o755);
  await device.output(
    `printf 'onStateChange: /usr/local/bin/led\nspp: true\n' >>/etc/nuskit/agent.yaml; dpkg -i ${deb}`,
  );
  await expect.poll(() => unit('StatusText')).toBe('Available');
  expect(await device.output('cat /var/lib/nuskit/led')).toMatch(/available$/);
  expect(await device.output('bluetoothctl show')).toContain('Serial Port');
  expect(await note()).toBe(noted);
  await device.output("sed -i '/^spp:/d' /etc/nuskit/agent.yaml");
});

test('a failed join undoes the hostname, the time zone, the country and the clock, and adds no key', long, async () => {
  await laptop.put('/tmp/key.pub', `${KEY}\n`);
  await device.output('systemctl stop systemd-timesyncd; date -s "-2 days"');
  // As a device boots with a name that hostnamed would refuse to put back.
  await device.output("echo sensor_01 >/etc/hostname; hostname sensor01; sed -i 's/device$/sensor_01/' /etc/hosts");
  const before = await settings();
  expect(await provision('incorrect horse')).toMatchObject({ error: { code: 'wrong-password' } });
  expect(await settings()).toBe(before);
  // The owner has shown that they know the code, and every local user can read the boot partition.
  expect(await device.output('ls /boot/firmware')).toBe('config.txt');
  expect(Date.now() / 1000 - Number(await device.output('date +%s'))).toBeGreaterThan(86_400);
});

test(
  'it provisions through the hardened unit, and all of it is there after a reboot',
  { timeout: 600_000 },
  async () => {
    expect(await provision(HOME_NET.password)).toMatchObject({ ok: true, hostname: 'pole-7' });
    expect(Math.abs(Date.now() / 1000 - Number(await device.output('date +%s')))).toBeLessThan(3600);
    const pid = await unit('MainPID');
    expect(await device.output(`cat /proc/${pid}/status`)).toMatch(/^NoNewPrivs:\s1\nSeccomp:\s2$/m);
    const applied = await settings();
    for (const line of ['pole-7\npole-7\n', '127.0.1.1\tpole-7', 'Europe/Berlin', 'country DE', KEY]) {
      expect(applied).toContain(line);
    }
    expect(await device.output('stat -c %U:%a /home/pi/.ssh /home/pi/.ssh/*')).toBe('pi:700\npi:600');
    expect(await unit('NRestarts')).toBe('0');
    const journal = await device.output('journalctl -u nuskit-agent -o cat');
    for (const secret of [HOME_NET.ssid, 'horse', /^code: (\S+)/m.exec(noted)[1]])
      expect(journal).not.toContain(secret);
    expect(await device.output('journalctl -u nuskit-agent -p warning -o cat')).toMatch(
      /^request \w+ failed: wrong-password$/,
    );

    await reboot();
    await expect.poll(() => device.output('ip -4 address show wlan0')).toContain(wifi.home.subnet);
    await expect.poll(() => unit('StatusText')).toBe('Available');
    expect(await settings()).toBe(applied);
    expect(await device.output('ls /boot/firmware; systemctl is-active ssh')).toBe('config.txt\nactive');
    expect(noted).toContain(await device.output('/usr/bin/nuskit-agent code'));
  },
);

test('idle in its boot window, it is small and still, and feeds the watchdog', long, async () => {
  expect(await advertisements(device)).toBe(1);
  const fed = await unit('WatchdogTimestampMonotonic');
  await benchmarkIdle(device, await unit('MainPID'), 'the packaged agent');
  await expect.poll(() => unit('WatchdogTimestampMonotonic')).not.toBe(fed);
});

test('doctor finds nothing wrong, and reset leaves nothing for an image to copy', long, async () => {
  const doctor = await device.run('/usr/bin/nuskit-agent doctor');
  expect(doctor, doctor.stdout).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/BlueZ 5\.66[^]*NetworkManager 1\.42/),
  });
  await device.output('/usr/bin/nuskit-agent reset');
  await expect.poll(() => unit('StatusText')).toMatch(/^Reset/);
  expect(await advertisements(device)).toBe(0);
  const left = await device.output('ls /var/lib/nuskit /boot/firmware /etc/NetworkManager/system-connections');
  expect(left).not.toMatch(/identity|requests|nuskit-code|nmconnection/);
});
