import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';
import { scratch } from '../../support/commands.ts';
import { noDbusDaemon, noKoffi, useFakeBluez } from '../../support/fake-bluez/index.ts';
import { CODE, HOME } from '../../support/world.ts';

describe.skipIf(noDbusDaemon)("the agent's radio", () => {
  const world = useFakeBluez();
  const radio = () => world.bluez.adapters[0];
  const settings = () => {
    const { Alias, Discoverable, DiscoverableTimeout } = radio().properties.values;
    return { Alias, Discoverable, DiscoverableTimeout };
  };

  async function launch(options = {}) {
    const logged = [];
    const common = { stateDir: scratch(), name: 'shed', code: CODE, simulate: [HOME], adapter: 'hci0' };
    const agent = await startAgent({ ...common, log: (_, message) => logged.push(message), ...options });
    onTestFinished(() => agent.close());
    return { agent, logged };
  }

  it.each(['fake', "Ada's Pi"])("goes by the agent's name, and by %j afterwards", async (Alias) => {
    radio().properties.set({ Alias });
    const stateDir = scratch();
    const { agent } = await launch({ stateDir });
    expect(settings().Alias).toBe('shed');
    await agent.close();
    expect([settings().Alias, existsSync(join(stateDir, 'adapter.json'))]).toEqual([Alias, false]);
  });

  it('keeps an alias that the owner set meanwhile', async () => {
    const { agent } = await launch();
    radio().properties.set({ Alias: 'mine' });
    await agent.close();
    expect(settings().Alias).toBe('mine');
  });

  it('reads version 1 of adapter.json', async () => {
    const stateDir = scratch();
    cpSync(join(import.meta.dirname, '../../compatibility/fixtures/adapter-1'), stateDir, { recursive: true });
    radio().properties.set({ Alias: 'old name', Discoverable: true });
    await (await launch({ stateDir })).agent.close();
    expect(settings()).toEqual({ Alias: 'mine', Discoverable: false, DiscoverableTimeout: 30 });
  });

  describe.skipIf(noKoffi)('with SPP and the console', () => {
    const modes = { spp: true, console: true };

    it('stays discoverable, in spells that would end by themselves, and still says "LE only"', async () => {
      const before = settings();
      const { agent, logged } = await launch(modes);
      expect(settings()).toEqual({ Alias: 'shed', Discoverable: true, DiscoverableTimeout: 180 });
      radio().properties.set({ Discoverable: false });
      await expect.poll(() => settings().Discoverable).toBe(true);

      const [first] = radio().advertisements;
      await (await connect('shed', { code: CODE, adapter: 'hci1' })).close();
      await expect.poll(() => radio().advertisements.filter((each) => each !== first)).toHaveLength(1);
      expect([first.saysNoClassic, radio().advertisements[0].saysNoClassic]).toEqual([true, true]);
      await agent.close();
      expect([settings(), logged.filter((line) => line.includes('not serving'))]).toEqual([before, []]);
    });

    it('undoes what a run that died left behind', async () => {
      radio().properties.set({ Alias: 'mine', DiscoverableTimeout: 30 });
      const [before, stateDir, afterCrash] = [settings(), scratch(), scratch()];
      const first = await launch({ ...modes, stateDir });
      const left = settings();
      cpSync(join(stateDir, 'adapter.json'), join(afterCrash, 'adapter.json'));
      expect(JSON.parse(readFileSync(join(afterCrash, 'adapter.json'), 'utf8'))).toMatchObject({ version: 1 });
      await first.agent.close();
      radio().properties.set(left);

      const { agent } = await launch({ ...modes, stateDir: afterCrash });
      expect(radio().advertisements[0].saysNoClassic).toBe(true);
      await agent.close();
      expect(settings()).toEqual(before);
    });
  });

  it.each([
    ['ReadValue', 1],
    ['StartNotify', 1],
    ['WriteValue', 1],
    ['WriteValue', 2],
    ['WriteValue', 3],
    ['WriteValue', 4],
  ])('a drop at %s number %i costs one more connection', async (call, nth) => {
    await launch();
    const count = (call) => world.bluez.calls.filter((each) => each === `hci1 ${call}`).length;
    world.bluez.quirks.beforeCall = (latest) => {
      if (latest === `hci1 ${call}` && count(call) === nth) radio().devices.forEach((each) => each.disconnect());
    };
    const device = await connect('shed', { code: CODE, adapter: 'hci1' });
    onTestFinished(() => device.close());
    const job = await device.provision({ ssid: HOME.ssid, password: HOME.password });
    expect(job.wifi).toMatchObject({ connected: true });
    expect([world.bluez.links, count('RemoveDevice')]).toEqual([2, 0]);
  });
});
