import { createServer } from 'node:http';
import { of } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connectOver } from '@nuskit/client/portable';
import { simulatedSystem } from '@nuskit/peripheral/portable';
import { startAgent } from '@nuskit/peripheral';
import { createMemoryLinks, NuskitError } from '@nuskit/protocol';
// The agent loads this on first use, and virtual time would not wait for that.
import '../../packages/peripheral/src/agent/diagnosis/diagnose.ts';
import { scratch } from '../support/commands.ts';
import { CODE, createWorld, failureOf, HOME, OLD } from '../support/world.ts';

const ORDER = [
  'radio',
  'networks',
  'join',
  'signal',
  'address',
  'gateway',
  'dns',
  'portal',
  'clock',
  'checks',
  'change',
];
const having = ({ checks }, wanted) =>
  checks.filter(({ status }) => status === wanted).map(({ check, code }) => [check, code].join(' ').trim());
const diagnose = (world) => world.session((device) => device.diagnose());
const check = (label, result = { words: 'answers' }) => ({ label, run: async () => result });

async function onHome(parts) {
  const world = await createWorld(parts);
  await world.session((device) => device.provision(HOME));
  return world;
}

describe('a device on Wi-Fi', () => {
  it('has no problem while it is at work', async () => {
    const found = await diagnose(await onHome({ checks: [check('tcp://broker:1')] }));
    expect(found).toMatchObject({ ok: true, ssid: HOME.ssid });
    expect(having(found, 'ok')).toEqual(ORDER);
  });

  it.each([
    ['the router is off', [OLD], 'networks network-not-found'],
    ['its password has changed', [{ ...HOME, password: 'another horse' }], 'join wrong-password'],
    ['no DHCP', [{ ...HOME, dhcp: false }], 'address no-address'],
    ['a dead gateway', [{ ...HOME, outage: 'gateway' }], 'gateway gateway-unreachable'],
    ['dead DNS', [{ ...HOME, outage: 'dns' }], 'dns dns-failed'],
    ['a sign-in page', [{ ...HOME, portal: true }], 'portal sign-in-required'],
  ])('names the cause, skips what depends on it, and changes nothing: %s', async (_, networks, cause) => {
    const world = await onHome({ checks: [check('tcp://broker:1', { fault: 'silent', words: 'is silent' })] });
    world.network.setNetworks(networks);
    const saved = await world.network.saved();
    const found = await diagnose(world);
    expect([found.ok, having(found, 'problem')]).toEqual([false, [cause]]);
    const at = ORDER.indexOf(cause.split(' ')[0]);
    expect(having(found, 'ok')).toEqual([...ORDER.slice(0, at), 'clock', 'change']);
    expect(having(found, 'skipped')).toEqual(ORDER.slice(at + 1).filter((name) => !/clock|change/.test(name)));
    expect(found.checks[at].hint).toMatch(/`nuskit provision test-device/);
    expect(JSON.stringify(found)).not.toContain('horse');
    expect(await world.network.saved()).toEqual(saved);
    world.network.setNetworks([HOME]);
    expect(having(await diagnose(world), 'problem')).toEqual(['checks check-failed']);
  });

  it('keeps a static address when DHCP stops, and misses its gateway when that moves', async () => {
    const world = await createWorld();
    const ipv4 = { address: '192.0.2.77/24', gateway: '192.0.2.1', dns: ['192.0.2.1'] };
    await world.session((device) => device.provision({ ...HOME, ipv4 }));
    world.network.setNetworks([{ ...HOME, dhcp: false, gateway: '192.0.2.254' }]);
    expect(having(await diagnose(world), 'problem')).toEqual(['gateway gateway-unreachable']);
  });

  it('only warns of a weak signal', async () => {
    const found = await diagnose(await onHome({ networks: [{ ...HOME, signal: -83 }] }));
    expect([found.ok, having(found, 'warning')]).toEqual([true, ['signal weak-signal']]);
  });

  it('has a wrong clock as its problem, or as a warning behind an earlier one', async () => {
    const system = { ...simulatedSystem(), time: { get: () => Date.now() - 3 * 86_400_000 } };
    const world = await onHome({ system, checks: [check('https://api')] });
    const found = await diagnose(world);
    expect(having(found, 'skipped')).toEqual(['checks']);
    expect(found.checks[8]).toMatchObject({ status: 'problem', message: expect.stringContaining('3 days behind') });
    world.network.setNetworks([]);
    expect(having(await diagnose(world), 'warning')).toEqual(['clock wrong-clock']);
  });
});

describe('a change that failed', () => {
  it('explains a device that has no network, in status too, until a change succeeds', async () => {
    await (
      await createWorld()
    ).session(async (device) => {
      expect(having(await device.diagnose(), 'problem')).toEqual(['networks no-network']);
      expect((await device.status()).wifiFailure).toBeNull();
      await failureOf(device.provision({ ...HOME, password: 'incorrect horse' }));
      expect((await device.status()).wifiFailure.message).toMatch(/refused the password/);
      expect(having(await device.diagnose(), 'problem')).toEqual(['networks wrong-password']);
      await device.provision(HOME);
      expect((await device.status()).wifiFailure).toBeNull();
    });
  });

  it('is a warning on a device that is back at work, without what was typed', async () => {
    await (
      await onHome()
    ).session(async (device) => {
      await failureOf(device.provision({ ssid: 'a password by mistake', password: 'correct horse' }));
      const found = await device.diagnose();
      expect([found.ok, having(found, 'warning')]).toEqual([true, ['change network-not-found']]);
      expect(JSON.stringify([found, await device.status()])).not.toContain('mistake');
    });
  });
});

describe('Ethernet', () => {
  const eth0 = { name: 'eth0', kind: 'ethernet', isUp: true, addresses: ['10.0.0.2'], gateway: '10.0.0.1' };
  const unleased = { ...eth0, addresses: [], gateway: undefined };
  const pathOver = (port, servers = ['10.0.0.1']) => ({
    path: async () => ({
      interfaces: async () => [port],
      gatewayAnswers: async () => true,
      askDns: async () => ({ servers, reply: servers.length > 0 ? 'answered' : 'silent' }),
    }),
  });
  const missing = () => Promise.reject(new NuskitError('backend-missing', 'No daemon.', 'Start one.'));
  const noWifi = { name: 'none', online: of(false), status: missing, saved: missing, radio: missing };

  it.each([
    ['works', eth0, []],
    ['has no lease', unleased, ['address no-address']],
    ['has no cable', { ...unleased, isUp: false }, ['ethernet no-cable']],
    ['has no gateway', { ...eth0, gateway: undefined }, ['gateway gateway-unreachable']],
  ])('is the whole chain on a device with no Wi-Fi, where it %s', async (_, port, problems) => {
    const found = await diagnose(await createWorld({ network: noWifi, ...pathOver(port) }));
    expect([having(found, 'problem'), having(found, 'warning')]).toEqual([problems, []]);
  });

  it('turns a fault of Wi-Fi into a warning', async () => {
    const world = await onHome(pathOver(eth0));
    world.network.setNetworks([]);
    const found = await diagnose(world);
    expect([found.ok, having(found, 'warning')]).toEqual([true, ['networks network-not-found']]);
  });

  it('needs no gateway and no DNS on a closed network whose checks pass', async () => {
    const parts = { ...pathOver({ ...eth0, gateway: undefined }, []), checks: [check('tcp://10.0.0.9:1')] };
    const found = await diagnose(await createWorld(parts));
    expect([found.ok, having(found, 'warning')]).toEqual([true, ['gateway gateway-unreachable', 'dns dns-failed']]);
  });
});

describe("a backend of the owner's own", () => {
  /** Has only what the first release asked of a backend. */
  async function plainBackend(changes) {
    const { network: wifi } = await onHome();
    const network = { name: 'own', online: wifi.online };
    for (const name of ['status', 'saved', 'radio', 'scan']) network[name] = () => wifi[name]();
    return { wifi, world: await createWorld({ network: { ...network, ...changes } }) };
  }

  it('is diagnosed as far as it tells', async () => {
    const { wifi, world } = await plainBackend();
    expect(having(await diagnose(world), 'skipped')).toEqual(['gateway', 'dns', 'checks']);
    wifi.setNetworks([{ ...HOME, password: 'another horse' }]);
    expect(having(await diagnose(world), 'problem')).toEqual(['join not-joined']);
  });

  it('cannot make a diagnosis hang', async () => {
    const { world } = await plainBackend({ status: () => new Promise(() => {}) });
    expect(having(await diagnose(world), 'problem')).toEqual(['radio backend-failed']);
    expect(world.clock.now()).toBeLessThan(120_000);
  });

  it('has its blocked radio named, and left off', async () => {
    const details = { blockedBy: 'software' };
    const scan = () => Promise.reject(new NuskitError('radio-blocked', 'Off.', 'On.', { details }));
    const { wifi, world } = await plainBackend({ scan });
    world.system.switchWifiOn = () => expect.unreachable();
    wifi.setNetworks([]);
    expect(having(await diagnose(world), 'problem')).toEqual(['radio radio-blocked']);
  });
});

it("tries a simulated device's checks for real, and shows no secret of their addresses", async () => {
  let status = 200;
  const server = createServer((_, reply) => reply.writeHead(status).end()).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await new Promise((resolve) => server.once('listening', resolve));
  const host = `127.0.0.1:${server.address().port}`;
  const { client, device: link } = createMemoryLinks();
  const checks = [`http://secret:secret@${host}/secret?secret#secret`];
  const agent = await startAgent({ code: CODE, simulate: [HOME], stateDir: scratch(), links: [link], checks });
  onTestFinished(() => agent.close());
  const device = await connectOver(async () => client, { code: CODE });
  await device.provision(HOME);
  expect((await device.diagnose()).ok).toBe(true);
  status = 503;
  const found = await device.diagnose();
  await device.close();
  expect(found.checks[9]).toMatchObject({ status: 'problem', message: `http://${host} answers with status 503.` });
  expect(JSON.stringify(found)).not.toContain('secret');
});
