// Espressif's own esp_prov, which is not in this repository. docs/maintainers/espressif.md says how to get it.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';
import { folder } from '../host/settings.ts';

const { device, laptop, wifi } = useRig({ wifi: 'network-manager', quickScans: true });
const TOOLS = process.env.ESP_PROV_TREE;
const SHED = { ssid: 'Shed Net', password: 'battery staple' };
const stateDir = `/tmp/espressif-${Date.now()}`;
const env = { NUSKIT_CODE: '7K3M-9XQD' };
let agent;
let label;

beforeAll(async () => {
  await wifi.add(SHED);
  const flags = ['--state-dir', stateDir, '--name', 'porch', '--espressif', '--available', 'always'];
  agent = device.start(['nuskit-agent', 'run', ...flags], { env });
  await agent.waitFor(/^ready/m);
  label = JSON.parse(await device.output(['nuskit-agent', 'code', '--espressif', '--json', '--state-dir', stateDir]));
});

const joined = async () => /^wlan0:connected:(.*)$/m.exec(await device.output('nmcli -t -f DEVICE,STATE,CONNECTION d'));

test("nuskit finds a device in Espressif's mode, and sets it up", async () => {
  const { devices } = JSON.parse(await laptop.output('nuskit scan --duration 8 --json'));
  expect(devices).toMatchObject([{ name: 'porch', protocols: ['nus'] }]);
  // So that the next search, too, has only the advertisement to go by.
  await laptop.run(['bluetoothctl', 'remove', device.address]);
  const command = ['nuskit', 'provision', 'porch', '--ssid', SHED.ssid];
  await laptop.output(command, { env: { ...env, NUSKIT_WIFI_PASSWORD: SHED.password } });
  expect((await joined())?.[1]).toBe(SHED.ssid);
});

describe.skipIf(!TOOLS)('esp_prov (set ESP_PROV_TREE to run these)', { timeout: 400_000 }, () => {
  beforeAll(() => cpSync(TOOLS, join(folder('RIG_SCRATCH'), 'share/esp'), { recursive: true }));

  /** bleak fails whenever BlueZ skips the signal for `Connected`, so the tool gets several tries at connecting. */
  async function espProv(flags, { code = label.code, pick } = {}) {
    const command = [
      ...['python3', '-u', '/share/esp/network_provisioning/tool/esp_prov/esp_prov.py', '--transport', 'ble'],
      ...['--service_name', label.name, '--sec_ver', '2', '--sec2_username', label.username, '--sec2_pwd', code],
    ];
    for (let attempt = 1; ; attempt++) {
      await laptop.run(['bluetoothctl', 'remove', device.address]);
      const tool = laptop.start([...command, ...flags], { env: { IDF_PATH: '/share/esp' } });
      if (pick) {
        const row = new RegExp(`\\[ *(\\d+)\\] ${pick} [^]*Select AP`);
        const [, number] = await tool.waitFor(row).catch(() => []);
        if (number) tool.write(`${number}\n`);
      }
      tool.end();
      const { stdout, stderr } = await tool.exited;
      console.log(`esp_prov ${flags.join(' ')}\n${stdout.replace(/\n+/g, '\n')}${stderr.slice(-400)}`);
      if (stdout.includes('Starting Session')) return stdout + stderr;
      if (attempt === 4 || stdout.includes('Getting Services')) throw new Error(`${stdout}${stderr}\n${agent.output}`);
    }
  }

  test('scans, and joins the network that is picked', async () => {
    const shown = await espProv(['--passphrase', HOME_NET.password], { pick: HOME_NET.ssid });
    expect(shown).toMatch(/Shed Net.*WPA2_PSK[^]*Provisioning was successful/);
    expect((await joined())?.[1]).toBe(HOME_NET.ssid);
  });

  test('is refused with a wrong code, such as the setup code', async () => {
    const shown = await espProv(['--ssid', SHED.ssid, '--passphrase', SHED.password], { code: '7K3M9XQD' });
    expect(shown).not.toContain('Session Established');
    expect(agent.output).toContain("did not prove that it knows the code for Espressif's app");
  });

  test('is told of a wrong password, and the device stays on its network', async () => {
    const [, before] = await joined();
    expect(await espProv(['--ssid', SHED.ssid, '--passphrase', 'incorrect horse'])).toContain('Incorrect Password');
    expect((await joined())?.[1]).toBe(before);
  });

  test('is told of a missing network', async () => {
    expect(await espProv(['--ssid', 'Nowhere', '--passphrase', 'correct horse'])).toContain('Incorrect SSID');
    expect(agent.output).not.toMatch(new RegExp(`horse|staple|${label.code}`));
  });
});
