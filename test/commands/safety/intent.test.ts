// The right server, device and time, and a word before the device goes offline.
import { serveNusLinks } from '@nuskit/bluez';
import { connect } from '@nuskit/client';
import { chooseDevice, connectChosen } from '@nuskit/client/portable';
import { createSimulatedDevice } from '@nuskit/peripheral/portable';
import { NUS, utf8 } from '@nuskit/protocol';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createSite } from '../../support/fleet/site.ts';
import { nuskit } from '../../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../../support/fake-bluez/index.ts';
import { inTerminal, noTmux } from '../../support/terminal.ts';
import { VirtualClock } from '../../support/virtual-clock.ts';
import { createAir } from '../../support/web/air.ts';
import { installFakeBluetooth } from '../../support/web/fake-bluetooth.js';
import { CODE, createWorld, failureOf, HOME, OLD } from '../../support/world.ts';
import { createBench } from '../../support/agent-bench.ts';

describe('802.1X', () => {
  const CAMPUS = { ssid: 'Campus', password: 'correct horse' };
  const caCertificate = utf8('-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n');
  async function join(server) {
    const world = await createWorld({ networks: [{ ...CAMPUS, security: 'enterprise' }] });
    const enterprise = { method: 'peap', identity: 'me', ...server };
    return world.session((device) => device.provision({ ...CAMPUS, enterprise }));
  }

  it.each([
    ['com', false],
    ['com', true],
    ['EDU', true],
    ['de', true],
    ['ac.uk', false],
    ['co.uk', true],
    ['radius', false],
  ])('refuses the domain %s (with a CA: %s), under which anyone can get a name', async (domain, hasCa) => {
    const error = await failureOf(join({ domain, ...(hasCa && { caCertificate }) }));
    expect(error).toMatchObject({ code: 'invalid-input', hint: expect.stringContaining('radius.example.com') });
  });

  it.each([
    ['a CA with no domain', { caCertificate }, 'server-not-named'],
    ['a CA with a one-word domain', { caCertificate, domain: 'radius' }, 'server-not-named'],
    ['no check at all', { insecureSkipServerVerification: true }, 'server-not-verified'],
  ])('warns of %s, and names the domain as the remedy', async (_, server, code) => {
    expect((await join(server)).warnings).toMatchObject([{ code, hint: expect.stringContaining('`domain`') }]);
  });

  it.each(['example.edu', 'radius.example.ac.uk'])('takes %s without a word', async (domain) => {
    expect((await join({ domain, caCertificate })).warnings).toEqual([]);
  });
});

describe('a device that proves another name than the one asked for', () => {
  it("does not get a fleet row's settings", async () => {
    const clock = new VirtualClock();
    const site = await createSite({ clock, count: 2 });
    // The first device advertises the name of the second, which is off. Both rows have its code.
    const [misnamed, absent] = site.devices;
    Object.assign(misnamed, { name: absent.name });
    absent.isOn = false;
    site.rows = [{ ...site.rows[1], code: misnamed.code }];
    const { results } = await clock.run(() => site.provision());
    expect([results[0].error?.code, misnamed.changes]).toEqual(['wrong-device', []]);
  });

  it('is refused in a browser, where it was chosen by name', async () => {
    const agent = await createSimulatedDevice({ name: 'pole-8', code: CODE, networks: [HOME] });
    onTestFinished(() => agent.close().then(() => void vi.unstubAllGlobals()));
    const scope = { navigator: {} };
    const emit = (...event) => scope.radioEvent(...event);
    scope.radioCall = createAir({ name: 'pole-7', accept: (link) => agent.gate.accept(link), emit }).call;
    installFakeBluetooth(scope);
    vi.stubGlobal('navigator', scope.navigator);
    const error = await failureOf(connectChosen(await chooseDevice({ name: 'pole-7' }), { code: CODE }));
    expect(error.code).toBe('wrong-device');
  });

  describe.skipIf(noDbusDaemon)('over Bluetooth', () => {
    const radio = useFakeBluez({ adapters: 2 });

    it('is sent nothing, and can still be reached by its address', async () => {
      const agent = await createSimulatedDevice({ name: 'pole-8', code: CODE, networks: [HOME] });
      onTestFinished(() => agent.close());
      const adapter = await radio.open('hci1');
      (await serveNusLinks(adapter)).links.subscribe((link) => agent.gate.accept(link));
      await adapter.advertise({ name: 'pole-7', services: [NUS.service] });
      const nameAt = async (target) => {
        const device = await connect(target, { code: CODE, adapter: 'hci0' });
        return device.close().then(() => device.name);
      };
      const details = { expectedName: 'pole-7', name: 'pole-8' };
      expect(await failureOf(nameAt('pole-7'))).toMatchObject({ code: 'wrong-device', details });
      expect(await nameAt(adapter.address)).toBe('pole-8');
    });
  });
});

