import { expect, test } from 'vitest';
import { HOME_NET, useRig } from '../host/index.ts';

const { device, laptop, wifi } = useRig({ wifi: 'network-manager', quickScans: true });

test('a fleet file provisions a device by its name, reports an absent one, and resumes', async () => {
  const folder = `/tmp/fleet-${Date.now()}`;
  const made = await laptop.output(['nuskit', 'label', '--prefix', 'pole', '--count', '2', '--out', folder, '--json']);
  const { labels, fleet } = JSON.parse(made);
  const [{ name, code }] = labels;
  const agent = device.start(['nuskit-agent', 'run', '--state-dir', folder, '--name', name], {
    env: { NUSKIT_CODE: code },
  });
  await laptop.put(`${folder}/site.json`, JSON.stringify({ ssid: HOME_NET.ssid, password: HOME_NET.password }));
  await agent.waitFor(/^ready/m);

  async function run(seconds) {
    const command = ['nuskit', 'fleet', fleet, '--profile', `${folder}/site.json`, '--search', seconds, '--json'];
    const { status, stdout } = await laptop.run(command, { timeoutMs: 180_000 });
    return { status, ...JSON.parse(stdout) };
  }
  const absent = { device: 'pole-002', status: 'not-found', error: { code: 'device-not-found' } };
  const first = await run('25');
  expect(first).toMatchObject({ status: 4, ok: false, devices: [{ device: 'pole-001', status: 'done' }, absent] });
  expect(first.devices[0].addresses[0]).toContain(wifi.home.subnet);
  expect(await device.output('ip address show wlan0')).toContain(`${first.devices[0].addresses[0]}/`);
  expect(await run('1')).toMatchObject({ status: 4, devices: [{ status: 'done', skipped: true }, absent] });
});
