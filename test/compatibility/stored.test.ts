// What version 1 of each stored format looks like, as nuskit and its users wrote it. Never change these files.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@nuskit/client';
import { startAgent } from '@nuskit/peripheral';
import { fromHex } from '@nuskit/protocol';
import { expect, it, onTestFinished } from 'vitest';
import { readProfile } from '../../packages/client/src/input/profile.ts';
import { readConfiguration } from '../../packages/peripheral/src/runtime/configuration.ts';
import { parseLabelFile } from '../../packages/command/src/files/label-file.ts';
import { readSimulationFile } from '../../packages/peripheral/src/runtime/simulation-file.ts';
import { nuskit, scratch } from '../support/commands.ts';
import { HOME, SSH_KEY } from '../support/world.ts';

const STORED = join(import.meta.dirname, 'fixtures/stored-1');
const PROFILE_REQUEST = 'fa3f0cd564e341d57586d567cfcbbe6d';

function copy() {
  const folder = scratch();
  cpSync(STORED, folder, { recursive: true });
  return folder;
}

const storedProfile = () => readProfile(join(STORED, 'profile.yaml'), { env: { SITE_PASSWORD: HOME.password } });

it('a state folder gives its identity, its outcomes and the way back from a change that was cut off', async () => {
  const simulate = await readSimulationFile(join(STORED, 'networks.json'));
  const agent = await startAgent({ stateDir: join(copy(), 'state'), simulate, listen: ['udp://127.0.0.1:0'] });
  onTestFinished(() => agent.close());
  const device = await connect(agent.addresses[0], { code: '7ZE8-KDCS' });
  onTestFinished(() => device.close());

  expect([device.id, device.name]).toEqual(['536aaf71f3ff7b23', 'pole 7']);
  expect(await device.status()).toMatchObject({
    hostname: 'pole-7',
    timezone: 'Europe/Berlin',
    wifi: { ssid: HOME.ssid },
  });
  expect((await device.savedNetworks()).map(({ priority }) => priority).sort()).toEqual([0, 0, 5]);
  expect(await device.outcome('07ad85bbc3449950c5645f89cbbbcb13')).toMatchObject({ hostname: 'pole-6' });
  await expect(device.outcome('b33616a8e33d81c78384da6d444adc91')).rejects.toMatchObject({ code: 'wrong-password' });
  // The same request must still have the same fingerprint, or it would be a conflict.
  const again = await device.provision(await storedProfile(), { requestId: PROFILE_REQUEST });
  expect(again).toMatchObject({ hostname: 'pole-7' });
});

it('a fleet journal still knows which rows of its file are done', async () => {
  const { json } = await nuskit(['fleet', join(copy(), 'fleet.csv'), '--dry-run', '--json']);
  expect(json.devices).toMatchObject([
    { hostname: 'pole-6', status: 'done' },
    { hostname: 'pole-8', status: 'planned' },
  ]);
});

it("a label's boot file gives its name and code", () => {
  const bytes = readFileSync(join(STORED, 'boot/nuskit.txt'));
  expect(parseLabelFile(bytes, 'nuskit.txt')).toEqual({ name: 'pole 7', code: '7ZE8KDCS' });
});

it('a profile gives all of its settings', async () => {
  const enterprise = { method: 'ttls', identity: 'sensor-12', anonymousIdentity: 'anonymous', phase2: 'pap' };
  expect(await storedProfile()).toEqual({
    ...HOME,
    security: 'wpa2',
    priority: 5,
    standby: [
      {
        ssid: fromHex('436166e9'),
        hidden: true,
        ipv4: { address: '10.0.0.2/24', gateway: '10.0.0.1', dns: ['10.0.0.1'] },
      },
      { ssid: 'Campus', password: '00123456', enterprise: { ...enterprise, domain: 'example.edu' } },
    ],
    country: 'DE',
    hostname: 'pole-7',
    timezone: 'Europe/Berlin',
    setClock: true,
    sshKeys: [SSH_KEY],
  });
});

it('a configuration gives all of its settings', async () => {
  expect(await readConfiguration(join(STORED, 'agent.yaml'))).toMatchObject({
    name: 'pole-7',
    code: '7K3M9XQD',
    open: false,
    stateDir: '/var/lib/nuskit',
    bootFolder: '/boot/firmware',
    writeCode: false,
    available: 'offline',
    windowMs: 30_000,
    graceMs: 20_000,
    lingerMs: 10_000,
    onStateChange: ['/usr/local/bin/led'],
    adapter: 'hci1',
    wait: true,
    unblock: false,
    listen: ['udp://127.0.0.1:7000?mtu=23'],
    spp: false,
    console: true,
    consoleCode: 'H4TR82WB',
    improv: 'window',
    wifiInterface: 'wlan1',
    allow: { hostname: true, timezone: true, time: false, country: true, sshKeys: false, files: true, forget: false },
    sshUser: 'pi',
    files: { folders: ['/srv/app'], maxBytes: 1000 },
    identify: ['/usr/local/bin/blink', '--times', '3'],
    methods: { claim: { timeoutMs: 60_000 } },
  });
});
