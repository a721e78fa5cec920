import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { describe, expect, it } from 'vitest';
import { ROOT, scratch, start, startSimulatedAgent } from '../../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../../support/fake-bluez/index.ts';
import { CODE, HOME } from '../../support/world.ts';

const command = (...args) => start('nuskit-agent', [...args, '--json']).exited;
const configured = (text) => ['--config', join(scratch({ 'agent.yaml': text }), 'agent.yaml')];
const simulating = () => ['run', '--simulate', join(scratch({ 'n.json': '[]' }), 'n.json'), '--state-dir', scratch()];

/** A program that notes its arguments, a line for each run. */
function recorder(name) {
  const folder = scratch({ [name]: '#!/bin/sh\necho "$@" >>"$0.log"\n', [`${name}.log`]: '' });
  chmodSync(join(folder, name), 0o755);
  return { folder, path: join(folder, name), read: () => readFileSync(join(folder, `${name}.log`), 'utf8') };
}

async function provision(url) {
  const device = await connect(url, { code: CODE });
  await device.provision(HOME);
  await device.close();
}

describe('with no Bluetooth', () => {
  it('exits 3 when started bare', async () => {
    expect(await command(...simulating())).toMatchObject({ status: 3, json: { error: { code: 'no-bus' } } });
  });

  it('waits when it has a configuration, is not ready, and stops cleanly', async () => {
    const agent = start('nuskit-agent', [...simulating(), ...configured('version: 1')]);
    await agent.waitFor(/not advertising \[no-bus\]/);
    agent.child.kill();
    expect(await agent.exited).toMatchObject({ status: 0, stdout: '' });
  });
});

it('goes dormant once online, comes back for `window`, and tells onStateChange', async () => {
  const led = recorder('led');
  const args = configured(`{ windowSeconds: 0, lingerSeconds: 0, onStateChange: [${led.path}, --set] }`);
  const agent = await startSimulatedAgent({ args: [...args, '--available', 'offline'] });
  await provision(agent.url);
  await expect.poll(led.read).toMatch(/--set dormant\n$/);
  await expect(connect(agent.url, { code: CODE, signal: AbortSignal.timeout(500) })).rejects.toThrow();

  expect((await command('window', '--state-dir', agent.stateDir, '--seconds', '600')).json.seconds).toBe(600);
  await provision(agent.url);
  agent.child.kill();
  await agent.exited;
  expect(led.read()).toMatch(/^--set available\n[^]*--set stopped\n$/);
  expect((await command('window', '--state-dir', agent.stateDir)).status).toBe(4);
});

describe('beside a running agent', () => {
  it('a second one is refused, whatever the length of the path', async () => {
    const { stateDir, child } = await startSimulatedAgent({ stateDir: join(scratch(), 'long'.repeat(40)) });
    await expect(startSimulatedAgent({ stateDir })).rejects.toThrow(`Another agent, process ${child.pid}`);
  });

  it('code shows what is in force, and will not replace a code that was given', async () => {
    const { stateDir } = await startSimulatedAgent({ args: ['--name', 'porch light'] });
    const piped = await start('nuskit-agent', ['code', '--state-dir', stateDir]).exited;
    expect(piped.stdout).toBe(`${CODE}\n`);
    expect((await command('code', '--console', '--state-dir', stateDir)).json).toMatchObject({
      name: 'porch light',
      code: expect.not.stringContaining(CODE),
    });
    expect((await command('code', '--new', '--state-dir', stateDir)).json.error.message).toContain('NUSKIT_CODE');
  });

  it('reset stops it first', async () => {
    const agent = await startSimulatedAgent();
    await provision(agent.url);
    expect((await command('reset', '--state-dir', agent.stateDir)).status).toBe(0);
    expect((await agent.exited).status).toBe(0);
    expect(readdirSync(agent.stateDir)).toEqual(['kind.json']);
  });

  it('under systemd it reports, feeds the watchdog, and after reset idles so as not to be restarted', async () => {
    const notify = recorder('systemd-notify');
    const env = {
      PATH: `${notify.folder}:${process.env.PATH}`,
      NOTIFY_SOCKET: '/nonexistent',
      WATCHDOG_USEC: '900000',
    };
    const agent = await startSimulatedAgent({ env });
    await expect.poll(notify.read).toMatch(/^READY=1\nSTATUS=Available\n[^]*WATCHDOG=1/);
    await command('reset', '--state-dir', agent.stateDir);
    await expect.poll(notify.read).toMatch(/STATUS=Reset[^]*WATCHDOG=1/);
    agent.child.kill();
    expect((await agent.exited).status).toBe(0);
  });
});

it("will not simulate in a real device's folder", async () => {
  const stateDir = scratch({ 'kind.json': '{ "version": 1, "simulated": false }' });
  await expect(startSimulatedAgent({ stateDir })).rejects.toThrow("a real device's state");
});

it("install writes the package's unit for this Node, and keeps a configuration that is there", async () => {
  const root = scratch();
  const configuration = join(root, 'etc/nuskit/agent.yaml');
  expect((await command('install', '--root', root)).json).toMatchObject({ ok: true, started: false });
  const packaged = readFileSync(join(ROOT, 'packaging/nuskit-agent.service'), 'utf8');
  expect(readFileSync(join(root, 'etc/systemd/system/nuskit-agent.service'), 'utf8')).toBe(
    packaged.replace('/usr/bin/nuskit-agent', `${process.execPath} ${join(ROOT, 'dist/nuskit-agent.js')}`),
  );
  expect(readdirSync(join(root, 'etc/systemd/system/multi-user.target.wants'))).toEqual(['nuskit-agent.service']);
  expect(statSync(configuration).mode & 0o777).toBe(0o600);
  writeFileSync(configuration, 'name: mine\n');
  await command('install', '--root', root);
  expect(readFileSync(configuration, 'utf8')).toBe('name: mine\n');
});

describe.skipIf(noDbusDaemon)('doctor', () => {
  const world = useFakeBluez();
  const statuses = ({ json }) => Object.fromEntries(json.checks.map(({ check, status }) => [check, status]));

  it('exits 3 with no bus, and 0 with a sound adapter', async () => {
    const sick = await start('nuskit', ['doctor', '--json']).exited;
    expect(sick).toMatchObject({ status: 3, json: { ok: false, error: { code: 'no-bus' } } });
    const well = await start('nuskit', ['doctor'], { env: world.bluez.env }).exited;
    expect(well).toMatchObject({ status: 0, stdout: expect.stringMatching(/^ok +adapter +hci0/m) });
  });

  it("goes on past the agent's first problem, gives each a remedy, and changes nothing", async () => {
    const stateDir = join(scratch(), 'state');
    const args = ['doctor', '--json', '--state-dir', stateDir];
    const doctor = (text) => start('nuskit-agent', [...args, ...configured(text)], { env: world.bluez.env }).exited;
    const result = await doctor('identify: /no/such/program');
    expect(result.status).toBe(2);
    expect(statuses(result)).toMatchObject({
      programs: 'problem',
      adapter: 'ok',
      'network-daemon': 'problem',
      state: 'ok',
      agent: 'warning',
    });
    for (const { status, hint } of result.json.checks) expect(Boolean(hint)).toBe(status !== 'ok');
    expect(existsSync(stateDir)).toBe(false);

    mkdirSync(stateDir);
    writeFileSync(join(stateDir, 'identity.json.damaged-1'), '');
    expect(statuses(await doctor('nmae: x'))).toMatchObject({ configuration: 'problem', 'state-damage': 'warning' });
  });
});
