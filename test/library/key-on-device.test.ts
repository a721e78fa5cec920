// `privateKey: { onDevice }`, from a profile to the bytes that a network backend gets.
import { execFileSync } from 'node:child_process';
import { createPrivateKey } from 'node:crypto';
import { linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFleet, readProfile } from '@nuskit/client';
import { defineMethod } from '@nuskit/peripheral/portable';
import { utf8 } from '@nuskit/protocol';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Device } from '../../packages/peripheral/src/agent/device.ts';
import { FolderInbox } from '../../packages/peripheral/src/backends/files/folder-inbox.ts';
import { ROOT, scratch } from '../support/commands.ts';
import { createBench } from '../support/agent-bench.ts';
import { CODE, createWorld, failureOf, HOME, seededBytes } from '../support/world.ts';

const fixture = (name) => readFileSync(join(ROOT, 'packages/client/test/fixtures/credentials', name), 'utf8');
const [CERTIFICATE, KEY] = ['device.pem', 'device.key'].map(fixture);
const PASSWORD = 'grüße';
const TLS = { method: 'tls', identity: 'me', domain: 'radius.example.com', clientCertificate: utf8(CERTIFICATE) };
const campus = (onDevice, more = {}) => ({ ssid: 'Campus', enterprise: { ...TLS, privateKey: { onDevice }, ...more } });
const asDer = (pem, options) => createPrivateKey(pem).export({ format: 'der', ...options });
const locked = () => asDer(KEY, { type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: PASSWORD });

const read = (content, { certificate = CERTIFICATE, password } = {}) =>
  new FolderInbox([scratch({ key: content })]).readKey('key', {
    clientCertificate: utf8(certificate),
    privateKeyPassword: password,
  });

describe("a key in the device's folders", () => {
  it.each([
    ['PEM', KEY],
    ['PKCS#8 in DER', asDer(KEY, { type: 'pkcs8' })],
    ['SEC1 in DER', asDer(KEY, { type: 'sec1' })],
    ['PKCS#1 in DER', asDer(fixture('rsa.key'), { type: 'pkcs1' }), { certificate: fixture('rsa.pem') }],
    ['encrypted DER', locked(), { password: PASSWORD }],
    ['encrypted PEM', fixture('encrypted.key'), { password: PASSWORD }],
    ['encrypted PEM of the older kind', fixture('traditional.key'), { password: PASSWORD }],
  ])('is read as it is stored: %s', async (_, content, options) => {
    expect(Buffer.from(await read(content, options))).toEqual(Buffer.from(content));
  });

  it('is taken out of a file that holds more', async () => {
    expect(await read(`\ufeffOurs:\n${CERTIFICATE}${KEY}`)).toEqual(utf8(KEY));
  });

  it.each([
    ['', {}, /holds no private key/],
    ['token=hunter2', { password: PASSWORD }, /holds no private key/],
    [CERTIFICATE, {}, /holds no private key/],
    [KEY.replace(/\n.{8}/, '\n'), {}, /holds no private key/],
    [KEY.padEnd(48 * 1024 + 1), {}, /over the limit of 48 KiB/],
    [fixture('rsa.key'), {}, /is not the key of the client certificate/],
    [fixture('encrypted.key'), {}, /is an encrypted key/],
    [fixture('traditional.key'), {}, /is an encrypted key/],
    [fixture('encrypted.key'), { password: 'hunter2' }, /does not open with this password/],
    [locked(), { password: 'hunter2' }, /does not open with this password/],
    [fixture('slow.key'), { password: PASSWORD }, /over 2,000,000 rounds/],
  ])('is refused, with none of its content: case %#', async (content, options, reason) => {
    const error = await failureOf(read(content, options));
    expect(error).toMatchObject({ code: 'file-refused', message: expect.stringMatching(reason) });
    expect(`${error.message} ${error.hint} ${error.cause}`).not.toMatch(/hunter2|-----|[\w+]{40}/);
  });

  it('is refused or read whole, whichever byte of it is damaged', async () => {
    const [folder, random] = [scratch(), seededBytes(23)];
    for (let at = 0; at < 100; at++) {
      const damaged = at % 2 ? locked() : asDer(KEY, { type: 'pkcs8' });
      damaged[at] ^= random(1)[0];
      writeFileSync(join(folder, 'key'), damaged);
      await new FolderInbox([folder]).readKey('key', { ...TLS, privateKeyPassword: PASSWORD }).then(
        (key) => expect(Buffer.from(key)).toEqual(damaged),
        (error) => expect(error.code).toBe('file-refused'),
      );
    }
  });

  it('is found as a push finds names, and never through a link', async () => {
    const [first, second, outside] = [scratch(), scratch({ key: KEY }), scratch({ key: KEY, other: KEY })];
    symlinkSync(join(outside, 'key'), join(first, 'soft'));
    symlinkSync(outside, join(first, 'through'));
    linkSync(join(outside, 'other'), join(first, 'hard'));
    mkdirSync(join(first, 'folder'));
    execFileSync('mkfifo', [join(first, 'pipe')]);
    writeFileSync(join(first, 'top'), KEY);
    const inbox = new FolderInbox([first, second]);
    expect(await inbox.readKey(join(second, 'key'), TLS)).toEqual(utf8(KEY));
    for (const [reason, names] of [
      [/is a link/, ['soft', 'through/key', 'hard', 'folder', 'pipe']],
      [/has no file/, ['key', 'absent/top']],
      [/outside the folders/, [join(outside, 'key'), '../key']],
    ]) {
      for (const name of names) await expect(inbox.readKey(name, TLS), name).rejects.toThrow(reason);
    }
  });
});

