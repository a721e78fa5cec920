// What `nuskit provision` reads besides its flags, and what it writes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createBench } from '../support/agent-bench.ts';
import { nuskit, scratch, startSimulatedAgent } from '../support/commands.ts';
import { CODE, HOME, SSH_KEY } from '../support/world.ts';

it('a profile sets up a whole device through the command, where options win', async () => {
  const { url } = await startSimulatedAgent();
  const content = `ssid: ${HOME.ssid}\npassword: { env: SECRET }\nhostname: mine\ntimezone: Asia/Tokyo\ncountry: jp\nsetClock: yes\n`;
  const args = ['provision', url, '--profile', join(scratch({ p: content }), 'p'), '--hostname', 'pole-7'];
  expect((await nuskit(args, { env: { SECRET: HOME.password } })).status).toBe(0);
  const { json } = await nuskit(['status', url, '--json']);
  expect(json).toMatchObject({
    hostname: 'pole-7',
    timezone: 'Asia/Tokyo',
    country: 'JP',
    wifi: { ssid: HOME.ssid },
  });
});

it('a Wi-Fi QR code provisions from standard input, and a failure mentions its other reading', async () => {
  const { url } = await startSimulatedAgent();
  const provision = (stdin) => nuskit(['provision', url, '--wifi-qr', '-', '--json'], { stdin });
  expect((await provision('WIFI:T:WPA;S:Home Net;P:correct%20horse;;')).json.error.hint).toMatch(/%XX codes decoded/);
  expect((await provision('WIFI:T:WPA;S:Home Net;P:correct horse;;\n')).json.wifi.ssid).toBe('Home Net');
});

it('a user and a key work from the command, which adds the host key to the file that it is given', async () => {
  const [bench, cwd] = [createBench(), scratch({ 'id.pub': `${SSH_KEY}\n` })];
  await bench.boot({ code: CODE });
  const flags = ['--ssid', HOME.ssid, '--hostname', 'pole-7', '--user', 'ada', '--ssh-key', 'id.pub'];
  const { status, stdout } = await nuskit(['provision', bench.agent.addresses[0], ...flags, '--known-hosts', 'hosts'], {
    cwd,
    env: { NUSKIT_WIFI_PASSWORD: HOME.password },
  });
  expect([status, stdout]).toEqual([0, expect.stringContaining('ssh ada@pole-7.local')]);
  const { hostKey } = JSON.parse(readFileSync(join(bench.stateDir, 'simulated-system.json'), 'utf8'));
  expect(readFileSync(join(cwd, 'hosts'), 'utf8')).toBe(`pole-7.local,192.0.2.10 ${hostKey}\n`);
});
