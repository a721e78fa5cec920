import { describe, expect, it } from 'vitest';
import { acceptPairing, configureDevice, forgetDevice, knownDevices, pair } from '@nuskit/bluez';
import { noDbusDaemon, useFakeBluez } from '../../../test/support/fake-bluez/index.ts';

describe.skipIf(noDbusDaemon)('pairing', () => {
  const world = useFakeBluez();

  async function accepting(callbacks) {
    const adapter = await world.open('hci1');
    await adapter.advertise({ name: 'lock' });
    const agent = await acceptPairing(adapter, callbacks);
    const { path } = world.bluez.adapters[1].device('11:00:00:00:00:01');
    const ask = (member, signature, ...rest) =>
      world.bluez.agents.defaultAgent.remote.call(member, signature, [path, ...rest]).catch((error) => error.errorName);
    return { adapter, agent, ask, address: adapter.address };
  }

  it('pairs on a confirmed passkey, then trusts and forgets', async () => {
    const shown = [];
    const confirmPasskey = ({ address, passkey }) => shown.push([address, passkey]) > 0;
    const { address } = await accepting({ confirmPasskey });
    const central = await world.open('hci0');
    await pair(central, address, { confirmPasskey });
    expect(shown.sort()).toEqual([
      [central.address, '001234'],
      [address, '001234'],
    ]);
    await configureDevice(central, address, { trusted: true });
    expect(knownDevices(central)).toEqual([{ address, name: 'lock', paired: true, trusted: true, blocked: false }]);
    await forgetDevice(central, address);
    await forgetDevice(central, address);
    expect(knownDevices(central)).toEqual([]);
    await expect(configureDevice(central, address, { blocked: true })).rejects.toMatchObject({
      code: 'device-not-found',
    });
  });

  it('says so when a side refuses, and withdraws its question when cancelled', async () => {
    const { address } = await accepting({ confirmPasskey: () => true });
    const central = await world.open('hci0');
    await expect(pair(central, address, { confirmPasskey: () => false })).rejects.toMatchObject({
      code: 'pairing-failed',
      message: `Pairing with ${address} failed: one side refused.`,
    });
    const cancel = new AbortController();
    let question;
    const confirmPasskey = (request) => new Promise(() => ((question = request), cancel.abort()));
    await expect(pair(central, address, { confirmPasskey, signal: cancel.signal })).rejects.toMatchObject({
      code: 'cancelled',
    });
    expect(question.signal.aborted).toBe(true);
    expect(world.bluez.calls).toContain('hci0 CancelPairing');
  });

  const QUESTIONS = [
    ['confirmPasskey', true, [], 'RequestConfirmation', 'ou', 1],
    ['allowPairing', true, [], 'RequestAuthorization', 'o'],
    ['authoriseService', true, [], 'AuthorizeService', 'os', 'uuid'],
    ['requestPasskey', '012 345', [12345], 'RequestPasskey', 'o'],
    ['requestPin', '0000', ['0000'], 'RequestPinCode', 'o'],
    ['displayPasskey', undefined, [], 'DisplayPasskey', 'ouq', 1, 0],
    ['displayPin', undefined, [], 'DisplayPinCode', 'os', '1'],
  ];

  it.each(QUESTIONS)('accepts only through %s, and only a plain answer', async (name, answer, reply, ...question) => {
    const callbacks = {};
    const { ask } = await accepting(callbacks);
    expect(await ask(...question)).toBe('org.bluez.Error.Rejected');
    callbacks[name] = () => Promise.reject(new Error());
    expect(await ask(...question)).toBe('org.bluez.Error.Rejected');
    callbacks[name] = () => 'neither a yes nor a usable code';
    if (answer !== undefined) expect(await ask(...question)).toBe('org.bluez.Error.Rejected');
    callbacks[name] = () => answer;
    expect(await ask(...question)).toEqual(reply);
  });

  it('undoes a bond that the kernel made without asking, and leaves no agent behind', async () => {
    const { agent } = await accepting({});
    const fake = world.bluez.adapters[1];
    expect(world.bluez.agents.defaultAgent.capability).toBe('DisplayYesNo');
    fake.device('11:00:00:00:00:01', { Paired: true, Bonded: true });
    await expect.poll(() => fake.devices.size).toBe(0);
    await agent.close();
    expect(world.bluez.agents.registered.size).toBe(0);
  });
});