describe('setClock', () => {
  /** Gives how far the time that the device was given lay behind the client's. */
  async function lagWhen(delay) {
    const world = await createWorld();
    const now = vi.spyOn(Date, 'now').mockImplementation(() => Date.UTC(2030, 0) + world.clock.now());
    onTestFinished(() => now.mockRestore());
    let lag;
    world.system.time.set = async (time) => void (lag = Date.now() - time);
    const pause = (ms) => new Promise((resolve) => world.clock.after(ms, resolve));
    const dial = () => pause(world.pairs.length > 0 ? 40_000 : 0).then(() => world.dial());
    const provision = async (device) => (await delay(world, device), device.provision({ setClock: true }));
    await world.session(provision, { dial });
    return lag;
  }

  it('is fresh after the request has waited for a link', async () => {
    expect(await lagWhen((world) => world.pairs[0].cut())).toBeLessThan(1000);
  });

  it('is fresh when the request is sent again', async () => {
    expect(await lagWhen((world) => world.pairs[0].change({ loss: 1 }))).toBeLessThan(1000);
  });

  it('is fresh after the request has waited on the device', async () => {
    const keepBusy = (world, device) =>
      new Promise((onBusy) => {
        world.network.forget = () => (onBusy(), new Promise((resolve) => world.clock.after(20_000, () => resolve(0))));
        void device.forget(OLD.ssid);
      });
    expect(await lagWhen(keepBusy)).toBeLessThan(1000);
  });
});

describe('forget', () => {
  async function deviceOnHome() {
    const bench = createBench();
    await bench.boot({ code: CODE });
    const device = await bench.connect(CODE);
    for (const network of [OLD, HOME]) await device.provision(network);
    await device.close();
    return bench.agent.addresses[0];
  }

  it('warns, also in the JSON, only for the network that the device is on', async () => {
    const url = await deviceOnHome();
    expect((await nuskit(['forget', url, OLD.ssid, '--json'])).json).toMatchObject({ removed: 1, warnings: [] });
    const { json, stderr } = await nuskit(['forget', url, HOME.ssid, '--json']);
    expect([json.warnings, stderr]).toMatchObject([[{ code: 'going-offline' }], expect.stringContaining('offline')]);
  });

  it('warns although the link was lost before the answer', async () => {
    const world = await createWorld();
    const forget = world.network.forget.bind(world.network);
    world.network.forget = (ssid) => forget(ssid).finally(() => world.pairs[0].cut());
    const onWarning = vi.fn();
    await world.session((device) => device.provision(HOME).then(() => device.forget(HOME.ssid, { onWarning })));
    expect(onWarning.mock.calls).toMatchObject([[{ code: 'going-offline' }]]);
  });

  it.skipIf(noTmux)('asks first in a terminal, and keeps the network by default', async () => {
    const url = await deviceOnHome();
    const terminal = inTerminal(['forget', url, HOME.ssid], { NUSKIT_CODE: CODE });
    await terminal.shows(/may go offline|exit \d/);
    terminal.press('Enter');
    await terminal.shows(/exit \d/);
    expect(terminal.screen()).toContain('The network was kept');
    expect((await nuskit(['status', url, '--json'])).json.wifi.ssid).toBe(HOME.ssid);
  });
});
