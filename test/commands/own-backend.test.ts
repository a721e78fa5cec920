import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nuskit, ROOT, scratch, start, startProgram } from '../support/commands.ts';
import { CODE } from '../support/world.ts';

test("the example's backend is provisioned, rolls back, and forgets", async () => {
  const options = { cwd: scratch(), env: { NUSKIT_CODE: CODE } };
  const agent = startProgram(process.execPath, [join(ROOT, 'examples/own-backend.js'), 'udp://127.0.0.1:0'], options);
  const [url] = await agent.waitFor(/udp:\S+(?=\n)/);
  const provision = async (password) =>
    (await nuskit(['provision', url, '--ssid', 'Workshop', '--password-stdin', '--json'], { stdin: password })).json;

  expect(await provision('correct horse')).toMatchObject({ wifi: { ssid: 'Workshop', addresses: ['192.0.2.7'] } });
  expect(await provision('incorrect horse')).toMatchObject({ error: { code: 'wrong-password' } });
  const { json } = await nuskit(['status', url, '--json']);
  expect(json).toMatchObject({ backend: 'my-modem', wifi: { connected: true } });
  expect((await nuskit(['forget', url, 'Workshop', '--json'])).json).toMatchObject({ removed: 1 });
  agent.child.kill();
  expect((await agent.exited).status).toBe(0);
});

test('with no backend at all, status says so, and not that the device is off Wi-Fi', async () => {
  const args = ['run', '--listen', 'udp://127.0.0.1:0', '--state-dir', scratch(), '--config'];
  const config = join(scratch({ 'agent.yaml': 'bootFolder: false\nwifiInterface: absent0' }), 'agent.yaml');
  const [url] = await start('nuskit-agent', [...args, config], { env: { NUSKIT_CODE: CODE } }).waitFor(/udp:\S+(?=\n)/);
  const { status, stdout, stderr } = await nuskit(['status', url]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Wi-Fi:? +unknown/)]);
  expect(stderr).toContain("cannot reach the device's system bus");
  expect((await nuskit(['status', url, '--json'])).json.backend).toBe('none');
});
