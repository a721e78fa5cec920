import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { nuskit, scratch, start, startSimulatedAgent } from '../support/commands.ts';
import { CODE, HOME, OLD } from '../support/world.ts';

const provision = (url, { ssid, password }, ...more) =>
  nuskit(['provision', url, '--ssid', ssid, '--json', ...more], { env: { NUSKIT_WIFI_PASSWORD: password } });
const agentCommand = (...args) => start('nuskit-agent', args).exited;

function expectFailure(result, status, code) {
  expect(result.json).toMatchObject({
    ok: false,
    error: { code, message: expect.stringMatching(/\w/), hint: expect.stringMatching(/\w/) },
  });
  expect(result.status).toBe(status);
  expect(result.stderr).not.toMatch(/^\s+at /m);
}

describe('nuskit against nuskit-agent', () => {
  it('lists networks, provisions and shows the status, with no secret in any log or file', async () => {
    const agent = await startSimulatedAgent({ listen: 'udp://127.0.0.1:0?mtu=23' });
    const listed = await nuskit(['networks', agent.url, '--json']);
    expect(listed.json.networks[0]).toMatchObject({
      ssid: 'Home Net',
      ssidHex: '486f6d65204e6574',
      security: 'wpa2',
      signal: -60,
    });

    const args = ['provision', agent.url, '--ssid', HOME.ssid, '--hostname', 'pole-7', '--password-stdin'];
    const done = await nuskit(args, { stdin: `${HOME.password}\r\n` });
    expect([done.status, done.stdout]).toEqual([0, expect.stringContaining('192.0.2.10')]);
    const { json } = await nuskit(['--json', 'status', agent.url]);
    expect(json).toMatchObject({
      ok: true,
      hostname: 'pole-7',
      wifi: { connected: true, ssid: 'Home Net', addresses: ['192.0.2.10'] },
    });

    agent.child.kill('SIGTERM');
    const ended = await agent.exited;
    expect(ended.status).toBe(0);
    for (const secret of [HOME.ssid, HOME.password, CODE])
      expect(ended.stdout + ended.stderr + done.stderr).not.toContain(secret);
    expect(statSync(agent.stateDir).mode & 0o777).toBe(0o700);
    for (const name of readdirSync(agent.stateDir).filter((file) => file.endsWith('.json'))) {
      const text = readFileSync(join(agent.stateDir, name), 'utf8');
      expect([statSync(join(agent.stateDir, name)).mode & 0o777, JSON.parse(text).version]).toEqual([0o600, 1]);
      expect(text).not.toContain(HOME.password);
    }
  });

  it('exits 6 with its own code for each failure to join, and the device stays on its old network', async () => {
    const { url } = await startSimulatedAgent({ networks: [HOME, OLD, { ssid: 'Mute', dhcp: false }] });
    await provision(url, OLD);
    expectFailure(await provision(url, { ...HOME, password: 'not the one' }), 6, 'wrong-password');
    expectFailure(await provision(url, { ssid: 'Nowhere' }), 6, 'network-not-found');
    expectFailure(await provision(url, { ssid: 'Mute' }), 6, 'no-address');
    expect((await nuskit(['status', url, '--json'])).json.wifi.ssid).toBe('Old Net');
  });

  it('exits 5 for a wrong code, and 4 when nothing is there', async () => {
    const agent = await startSimulatedAgent();
    expectFailure(
      await nuskit(['status', agent.url, '--json'], { env: { NUSKIT_CODE: 'WR0N-GC0D' } }),
      5,
      'wrong-code',
    );
    agent.child.kill();
    await agent.exited;
    expectFailure(await nuskit(['status', agent.url, '--json']), 4, 'device-not-found');
  });

  it('has the device roll back and disconnects on Ctrl-C', async () => {
    const agent = await startSimulatedAgent({ networks: [{ ssid: 'Slow', joinMs: 600_000 }] });
    const client = start('nuskit', ['provision', agent.url, '--ssid', 'Slow', '--json'], {
      env: { NUSKIT_CODE: CODE },
    });
    await client.waitFor(/access point/);
    client.child.kill('SIGINT');
    expectFailure(await client.exited, 130, 'cancelled');
    await agent.waitFor(/failed: cancelled[^]*ended\n/);
  });

  it('works with --open on both sides, and says what that means', async () => {
    const agent = await startSimulatedAgent({ args: ['--open'] });
    const { json, stderr } = await nuskit(['status', agent.url, '--open', '--json']);
    expect([json.device.authenticated, stderr]).toEqual([false, expect.stringContaining('not authenticated')]);
    await agent.waitFor(/anyone in range/);
  });
});