describe('a setup that names a key on the device', () => {
  async function deviceWith(options = {}) {
    const [bench, folder] = [createBench(), scratch({ 'wifi.key': KEY })];
    const simulate = [HOME, { ssid: 'Campus', security: 'enterprise' }];
    await bench.boot({ code: CODE, simulate, files: { folders: [folder] }, ...options });
    return { bench, device: await bench.connect(CODE) };
  }

  it('gives the backend the bytes, for the join and for a standby network', async () => {
    const readKey = (name) => Promise.resolve(utf8(`key of ${name}`));
    const world = await createWorld({ files: Object.assign(new FolderInbox([]), { readKey }) });
    const [join, save] = [vi.spyOn(world.network, 'join'), vi.spyOn(world.network, 'save')];
    vi.spyOn(world.network, 'scan').mockResolvedValueOnce([{ ssid: utf8('Campus'), security: 'enterprise' }]);
    await world.session((device) => failureOf(device.provision(campus('a'))));
    await world.session((device) => device.provision({ ...HOME, standby: [campus('b')] }));
    expect(join.mock.calls[0][1].enterprise.privateKey).toEqual(utf8('key of a'));
    expect(save.mock.calls[0][1][0].enterprise.privateKey).toEqual(utf8('key of b'));
  });

  it('joins, and leaves the key out of the result, the log and the ledger', async () => {
    const { bench, device } = await deviceWith();
    const done = await device.provision(campus('wifi.key'));
    expect(done.wifi.ssid).toBe('Campus');
    expect(JSON.stringify([done, bench.logged]) + bench.stateText()).not.toContain(KEY.split('\n')[1]);
  });

  it('changes nothing if the key is missing, and says when files and steps come too late', async () => {
    const { device } = await deviceWith({ methods: { 'make-key': defineMethod({ handler() {} }) } });
    const before = await device.status();
    for (const [setup, isTooLate] of [
      [{ ...campus('new.key'), files: [{ name: 'app.conf', content: '' }] }, false],
      [{ ...HOME, standby: [campus('new.key')] }, false],
      [{ ...campus('new.key'), files: [{ name: 'new.key', content: KEY }] }, true],
      [{ ...campus('new.key'), steps: [{ method: 'make-key' }] }, true],
    ]) {
      const { code, message, hint } = await failureOf(device.provision({ ...setup, hostname: 'pole-7' }));
      expect([code, message]).toEqual(['file-refused', expect.stringMatching(/has no file ".*new.key"/)]);
      expect(/after its join.*--no-wifi/.test(hint)).toBe(isTooLate);
    }
    expect(await device.status()).toMatchObject({ hostname: before.hostname, wifi: before.wifi });
  });

  it('is not sent to an agent that lacks the feature', async () => {
    const world = await createWorld();
    const { status } = Device.prototype;
    const spies = ['status', 'provision'].map((method) => vi.spyOn(Device.prototype, method));
    onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
    spies[0].mockImplementation(async function () {
      return { ...(await status.call(this)), features: ['user', 'files', 'steps'] };
    });
    const error = await world.session((device) => failureOf(device.provision({ standby: [campus('key')] })));
    expect(error).toMatchObject({ code: 'unsupported-version', hint: expect.stringContaining('on this computer') });
    expect(spies[1]).not.toHaveBeenCalled();
  });

  it('needs the permission files', async () => {
    const { device } = await deviceWith({ allow: { files: false } });
    expect(await failureOf(device.provision(campus('wifi.key')))).toMatchObject({ code: 'not-permitted' });
  });

  it.each([
    [campus(KEY), /not the name of a file/],
    [campus(''), /not the name of a file/],
    [campus('../key'), /not the name of a file/],
    [campus(7), /privateKey is missing or malformed/],
    [campus('key', { clientCertificate: undefined }), /needs a client certificate/],
    [{ ...campus('key', { method: 'peap' }), password: 'secret' }, /only for EAP-TLS/],
  ])('is refused before it is sent: case %#', async (setup, reason) => {
    const error = await (await createWorld()).session((device) => failureOf(device.provision(setup)));
    expect(error).toMatchObject({ code: 'invalid-input', message: expect.stringMatching(reason) });
    expect(error.message).not.toContain('-----');
  });
});

