import { memoryStore, simulatedSystem } from '@nuskit/peripheral/portable';
import { NuskitError } from '@nuskit/protocol';
import { describe, expect, it, vi } from 'vitest';
import { createWorld, failureOf, HOME, OLD, SSH_KEY } from '../../support/world.ts';

const WRONG = { ...HOME, password: 'not the one', hostname: 'pole-7' };
const ID = 'ab'.repeat(16);
const refusal = () => new NuskitError('backend-failed', 'It was refused.', 'Look in the journal.');

/** Like hostnamed, it has a name that it would not take. */
async function systemNamedSensor01() {
  const system = simulatedSystem();
  await system.hostname.set('sensor_01');
  const { set } = system.hostname;
  system.hostname.set = (name) => (name.includes('_') ? Promise.reject(refusal()) : set(name));
  return system;
}

describe('an undo that cannot finish', () => {
  it('is named in the error and in the status, and the next request succeeds', async () => {
    const world = await createWorld({ system: await systemNamedSensor01() });
    await world.session(async (device) => {
      const error = await failureOf(device.provision(WRONG));
      const { warnings } = await device.status();
      const done = await device.provision({ ...HOME, hostname: 'pole-8' });
      expect(done).toMatchObject({ hostname: 'pole-8', warnings: [] });
      expect(error).toMatchObject({ code: 'wrong-password', details: { notRestored: ['hostname'] } });
      expect(error.hint).toContain('could not put back: hostname. It was refused.');
      expect(warnings).toMatchObject([{ code: 'not-restored', message: expect.stringContaining('hostname') }]);
      expect((await device.status()).warnings).toEqual([]);
    });
  });

  it('is told of by the next success, if that does not set the same thing', async () => {
    const world = await createWorld({ system: await systemNamedSensor01() });
    const done = await world.session((device) => failureOf(device.provision(WRONG)).then(() => device.provision(HOME)));
    expect(done).toMatchObject({ hostname: 'pole-7', warnings: [{ code: 'not-restored' }] });
  });

  it('does not keep the other parts from being put back', async () => {
    const world = await createWorld({ system: await systemNamedSensor01() });
    const status = await world.session(async (device) => {
      await device.provision(OLD);
      vi.spyOn(world.network, 'save').mockRejectedValueOnce(refusal());
      await failureOf(device.provision({ ...HOME, hostname: 'pole-7', timezone: 'Asia/Tokyo', sshKeys: [SSH_KEY] }));
      const left = await device.status();
      await device.provision({ country: 'DE' });
      return left;
    });
    expect(status).toMatchObject({ timezone: 'UTC', wifi: { ssid: OLD.ssid } });
    expect(await world.system.sshKeys.missing([SSH_KEY])).toEqual([SSH_KEY]);
  });

  it('is not called a return to the old setup after a restart, which does not lock the device either', async () => {
    const parts = { system: await systemNamedSensor01(), ledger: memoryStore() };
    const before = await createWorld(parts);
    await before.session((device) => failureOf(device.provision(WRONG, { requestId: ID })));
    await before.clock.run(before.agent.close());
    const world = await createWorld(parts);
    await world.session(async (device) => {
      expect((await device.provision(HOME)).wifi.ssid).toBe(HOME.ssid);
      expect((await failureOf(device.outcome(ID))).details).toEqual({ notRestored: ['hostname'] });
    });
  });

  it('is finished by the rollback of a later change, once it can be', async () => {
    const world = await createWorld();
    const { set } = world.system.hostname;
    let refusals = 2;
    world.system.hostname.set = (name) =>
      name === 'simulated' && refusals-- > 0 ? Promise.reject(refusal()) : set(name);
    await world.session(async (device) => {
      await failureOf(device.provision(WRONG));
      const error = await failureOf(device.provision({ ...WRONG, hostname: 'pole-8' }));
      expect([error.code, error.details, await world.system.hostname.get()]).toEqual([
        'wrong-password',
        undefined,
        'simulated',
      ]);
    });
  });
});
