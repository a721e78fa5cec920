// Each release's client and agent, built from git, against today's. wire.test.ts plays a recorded session.
import { openTunnel } from '@nuskit/client';
import { connectOver } from '@nuskit/client/portable';
import { createSimulatedDevice, defineMethod } from '@nuskit/peripheral/portable';
import { createMemoryLinks } from '@nuskit/protocol';
import { beforeAll, describe, expect, it } from 'vitest';
import { memoryInbox } from '../support/memory-inbox.ts';
import { FIRST_RELEASE, hasReleases, loadRelease, RELEASES } from '../support/released.ts';
import { VirtualClock } from '../support/virtual-clock.ts';
import { BAD_LINK, CODE, failureOf, HOME, OLD, seededBytes, SSH_KEY } from '../support/world.ts';

const sides = { today: { connectOver, createSimulatedDevice, defineMethod } };

/** Runs `work` with a device, as the `client` of one version sees the `agent` of another. */
function meeting({ client, agent: version, link = {}, code = CODE }, work) {
  const [clock, random, files, pairs] = [new VirtualClock(), seededBytes(1), memoryInbox(), []];
  return clock.run(async () => {
    const agent = await sides[version].createSimulatedDevice({
      ...{ name: 'pole-7', code: CODE, clock, random, files },
      networks: [OLD, { ...HOME, joinMs: 2000 }, { ssid: 'Thirteen', channel: 13 }],
      methods: new Map([['echo', sides[version].defineMethod({ handler: (input) => input })]]),
    });
    async function dial() {
      pairs.push(createMemoryLinks({ ...link, clock, seed: pairs.length + 1 }));
      agent.gate.accept(pairs.at(-1).device);
      return pairs.at(-1).client;
    }
    const device = await sides[client].connectOver(dial, { code, clock, random });
    return work(device, { pairs, files, clock }).finally(device.close);
  });
}

const bothWays = (release) => [
  { client: release, agent: 'today' },
  { client: 'today', agent: release },
];

describe.skipIf(!hasReleases)('across versions', () => {
  beforeAll(async () => {
    for (const commit of RELEASES) sides[commit] = await loadRelease(commit);
  });

  describe.each(RELEASES.flatMap(bothWays))('the client of $client and the agent of $agent', (versions) => {
    it.each([{ mtu: 517 }, BAD_LINK])('do everything together over %j', (link) =>
      meeting({ ...versions, link }, async (device, { files }) => {
        expect((await device.networks()).map(({ ssid }) => ssid).sort()).toEqual([HOME.ssid, OLD.ssid]);
        await device.provision(OLD);
        expect((await failureOf(device.provision({ ...HOME, password: 'not the one' }))).code).toBe('wrong-password');
        expect((await device.status()).wifi.ssid).toBe(OLD.ssid);

        const rest = { hostname: 'pole-7', timezone: 'Europe/Berlin', country: 'DE' };
        const done = await device.provision({ ...HOME, ...rest, setClock: true, sshKeys: [SSH_KEY] });
        expect(done).toMatchObject({ hostname: 'pole-7', wifi: { ssid: HOME.ssid }, ignored: [] });
        expect(await device.outcome(done.requestId)).toMatchObject({ hostname: 'pole-7' });
        expect(await device.status()).toMatchObject(rest);

        const content = seededBytes(2)(5000);
        await device.push('file', content);
        expect(files.files.get('file')).toEqual(content);
        expect(await device.call('echo', { token: 'x' })).toEqual({ token: 'x' });
        expect([await device.forget(OLD.ssid), (await device.savedNetworks()).length]).toEqual([1, 1]);
      }),
    );

    it('collect the outcome after the link is cut during the join', () =>
      meeting(versions, async (device, { pairs, clock }) => {
        clock.after(1000, pairs[0].cut);
        expect([(await device.provision(HOME)).wifi.ssid, pairs.length]).toEqual([HOME.ssid, 2]);
      }));

    it('agree on a wrong code', async () => {
      expect((await failureOf(meeting({ ...versions, code: 'WR0N-GC0D' }, async () => {}))).code).toBe('wrong-code');
    });
  });

  describe.each(RELEASES.slice(1).flatMap(bothWays))('the client of $client and the agent of $agent', (versions) => {
    it('make a user, and say how to log in', () =>
      meeting(versions, async (device) => {
        const done = await device.provision({ ...HOME, hostname: 'pole-7', user: 'ada', sshKeys: [SSH_KEY] });
        const login = { command: 'ssh ada@pole-7.local', hostKey: { type: 'ssh-ed25519' } };
        expect([done, await device.outcome(done.requestId)]).toMatchObject([{ login, ignored: [] }, { login }]);
      }));

    it('set the country for a scan', () =>
      meeting(versions, async (device) => {
        expect((await device.networks({ country: 'de' })).map(({ ssid }) => ssid)).toContain('Thirteen');
      }));

    it('save a standby network and a static address, with one warning', () =>
      meeting(versions, async (device) => {
        const done = await device.provision({ ...HOME, ipv4: { address: '10.0.0.2/24' }, standby: [OLD] });
        expect(done).toMatchObject({ wifi: { addresses: ['10.0.0.2'] }, warnings: [{ code: 'no-dns' }] });
        expect((await device.savedNetworks()).map(({ ssid }) => ssid).sort()).toEqual([HOME.ssid, OLD.ssid]);
      }));
  });

  it.each(RELEASES)("today's client says that the agent of %s has no tunnel, and keeps its session", (agent) =>
    meeting({ client: 'today', agent }, async (device, { pairs }) => {
      const { code, hint } = await failureOf(openTunnel(device, { port: 22 }));
      await device.status();
      expect([code, hint, pairs.length]).toEqual(['unknown-method', 'Update nuskit on the device.', 1]);
    }),
  );

  describe("today's client makes up for what the first release's agent lacks", () => {
    const versions = { client: 'today', agent: FIRST_RELEASE };

    it('refuses a user before anything is changed, since the agent would ignore it', () =>
      meeting(versions, async (device) => {
        const error = await failureOf(device.provision({ ...HOME, user: 'ada', sshKeys: [SSH_KEY] }));
        expect([error.code, (await device.status()).wifi.connected]).toEqual(['unsupported-version', false]);
      }));

    it('says that it cannot tell how to log in', () =>
      meeting(versions, async (device) => {
        const done = await device.provision({ ...HOME, sshKeys: [SSH_KEY] });
        expect(done).toMatchObject({ login: null, warnings: [{ code: 'login-unknown' }] });
      }));

    it('sets the country for a scan', () =>
      meeting(versions, async (device) => {
        expect((await device.networks({ country: 'de' })).map(({ ssid }) => ssid)).toContain('Thirteen');
      }));

    it('warns of a risky setup, and of going offline', () =>
      meeting(versions, async (device) => {
        const { warnings } = await device.provision({ ...HOME, ipv4: { address: '10.0.0.2/24' } });
        await device.forget(HOME.ssid, { onWarning: (warning) => warnings.push(warning) });
        expect(warnings.map(({ code }) => code)).toEqual(['no-dns', 'going-offline']);
      }));
  });
});
