// A device loses power in the middle of a change, and starts again with today's agent. Each release writes that state itself.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { scratch } from '../support/commands.ts';
import { FIRST_RELEASE, hasReleases, loadRelease, RELEASES } from '../support/released.ts';
import { CODE, failureOf, HOME, OLD, SSH_KEY } from '../support/world.ts';

const TODAY = { connect, startAgent };
const [OLD_REQUEST, NEW_REQUEST] = ['01'.repeat(16), '02'.repeat(16)];
const OLD_SETUP = { ...HOME, priority: 1, hostname: 'old-name', timezone: 'Asia/Tokyo', country: 'JP' };
const NEW_SETTINGS = { hostname: 'new-name', timezone: 'Europe/Berlin', country: 'DE', sshKeys: [SSH_KEY] };

/** Starts the agent of `version` on a state folder, and runs `work` with the client of the same version. */
async function boot(version, stateDir, work) {
  const agent = await version.startAgent({
    stateDir,
    code: CODE,
    simulate: [HOME, OLD],
    listen: ['udp://127.0.0.1:0'],
  });
  try {
    const device = await version.connect(agent.addresses[0], { code: CODE });
    return await work(device).finally(device.close);
  } finally {
    await agent.close();
  }
}

/**
 * Runs `work`, and gives a copy of the state folder for each state that a power cut could leave. That changes only when
 * a draft is renamed into place. A write fails if `fails(path)` says so.
 */
async function statesDuring(stateDir, work, fails = () => false) {
  const copies = [];
  function keepCopy() {
    copies.push(scratch());
    cpSync(stateDir, copies.at(-1), { recursive: true, filter: (path) => !path.endsWith('.sock') });
  }
  const { rename } = fs;
  const spy = vi.spyOn(fs, 'rename').mockImplementation(async (draft, path) => {
    if (fails(path)) throw Object.assign(new Error('EIO'), { code: 'EIO' });
    keepCopy();
    await rename(draft, path);
  });
  syncBuiltinESMExports();
  try {
    await work();
  } finally {
    spy.mockRestore();
    syncBuiltinESMExports();
  }
  keepCopy();
  return copies;
}

const systemIn = (stateDir) => JSON.parse(readFileSync(join(stateDir, 'simulated-system.json'), 'utf8'));

async function setupOf(device, stateDir) {
  const { hostname, timezone, country, wifi, warnings } = await device.status();
  const { sshKeys, user, otherUsers = [], sshd = false } = systemIn(stateDir);
  const saved = (await device.savedNetworks()).map(({ ssid, priority }) => `${ssid}, priority ${priority}`).sort();
  const drafts = readdirSync(stateDir).filter((name) => name.endsWith('.tmp'));
  return { hostname, timezone, country, joined: wifi.ssid, saved, sshKeys, user, otherUsers, sshd, warnings, drafts };
}

describe.skipIf(!hasReleases).each(RELEASES)("today's agent, on what %s left at each write", (commit) => {
  let release;
  beforeAll(async () => void (release = await loadRelease(commit)));

  // The first release could not make a user or start sshd.
  const hasLogins = commit !== FIRST_RELEASE;
  const user = hasLogins ? 'ada' : undefined;
  // It replaces the profile of HOME, so a change that is committed but not finished leaves two.
  const change = { ...HOME, priority: 2, standby: [OLD], ...NEW_SETTINGS, user };
  const same = { joined: HOME.ssid, otherUsers: [], warnings: [], drafts: [] };
  const { hostname, timezone, country } = OLD_SETUP;
  const before = { ...same, hostname, timezone, country, saved: ['Home Net, priority 1'], sshKeys: [], sshd: false };
  const after = {
    ...same,
    ...NEW_SETTINGS,
    saved: ['Home Net, priority 2', 'Old Net, priority 0'],
    user,
    sshd: hasLogins,
  };

  /** The states that the release passes through in `work`, on a device that it has given `setup`. */
  async function statesLeft(setup, work, fails?) {
    const stateDir = scratch();
    return boot(release, stateDir, async (device) => {
      await device.provision(setup, { requestId: OLD_REQUEST });
      return statesDuring(stateDir, () => work(device), fails);
    });
  }

  /** Checks each state against the setup that its outcome promises, and gives the outcomes in order. */
  async function outcomesAfterRestart(states, expected, thenCheck = async () => {}) {
    const outcomes = [];
    for (const [index, stateDir] of states.entries()) {
      await boot(TODAY, stateDir, async (device) => {
        const outcome = await device.outcome(NEW_REQUEST).then(
          () => 'applied',
          ({ code }) => code,
        );
        expect(await setupOf(device, stateDir), `write ${index}: ${outcome}`).toEqual(expected(outcome));
        expect((await device.outcome(OLD_REQUEST)).hostname).toBe('old-name');
        await thenCheck(device, outcome);
        outcomes.push(outcome);
      });
    }
    return outcomes.join(' ');
  }

  it('undoes a change before its commit, finishes it after, and takes it again', async () => {
    const states = await statesLeft(OLD_SETUP, (device) => device.provision(change, { requestId: NEW_REQUEST }));
    const outcomes = await outcomesAfterRestart(
      states,
      (outcome) => (outcome === 'applied' ? after : before),
      async (device, outcome) => {
        // Under its old id, the request must have the fingerprint that the release stored, or it would be a conflict.
        const requestId = outcome === 'applied' ? NEW_REQUEST : undefined;
        expect((await device.provision(change, { requestId })).hostname).toBe('new-name');
      },
    );
    expect(outcomes).toMatch(/^outcome-unknown( interrupted){6,}( applied){3,}$/);
  });

  it('finishes the rollback of a failed join', async () => {
    const states = await statesLeft(OLD_SETUP, (device) =>
      failureOf(device.provision({ ...change, password: 'not the one' }, { requestId: NEW_REQUEST })),
    );
    expect(await outcomesAfterRestart(states, () => before)).toMatch(
      /^outcome-unknown( interrupted){4,}( wrong-password)+$/,
    );
  });

  it('finishes a rollback that the release could not', async () => {
    // From the moment that the network is saved, with the key already added, the release can write only its ledger.
    let isBroken = false;
    const fails = (path) => (isBroken ||= path.endsWith('simulated-wifi.json')) && !path.endsWith('requests.json');
    const provision = (device) => failureOf(device.provision(change, { requestId: NEW_REQUEST }));
    const left = (await statesLeft(OLD_SETUP, provision, fails)).at(-1);
    expect(systemIn(left)).toMatchObject({ hostname: 'new-name', sshKeys: [SSH_KEY] });
    expect(await outcomesAfterRestart([left], () => before)).toMatch(/^(storage-failed|interrupted)$/);
  });

  it.runIf(hasLogins)('removes a second user that was half made, and keeps the first with its key', async () => {
    const states = await statesLeft({ ...OLD_SETUP, user, sshKeys: [SSH_KEY] }, (device) =>
      device.provision({ user: 'bob', sshKeys: [SSH_KEY] }, { requestId: NEW_REQUEST }),
    );
    const outcomes = await outcomesAfterRestart(states, (outcome) => ({
      ...{ ...before, user, sshKeys: [SSH_KEY], sshd: true },
      otherUsers: outcome === 'applied' ? [{ name: 'bob', sshKeys: [SSH_KEY] }] : [],
    }));
    expect(outcomes).toMatch(/^outcome-unknown( interrupted){3,}( applied){2,}$/);
  });
});