describe('a profile that names a key on the device', () => {
  const NETWORK = 'ssid: Campus, enterprise: { identity: me, domain: example.com, privateKey: { onDevice: wifi.key }';
  const privateKey = { onDevice: 'wifi.key' };

  it("keeps the name and the password, and puts the device's own certificate first", async () => {
    const network = `${NETWORK}, clientCertificate: chain.pem, privateKeyPassword: phrase }`;
    const folder = scratch({
      profile: `wifi: { ${network} }\nstandby: [{ ${network.replace('Campus', 'Annex')} }]`,
      'chain.pem': fixture('issuer.pem') + CERTIFICATE,
    });
    const { enterprise, standby } = await readProfile(join(folder, 'profile'));
    const clientCertificate = utf8(CERTIFICATE + fixture('issuer.pem'));
    const expected = { method: 'tls', privateKey, privateKeyPassword: 'phrase', clientCertificate };
    expect([enterprise, standby[0].enterprise]).toMatchObject([expected, expected]);
  });

  it('refuses a certificate file that brings a key of its own', async () => {
    const folder = scratch({ profile: `{ ${NETWORK}, clientCertificate: both } }`, both: CERTIFICATE + KEY });
    await expect(readProfile(join(folder, 'profile'))).rejects.toThrow(/privateKey names one on the device/);
  });

  it('serves a fleet whose rows each name a certificate', async () => {
    const csv = `device,code,clientCertificate\npole-1,${CODE},one.pem\n`;
    const folder = scratch({ profile: `{ ${NETWORK} } }`, 'fleet.csv': csv, 'one.pem': CERTIFICATE });
    const { rows } = await readFleet(join(folder, 'fleet.csv'), { profile: join(folder, 'profile') });
    expect(rows[0].setup.enterprise).toMatchObject({ privateKey, clientCertificate: utf8(CERTIFICATE) });
  });
});
