// The user, the login and the country, on the simulated device.
import { memoryStore, simulatedSystem } from '@nuskit/peripheral/portable';
import { NuskitError } from '@nuskit/protocol';
import { describe, expect, it, vi } from 'vitest';
import { createWorld, failureOf, HOME, SSH_KEY } from '../support/world.ts';

const SETUP = { ...HOME, hostname: 'pole-7', user: 'ada', sshKeys: [SSH_KEY] };

async function worldWithDisk(parts) {
  const disk = memoryStore();
  return { ...(await createWorld({ system: simulatedSystem(disk), ...parts })), disk };
}

describe('a user and a key', () => {
  it('give the command that logs in, and the same answer when the outcome is collected', async () => {
    const world = await worldWithDisk();
    await world.session(async (device) => {
      const { login, requestId, warnings } = await device.provision(SETUP);
      expect(login).toMatchObject({
        command: 'ssh ada@pole-7.local',
        hosts: ['pole-7.local', '192.0.2.10'],
        hostKey: { type: 'ssh-ed25519', fingerprint: expect.stringMatching(/^SHA256:\S{43}$/) },
      });
      expect([(await device.outcome(requestId)).login, warnings]).toEqual([login, []]);
    });
    expect(await world.disk.read()).toMatchObject({ user: 'ada', sshKeys: [SSH_KEY], sshd: true });
  });

  it('make a second account beside the first', async () => {
    const world = await worldWithDisk();
    await world.session((device) =>
      device.provision(SETUP).then(() => device.provision({ user: 'bob', sshKeys: [SSH_KEY] })),
    );
    expect(await world.disk.read()).toMatchObject({ user: 'ada', otherUsers: [{ name: 'bob', sshKeys: [SSH_KEY] }] });
  });

  it('are taken back, with sshd, when the change fails after them', async () => {
    const world = await worldWithDisk();
    let atSave;
    vi.spyOn(world.network, 'save').mockImplementationOnce(async () => {
      atSave = await world.disk.read();
      throw new NuskitError('storage-failed', 'The disk is full.', '');
    });
    await world.session((device) => failureOf(device.provision(SETUP)));
    expect(atSave).toMatchObject({ user: 'ada', sshd: true });
    expect(await world.disk.read()).toMatchObject({ user: undefined, sshKeys: [], sshd: undefined });
  });

  it.each(['user', 'sshKeys'])('are refused whole where the configuration forbids %s', async (permission) => {
    const world = await worldWithDisk({ forbidden: [permission] });
    const error = await world.session((device) => failureOf(device.provision({ ...HOME, user: 'ada' })));
    expect([error.code, await world.disk.read()]).toEqual(['not-permitted', undefined]);
  });

  it('promise no login where sshd may not be started', async () => {
    const world = await worldWithDisk({ forbidden: ['sshd'] });
    expect(await world.session((device) => device.provision(SETUP))).toMatchObject({
      login: { sshd: false, command: null },
      warnings: [{ code: 'sshd-not-running' }],
    });
  });

  it("let nothing of the device's wording into the command", async () => {
    const world = await worldWithDisk();
    world.system.localName = async () => '$(reboot).local';
    expect((await world.session((device) => device.provision(SETUP))).login.command).toBe('ssh ada@192.0.2.10');
  });
});

describe('a radio that is off until it has a country', () => {
  async function freshPi(parts) {
    const world = await createWorld(parts);
    const scan = world.network.scan.bind(world.network);
    const blocked = new NuskitError('radio-blocked', 'Wi-Fi is off.', '', { details: { blockedBy: 'software' } });
    world.network.scan = async (options) =>
      (await world.system.country.get()) ? scan(options) : Promise.reject(blocked);
    return world;
  }

  it('asks for one, and scans once it has it', async () => {
    await (
      await freshPi()
    ).session(async (device) => {
      const error = await failureOf(device.networks());
      expect(error).toMatchObject({ details: { blockedBy: 'country' }, hint: expect.stringContaining('--country') });
      expect(await device.networks({ country: 'gb' })).toHaveLength(2);
      expect((await device.status()).country).toBe('GB');
    });
  });

  it('joins when the country comes with the network, and loses it again with a wrong password', async () => {
    await (
      await freshPi()
    ).session(async (device) => {
      const error = await failureOf(device.provision({ ...HOME, password: 'not the one', country: 'GB' }));
      expect([error.code, (await device.status()).country]).toEqual(['wrong-password', null]);
      expect((await device.provision({ ...HOME, country: 'GB' })).wifi.connected).toBe(true);
    });
  });

  it('does not ask for one that it may not take', async () => {
    await (
      await freshPi({ forbidden: ['country'] })
    ).session(async (device) => {
      expect((await failureOf(device.networks())).details).toEqual({ blockedBy: 'software' });
      expect((await failureOf(device.networks({ country: 'GB' }))).code).toBe('not-permitted');
    });
  });
});
