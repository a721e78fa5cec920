import { describe, expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';

const code = { NUSKIT_CODE: '7K3M-9XQD' };

describe.each([
  { device: 'bookworm', laptop: 'trixie' },
  { device: 'trixie', laptop: 'bookworm' },
])('device on $device, laptop on $laptop', (images) => {
  const { device, laptop, wifi } = useRig({ ...images, wifi: 'network-manager' });
  const stateDir = `/tmp/provision-${Date.now()}`;
  let agent;

  async function provision(password, ...target) {
    const env = { ...code, NUSKIT_WIFI_PASSWORD: password };
    const { status, stdout } = await laptop.run(['nuskit', 'provision', ...target, '--ssid', HOME_NET.ssid, '--json'], {
      env,
    });
    return { status, ...JSON.parse(stdout) };
  }

  async function expectOnHomeNet() {
    expect(await device.output('nmcli -t -f DEVICE,STATE,CONNECTION device')).toMatch(/^wlan0:connected:Home Net$/m);
    const profiles = (await device.output('nmcli -t -f TYPE,UUID connection')).match(/(?<=^802-11-wireless:).*/gm);
    expect(profiles).toHaveLength(1);
    expect(await device.output(`nmcli -s -g 802-11-wireless-security.psk connection show ${profiles[0]}`)).toMatch(
      new RegExp(`^${HOME_NET.password}$`, 'm'),
    );
    expect(await device.output('grep -h ^psk= /etc/NetworkManager/system-connections/*')).toMatch(
      /^psk=correct horse\n?$/,
    );
  }

  test('the only device in range is found and put on Home Net', async () => {
    agent = device.start(['nuskit-agent', 'run', '--state-dir', stateDir, '--name', 'porch light'], { env: code });
    await agent.waitFor(/^ready/m);
    const result = await provision(HOME_NET.password);
    expect(result).toMatchObject({
      status: 0,
      wifi: { connected: true, ssid: 'Home Net' },
      device: { name: 'porch light' },
    });
    expect(result.wifi.addresses[0]).toContain(wifi.home.subnet);
    await expectOnHomeNet();
  });

  test('a wrong password, sent by name, leaves it there with the right key', async () => {
    expect(await provision('incorrect horse', 'porch light')).toMatchObject({
      status: 6,
      error: { code: 'wrong-password' },
    });
    await expectOnHomeNet();
  });

  test('twenty connections in a row succeed, and a push lands intact', { timeout: 900_000 }, async () => {
    await laptop.put(
      '/tmp/twenty.mjs',
      `import { connect } from 'nuskit/client';
       for (let round = 1; round <= 20; round++) {
         const device = await connect('${device.address}', { code: process.env.NUSKIT_CODE });
         console.log((await device.status()).wifi.ssid);
         await device.close();
       }`,
    );
    const lines = await laptop.output('node /tmp/twenty.mjs', { env: code, timeoutMs: 600_000 });
    expect(lines.trim().split('\n')).toEqual(Array(20).fill('Home Net'));

    const sum = await laptop.output('head -c 200000 /dev/urandom | tee /tmp/blob | sha256sum');
    await laptop.output(['nuskit', 'push', device.address, '/tmp/blob'], { env: code, timeoutMs: 300_000 });
    expect(await device.output(`sha256sum < ${stateDir}/files/blob`)).toBe(sum);
  });
});