describe('bad usage', () => {
  // Nothing listens on this port, so a command that sent anything would exit 4.
  const url = 'udp://127.0.0.1:9';
  it.each([
    [['provision', url, '--ssid', '客'.repeat(11)]],
    [['provision', url, '--ssid', '']],
    [['provision', url, '--ssid-hex', 'abc']],
    [['provision', url, '--ssid', 'a', '--ssid-hex', '61']],
    [['provision', url]],
    [['provision', url, '--ssid', 'a', '--password-stdin']],
    [['provision', url, '--ssid', 'a', '--security', 'wpa2'], { NUSKIT_WIFI_PASSWORD: 'hunter2' }],
    [['provision', url, '--ssid', 'a'], { NUSKIT_WIFI_PASSWORD: 'hunter2'.repeat(30) }],
    [['provision', url, '--ssid', 'a', '--password=hunter2']],
    [['provision', url, '--profile', '/no/such/file']],
    [['status', url], { NUSKIT_CODE: '' }],
    [['status', url], { NUSKIT_CODE: 'hunter2' }],
    [['status', 'ftp://nowhere']],
    [['status']],
    [['teleport']],
    [['call', url, 'claim', '{hunter2']],
    [['push', url, '/no/such/file']],
  ])('exits 2 before anything is sent: %j', async (args, env) => {
    const result = await nuskit([...args, '--json'], { env });
    expectFailure(result, 2, 'invalid-input');
    expect(result.stdout + result.stderr).not.toContain('hunter2');
  });

  it('exits 3 when there is no bus', async () => {
    expectFailure(await nuskit(['scan', '--json']), 3, 'no-bus');
    expectFailure(await nuskit(['status', 'some-device', '--json']), 3, 'no-bus');
  });
});

describe("the agent's identity", () => {
  it('is made once, and code --new counts at once', async () => {
    const agent = await startSimulatedAgent({ env: { NUSKIT_CODE: '' } });
    const code = async (...more) => (await agentCommand('code', '--state-dir', agent.stateDir, '--json', ...more)).json;
    const status = (NUSKIT_CODE) => nuskit(['status', agent.url, '--json'], { env: { NUSKIT_CODE } });
    const first = await code();
    expect(first.code).toMatch(/^\w{4}-\w{4}$/);
    expect((await status(first.code)).json.device).toMatchObject({
      id: first.id,
      name: `nuskit-${first.id.slice(-6)}`,
    });
    const second = await code('--new');
    expect([(await status(first.code)).status, (await status(second.code)).status, second.id]).toEqual([
      5,
      0,
      first.id,
    ]);
    expect(agent.seen.stdout + agent.seen.stderr).not.toContain(first.code);
  });

  it('is said to be new when code is what makes it', async () => {
    const stateDir = scratch();
    const notes = async () => (await agentCommand('code', '--state-dir', stateDir)).stderr;
    expect([await notes(), await notes()]).toEqual([expect.stringContaining('its identity is new'), '']);
  });

  it('survives a restart with the network, and goes with it on reset', async () => {
    const stateDir = scratch();
    async function boot(work) {
      const agent = await startSimulatedAgent({ stateDir });
      const { json } = await work(agent.url);
      agent.child.kill();
      await agent.exited;
      return [json.device.id, json.wifi.ssid];
    }
    const status = (url) => nuskit(['status', url, '--json']);
    const before = await boot((url) => provision(url, HOME));
    expect(await boot(status)).toEqual(before);
    expect((await agentCommand('reset', '--state-dir', stateDir)).status).toBe(0);
    expect(await boot(status)).toEqual([expect.not.stringContaining(before[0]), null]);
  });

  it('is never a trivial code, nor read from a newer format', async () => {
    const stateDir = scratch();
    const trivial = start('nuskit-agent', ['code', '--state-dir', stateDir, '--json'], {
      env: { NUSKIT_CODE: '12345678' },
    });
    expectFailure(await trivial.exited, 2, 'invalid-input');
    writeFileSync(join(stateDir, 'identity.json'), '{"version": 99}');
    expectFailure(await agentCommand('code', '--state-dir', stateDir, '--json'), 2, 'state-unusable');
  });
});

it('nuskit demo rolls back a wrong password, joins with the right one, and says what is simulated', async () => {
  const { status, json, stderr } = await nuskit(['demo', '--json']);
  expect(status).toBe(0);
  expect(json).toMatchObject({ wrongPassword: { rolledBackTo: 'Workshop' }, wifi: { ssid: 'Home Net' } });
  expect(Math.min(json.link.lost, json.link.reordered)).toBeGreaterThan(0);
  expect(stderr).toMatch(/are simulated/);
});
