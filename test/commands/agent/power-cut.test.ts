import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';
import { expect, it } from 'vitest';
import { scratch, startSimulatedAgent } from '../../support/commands.ts';
import { CODE, HOME, OLD, SSH_KEY } from '../../support/world.ts';

const requestId = 'ab'.repeat(16);
const OLD_SETUP = { ...HOME, priority: 1, hostname: 'old-name', timezone: 'Asia/Tokyo', country: 'JP' };
const NEW_SETUP = {
  ...HOME,
  priority: 2,
  hostname: 'new-name',
  timezone: 'Europe/Berlin',
  country: 'DE',
  sshKeys: [SSH_KEY],
};
/** Eight files have been written by then, each in two steps. */
const BEFORE_COMMIT = 17;
const described = ({ ssid, priority, hostname, timezone, country, sshKeys = [] }) => ({
  joined: ssid,
  saved: [{ ssid, priority }],
  system: {
    ...{ version: 1, hostname, timezone, country, sshKeys },
    ...(sshKeys.length > 0 && { user: 'pi', sshd: true, hostKey: expect.any(String) }),
  },
});

/** Starts an agent on a sound disk, and gives it a client. */
async function boot(stateDir, work) {
  const agent = await startAgent({ stateDir, code: CODE, simulate: [HOME, OLD], listen: ['udp://127.0.0.1:0'] });
  const device = await connect(agent.addresses[0], { code: CODE });
  try {
    return await work(device);
  } finally {
    await device.close();
    await agent.close();
  }
}

const whatTheNextStartFinds = (stateDir) =>
  boot(stateDir, async (device) => ({
    joined: (await device.status()).wifi.ssid,
    saved: (await device.savedNetworks()).map(({ ssid, priority }) => ({ ssid, priority })),
    system: JSON.parse(readFileSync(join(stateDir, 'simulated-system.json'), 'utf8')),
    outcome: await device.outcome(requestId).then(
      () => 'applied',
      ({ code }) => code,
    ),
    drafts: readdirSync(stateDir).filter((name) => name.endsWith('.tmp')),
  }));

function copyOf(folder) {
  const copy = scratch();
  cpSync(folder, copy, { recursive: true, filter: (path) => !path.endsWith('.sock') });
  return copy;
}

async function withOldSetup() {
  const stateDir = scratch();
  await boot(stateDir, (device) => device.provision(OLD_SETUP));
  return stateDir;
}

function startFailing(stateDir, step, FAIL_WITH = '') {
  const NODE_OPTIONS = `--import=${new URL('failing-disk.js', import.meta.url)}`;
  return startSimulatedAgent({ stateDir, env: { NODE_OPTIONS, FAIL_AT: String(step), FAIL_WITH } });
}

/** Sends `setup` to an agent that fails at `step`. Gives `killed`, or what the client was told. */
async function provisionFailing(stateDir, setup, step, errno?) {
  const agent = await startFailing(stateDir, step, errno);
  const device = await connect(agent.url, { code: CODE });
  const told = device.provision(setup, { requestId }).then(
    () => 'applied',
    ({ code }) => code,
  );
  const ending = await Promise.race([told, agent.exited.then(() => 'killed')]);
  agent.child.kill('SIGKILL');
  void device.close();
  await agent.exited;
  return ending;
}

it('finds the old setup or the new one after a kill at every step of a change', async () => {
  const before = await withOldSetup();
  const outcomes = [];
  for (let step = 1, ending = 'killed'; ending === 'killed'; step++) {
    const stateDir = copyOf(before);
    ending = await provisionFailing(stateDir, NEW_SETUP, step);
    const { outcome, drafts, ...setup } = await whatTheNextStartFinds(stateDir);
    expect(setup, `step ${step}`).toEqual(described(outcome === 'applied' ? NEW_SETUP : OLD_SETUP));
    expect(drafts).toEqual([]);
    outcomes.push(outcome);
  }
  // One moment commits the change, and there were kills on both sides of it.
  expect(outcomes.join(' ')).toMatch(/^outcome-unknown( interrupted){10,}( applied){4,}$/);
});

it('finds the old setup after a kill at every step of the rollback of a failed join', async () => {
  const before = await withOldSetup();
  let ending = 'killed';
  // The change has written four files by then, and the other test covers the moments before a rename.
  let step = 8;
  for (; ending === 'killed'; step += 2) {
    const stateDir = copyOf(before);
    ending = await provisionFailing(stateDir, { ...NEW_SETUP, password: 'not the one' }, step);
    expect(await whatTheNextStartFinds(stateDir), `step ${step}`).toMatchObject(described(OLD_SETUP));
  }
  expect([ending, step > 16]).toEqual(['wrong-password', true]);
});

it('finds the old setup after a second kill at every step of the recovery', async () => {
  const interrupted = await withOldSetup();
  expect(await provisionFailing(interrupted, NEW_SETUP, BEFORE_COMMIT)).toBe('killed');
  let kills = 0;
  for (; ; kills++) {
    const stateDir = copyOf(interrupted);
    if (await startFailing(stateDir, 2 * kills + 2).catch(() => undefined)) break;
    expect(await whatTheNextStartFinds(stateDir)).toMatchObject({ ...described(OLD_SETUP), outcome: 'interrupted' });
  }
  expect(kills).toBeGreaterThanOrEqual(5);
});

it.each([
  ['EROFS', 'from the start', 1],
  ['ENOSPC', 'just before the commit', BEFORE_COMMIT],
])('reports %s %s in place of success, and the next start has the old setup', async (errno, _when, step) => {
  const stateDir = await withOldSetup();
  expect(await provisionFailing(stateDir, NEW_SETUP, step, errno)).toBe('storage-failed');
  expect(await whatTheNextStartFinds(stateDir)).toMatchObject(described(OLD_SETUP));
});
