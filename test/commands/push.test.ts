import { createHash, randomBytes } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { systemClock } from '@nuskit/protocol';
import { FolderInbox } from '../../packages/peripheral/src/backends/files/folder-inbox.ts';
import { nuskit, scratch, startSimulatedAgent } from '../support/commands.ts';
import { createWorld, failureOf, seededBytes } from '../support/world.ts';

/** In real time, since the disk is real. */
async function connected({ link, maxBytes, ...parts } = {}) {
  const root = scratch();
  const [folder, second, outside] = ['files', 'second', 'outside'].map((name) => join(root, name));
  for (const path of [folder, outside]) mkdirSync(path);
  const world = await createWorld({
    clock: systemClock,
    link,
    files: new FolderInbox([folder, second], maxBytes),
    ...parts,
  });
  const device = await world.connect();
  onTestFinished(() => device.close().then(() => world.agent.close()));
  return { world, device, root, folder, second, outside };
}

const sha256 = (bytes) => new Uint8Array(createHash('sha256').update(bytes).digest());

describe('push', () => {
  it('lands 10 KiB intact from 20-byte packets that are lost, repeated and reordered', async () => {
    const { world, device, folder } = await connected({ link: { mtu: 23, loss: 0.15, duplication: 0.1, jitterMs: 8 } });
    const content = seededBytes(1)(10_240);
    expect((await device.push('app/blob.bin', content)).path).toBe(join(folder, 'app/blob.bin'));
    expect(new Uint8Array(readFileSync(join(folder, 'app/blob.bin')))).toEqual(content);
    expect(readdirSync(join(folder, 'app'))).toEqual(['blob.bin']);
    const { lost, duplicated, reordered } = world.pairs[0].stats;
    expect(Math.min(lost, duplicated, reordered)).toBeGreaterThan(20);
    expect(Math.max(...world.packets.map(({ packet }) => packet.length))).toBe(20);
  });

  it('goes on from where a lost link left it, and keeps the old file until the new one is whole', async () => {
    const { world, device, folder } = await connected();
    writeFileSync(join(folder, 'blob'), 'old', { mode: 0o640 });
    chmodSync(join(folder, 'blob'), 0o640);
    const content = randomBytes(600_000);
    let meanwhile;
    device.progress.subscribe(({ bytes }) => {
      if (!(bytes?.done > 400_000) || meanwhile) return;
      meanwhile = readFileSync(join(folder, 'blob'), 'utf8');
      world.pairs[0].cut();
    });
    await device.push('blob', content);
    expect([meanwhile, readFileSync(join(folder, 'blob')).equals(content)]).toEqual(['old', true]);
    expect(statSync(join(folder, 'blob')).mode & 0o777).toBe(0o640);
    expect(world.pairs[1].stats.sent).toBeLessThan(world.pairs[0].stats.sent);
  });

  it('starts afresh when the part that it resumed from was damaged', async () => {
    const { device, folder } = await connected();
    const content = randomBytes(100_000);
    writeFileSync(
      join(folder, `.nuskit-partial-${Buffer.from(sha256(content)).toString('hex')}`),
      Buffer.alloc(80_000),
    );
    writeFileSync(join(folder, '.nuskit-partial-abandoned'), 'x');
    await device.push('blob', content);
    expect([readdirSync(folder), readFileSync(join(folder, 'blob')).equals(content)]).toEqual([['blob'], true]);
  });

  it('drops a file that does not match its hash', async () => {
    const { device, folder } = await connected();
    const changing = { size: 100, read: async (_, length) => randomBytes(length) };
    expect([(await failureOf(device.push('blob', changing))).code, readdirSync(folder)]).toEqual(['file-corrupt', []]);
  });

  it('writes only inside the configured folders', async () => {
    const { device, root, folder, second, outside } = await connected();
    writeFileSync(join(outside, 'precious'), 'kept');
    symlinkSync(outside, join(folder, 'door'));
    symlinkSync(join(outside, 'precious'), join(folder, 'shortcut'));
    const names = [
      '../x',
      'a/../../x',
      join(outside, 'x'),
      `${folder}/../x`,
      `${folder}-twin/x`,
      'door/x',
      'door/new/x',
      'shortcut',
    ];
    for (const name of [...names, '', '.', 'a/', 'a\0b', 'a\nb', '..\\x', 'x'.repeat(256), '.nuskit-partial-0']) {
      expect((await failureOf(device.push(name, Uint8Array.of(1)))).code, name).toBe('file-refused');
    }
    // Nor through a link that waits under the name of the partial file.
    symlinkSync(join(outside, 'precious'), join(folder, `.nuskit-partial-${Buffer.from(sha256('')).toString('hex')}`));
    await device.push('empty', new Uint8Array(0));
    await device.push(join(second, 'x'), Uint8Array.of(1));
    expect([readdirSync(outside), readFileSync(join(outside, 'precious'), 'utf8')]).toEqual([['precious'], 'kept']);
    expect([readdirSync(root).sort(), existsSync(join(second, 'x'))]).toEqual([['files', 'outside', 'second'], true]);
  });

  it('takes no more than it was told of, and nothing over 16 MiB', async () => {
    const inbox = new FolderInbox([scratch()]);
    onTestFinished(() => inbox.suspend());
    const begin = (size) => inbox.begin({ name: 'x', size, sha256: sha256('') });
    expect([await begin(16 * 2 ** 20), (await failureOf(begin(16 * 2 ** 20 + 1))).code]).toEqual([0, 'file-refused']);
    await begin(4);
    for (const refused of [inbox.write(0, new Uint8Array(5)), inbox.write(1, new Uint8Array(1)), inbox.finish()]) {
      expect((await failureOf(refused)).code).toBe('invalid-request');
    }
  });

  it('can be forbidden', async () => {
    const { device, folder } = await connected({ forbidden: ['files'] });
    expect([(await failureOf(device.push('x', Uint8Array.of(1)))).code, readdirSync(folder)]).toEqual([
      'not-permitted',
      [],
    ]);
  });

  it("from the command lands in the state folder, under the file's base name", async () => {
    const { url, stateDir } = await startSimulatedAgent();
    const content = randomBytes(70_000);
    const { json, stderr } = await nuskit([
      'push',
      url,
      join(scratch({ 'my file.bin': content }), 'my file.bin'),
      '--json',
    ]);
    expect(json).toMatchObject({ ok: true, path: join(stateDir, 'files/my file.bin'), size: 70_000 });
    expect([readFileSync(json.path).equals(content), stderr]).toEqual([
      true,
      expect.stringContaining('68.4 KiB of 68.4 KiB'),
    ]);
  });
});
