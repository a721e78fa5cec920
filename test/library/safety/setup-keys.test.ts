// Every key of a setup is applied, refused or reported.
import { provisionFleet } from '@nuskit/client';
import { toHex, utf8 } from '@nuskit/protocol';
import { lastValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { CODE, createWorld, failureOf, HOME, OLD } from '../../support/world.ts';
import { createBench, programmerWarnings } from '../../support/agent-bench.ts';

const provision = async (setup) => (await createWorld()).session((device) => device.provision(setup));
const { ssid, password } = HOME;
const hostname = 'pole-7';

describe('device.provision', () => {
  it.each([
    ["a profile's shape", { wifi: HOME, hostname }],
    ['the result of parseWifiQr', { network: HOME, hostname }],
    ['keys in another case', { SSID: ssid, Password: password, host_name: hostname }],
    ['ssidHex', { ssidHex: toHex(utf8(ssid)), password, hostname }],
    ['null for what is absent', { ...HOME, hostname, timezone: null, ipv4: null }],
    ['one standby network by itself', { ...HOME, hostname, standby: OLD }],
  ])('applies %s', async (_, setup) => {
    expect(await provision(setup)).toMatchObject({ wifi: { ssid }, hostname, ignored: [] });
  });

  it.each([
    ['hostnme', { ...HOME, hostnme: hostname }],
    ['wifi.pasword', { wifi: { ssid, pasword: password }, hostname }],
    ['ipv4.gatway', { ...HOME, ipv4: { address: '10.0.0.2/24', gatway: '10.0.0.1' } }],
    ['standby.0.priorty', { ...HOME, standby: [{ ...OLD, priorty: 1 }] }],
    [
      'standby.0.enterprise.domian',
      {
        standby: [
          {
            ...OLD,
            enterprise: { method: 'peap', identity: 'me', domian: 'a.example', caCertificate: Uint8Array.of(0x30) },
          },
        ],
      },
    ],
  ])('refuses the misspelt key %s by its name', async (key, setup) => {
    const error = await failureOf(provision(setup));
    expect(error).toMatchObject({
      code: 'invalid-input',
      message: expect.stringContaining(key),
      hint: expect.stringMatching(/^Did you mean/),
    });
  });

  it("applies a program's own record, and reports the keys that it left out", async () => {
    const told = programmerWarnings();
    const result = await provision({ ...HOME, room: 12, ipv4: { address: '10.0.0.2/24', dns: ['10.0.0.1'], vlan: 3 } });
    expect(result).toMatchObject({
      wifi: { ssid },
      ignored: ['room', 'ipv4.vlan'],
      warnings: [{ code: 'unknown-keys' }],
    });
    expect(told).toEqual([expect.stringContaining('"room", "ipv4.vlan"')]);
  });

  it('names a key that it left out when the request fails, but not its value', async () => {
    const { code, message } = await failureOf(provision({ ssid, psk: password }));
    expect([code, message]).toEqual(['password-required', expect.stringContaining('"psk"')]);
    expect(message).not.toContain(password);
  });

  it.each([
    ['nothing', undefined],
    ['text', ssid],
    ['a promise', Promise.resolve(HOME)],
    ['a number as the password', { ssid, password: 12345678 }],
    ['text as the keys', { sshKeys: 'ssh-ed25519' }],
    ['text as the standby networks', { standby: ['Old Net'] }],
  ])('refuses %s as invalid input', async (_, setup) => {
    const error = await failureOf(provision(setup));
    expect([error.code, JSON.stringify(error)]).toEqual(['invalid-input', expect.not.stringContaining('12345678')]);
  });
});

describe('provisionFleet', () => {
  const run = (rows, options) => lastValueFrom(provisionFleet(rows, options));

  it("takes the result of readFleet, and a setup in a profile's shape", async () => {
    const bench = createBench();
    await bench.boot({ code: CODE });
    const rows = [{ device: bench.agent.addresses[0], code: CODE, setup: { wifi: HOME, hostname } }];
    expect((await run({ rows, warnings: [] })).results).toMatchObject([
      { status: 'done', ssid, addresses: ['192.0.2.10'] },
    ]);
  });

  it.each([
    [{ ...HOME }, /^Row 1: The setup must be an object/],
    [{ setup: { ...HOME, hostnme: hostname } }, /^Row 1: .*hostnme/],
    [{ setup: { ...HOME, hostname: 7 } }, /^Row 1: .*hostname/],
    [{ code: 12345678, setup: HOME }, /^Row 1: .*code/],
    [{ device: null, setup: HOME }, /^Row 1: The device must be text/],
  ])('refuses a row with %j before it connects', async (fields, message) => {
    programmerWarnings();
    const bench = createBench();
    await bench.boot({ code: CODE });
    const error = await failureOf(run([{ device: bench.agent.addresses[0], code: CODE, ...fields }]));
    expect(error).toMatchObject({ code: 'invalid-input', message: expect.stringMatching(message) });
    expect(bench.logged.join()).not.toContain('session');
  });

  it('refuses a path in the place of the rows', async () => {
    expect((await failureOf(run('fleet.csv'))).message).toMatch(/rows must be an array/);
  });

  it('reports an option that it does not know', async () => {
    const told = programmerWarnings();
    await run([], { concurency: 1 });
    expect(told).toEqual([expect.stringMatching(/"concurency".*concurrency/)]);
  });
});
