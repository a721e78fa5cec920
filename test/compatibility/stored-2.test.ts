// The files and fields that the second release added to version 1 of the stored formats. Never change these files.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { parseLabelFile } from '@nuskit/command';
import { startAgent } from '@nuskit/peripheral';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { completeProfile, readProfile } from '../../packages/client/src/input/profile.ts';
import { parseSettings } from '../../packages/client/src/web/settings.ts';
import { AdapterLoan } from '../../packages/peripheral/src/access/bluetooth/adapter-loan.ts';
import { profileRecord } from '../../packages/peripheral/src/backends/wifi/file-daemons/profile-files.ts';
import { StaticAddresses } from '../../packages/peripheral/src/backends/wifi/linux/static-addresses.ts';
import { loweredPriorities } from '../../packages/peripheral/src/backends/wifi/wpa-supplicant/ranking.ts';
import { openIdentity } from '../../packages/peripheral/src/identity/identity.ts';
import { checkOptions, readConfiguration } from '../../packages/peripheral/src/runtime/configuration.ts';
import { nuskit, scratch } from '../support/commands.ts';
import { noDbusDaemon, useFakeBluez } from '../support/fake-bluez/index.ts';
import { failureOf, HOME, SSH_KEY } from '../support/world.ts';

const STORED = join(import.meta.dirname, 'fixtures/stored-2');

function copy() {
  const folder = scratch();
  cpSync(STORED, folder, { recursive: true });
  return { folder, stateDir: join(folder, 'state'), log: vi.fn() };
}

it('a state folder gives its logins, its errors, and the way back from a user that was half made', async () => {
  const { stateDir } = copy();
  const agent = await startAgent({ stateDir, simulate: [HOME], listen: ['udp://127.0.0.1:0'] });
  onTestFinished(() => agent.close());
  const device = await connect(agent.addresses[0], { code: 'KYV5-2SW4' });
  onTestFinished(() => device.close());

  const setup = { ...HOME, hostname: 'pole-7', user: 'ada', sshKeys: [SSH_KEY], ipv4: { address: '10.0.0.2/24' } };
  // The same request must still have the same fingerprint, or it would be a conflict.
  expect(await device.provision(setup, { requestId: '01'.repeat(16) })).toMatchObject({
    login: { command: 'ssh ada@pole-7.local', hostKey: { type: 'ssh-ed25519' } },
    warnings: [{ code: 'no-dns' }],
  });
  expect((await failureOf(device.outcome('02'.repeat(16)))).code).toBe('network-not-found');
  expect((await failureOf(device.outcome('03'.repeat(16)))).code).toBe('interrupted');
  const system = JSON.parse(readFileSync(join(stateDir, 'simulated-system.json'), 'utf8'));
  expect(system).toMatchObject({ hostname: 'pole-7', user: 'ada', sshKeys: [SSH_KEY], otherUsers: [], sshd: true });
});

it("an identity gives the apps' code, and knows a nuskit.txt that is spent", async () => {
  const { folder, stateDir, log } = copy();
  const { facts } = await openIdentity(stateDir, checkOptions({ bootFolder: join(folder, 'boot') }), log);
  expect(facts).toMatchObject({ id: 'eca118f0b5c60785', code: 'KYV52SW4', espressifCode: '08YXXN9Z' });
});

it("the Wi-Fi backends' records open whole", async () => {
  const around = copy();
  const ssidHex = Buffer.from(HOME.ssid).toString('hex');
  expect((await profileRecord(around).read()).profiles).toMatchObject([
    { ssidHex, priority: 5, state: 'trial' },
    { ssidHex, priority: 5, state: 'saved', backup: { content: btoa('[Security]\nPassphrase=correct horse\n') } },
  ]);
  expect(await loweredPriorities(around).read()).toEqual({ lowered: [{ ssidHex, given: 0, written: -1 }] });
  // It reads its record, and finds nothing to remove. One that it could not read would be logged and moved aside.
  await new StaticAddresses(around).remove('no profile has this id');
  expect([around.log.mock.calls, existsSync(join(around.stateDir, 'wifi-addresses.json'))]).toEqual([[], true]);
});

describe.skipIf(noDbusDaemon)('on the fake BlueZ', () => {
  const radio = useFakeBluez();

  it("the adapter's record gives it back its own name", async () => {
    const { stateDir, log } = copy();
    const adapter = await radio.open();
    await adapter.configure({ alias: 'pole-7' });
    await new AdapterLoan(stateDir, log).giveBack();
    await expect.poll(() => adapter.info().alias).toBe('Kitchen');
  });
});

it('a fleet journal with a login still knows that its row is done', async () => {
  const { json } = await nuskit(['fleet', join(copy().folder, 'fleet.csv'), '--dry-run', '--json']);
  expect(json.devices).toMatchObject([{ hostname: 'pole-6', status: 'done' }]);
});

it('a label, a profile and a configuration give their newer settings', async () => {
  expect(parseLabelFile(readFileSync(join(STORED, 'nuskit.txt')), 'nuskit.txt')).toEqual({
    name: 'pole-9',
    code: 'YBKTZC7B',
    espressifCode: 'ZYZQCHXH',
  });
  expect(completeProfile(await readProfile(join(STORED, 'profile.yaml')))).toEqual({ user: 'ada', sshKeys: [SSH_KEY] });
  expect(await readConfiguration(join(STORED, 'agent.yaml'))).toMatchObject({
    espressif: true,
    espressifCode: '08YXXN9Z',
    page: 'https://example.com/setup/',
    allow: { sshd: false, user: false },
  });
});

it("a maker's page.json gives all of its settings", () => {
  const text = readFileSync(join(STORED, '../page-1/page.json'), 'utf8');
  expect(parseSettings(text)).toMatchObject(JSON.parse(text));
});
