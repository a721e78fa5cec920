// A change's files on a real disk, with each operation on the disk failing in turn.
import { createHash } from 'node:crypto';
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
import { utf8 } from '@nuskit/protocol';
import { expect, it, vi } from 'vitest';
import { scratch } from '../../../test/support/commands.ts';
import { createWorld, failureOf } from '../../../test/support/world.ts';
import { FolderInbox } from '../src/backends/files/folder-inbox.ts';
import { defineMethod } from '../src/portable.ts';

const disk = vi.hoisted(() => ({ fails: (_name) => false }));
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const failing =
    (name) =>
    async (...args) => {
      if (disk.fails(name)) throw Object.assign(new Error('input/output error'), { code: 'EIO' });
      return real[name](...args);
    };
  const names = ['link', 'mkdir', 'rename', 'rm', 'writeFile'];
  return { ...real, ...Object.fromEntries(names.map((name) => [name, failing(name)])) };
});

const OLD = { 'app.conf': 'old' };
const NEW = { 'app.conf': 'new', certs: 'folder', 'certs/a': 'folder', 'certs/a/device.pem': 'pem' };
let requests = 0;

async function device() {
  disk.fails = () => false;
  const [folder, staged] = [scratch(OLD), join(scratch(), 'staged')];
  const files = new FolderInbox([folder], 100, staged);
  const refuse = defineMethod({ handler: () => Promise.reject(new Error('refused')) });
  const { agent } = await createWorld({ files, methods: new Map([['refuse', refuse]]) });
  async function stage(name, text) {
    const file = { name, size: text.length, sha256: new Uint8Array(createHash('sha256').update(text).digest()) };
    const offset = await files.begin({ ...file, staged: true });
    await files.write(offset, utf8(text.slice(offset)));
    await files.finish();
    return Object.assign(file, { offset });
  }
  const context = { signal: new AbortController().signal, report() {} };
  const provision = (plan) => agent.device.provision(String(++requests).padStart(32, '0'), plan, context);
  const tree = () =>
    Object.fromEntries(
      readdirSync(folder, { recursive: true }).map((name) => [
        name,
        statSync(join(folder, name)).isFile() ? readFileSync(join(folder, name), 'utf8') : 'folder',
      ]),
    );
  const stageNew = async () => [await stage('app.conf', 'new'), await stage('certs/a/device.pem', 'pem')];
  return { folder, staged, stage, stageNew, provision, tree };
}

it('keeps staged files out of their folder, and a placed file has the mode of the one that it replaces', async () => {
  const { folder, staged, stage, stageNew, provision, tree } = await device();
  chmodSync(join(folder, 'app.conf'), 0o640);
  const files = await stageNew();
  expect([tree(), (await stage('app.conf', 'new')).offset]).toEqual([OLD, 3]);
  await provision({ files });
  const modes = ['app.conf', 'certs/a/device.pem'].map((name) => statSync(join(folder, name)).mode & 0o777);
  expect([tree(), modes, existsSync(staged)]).toEqual([NEW, [0o640, 0o600], false]);
});

it.each([
  ['succeeds', []],
  ['is refused', [{ method: 'refuse' }]],
])('ends with the old files or the new, whatever fails in a change that %s', async (_, steps) => {
  let [at, isReached] = [1, true];
  for (; isReached; at++) {
    for (const times of [1, Infinity]) {
      const { stageNew, provision, tree } = await device();
      const files = await stageNew();
      let count = 0;
      disk.fails = () => ++count >= at && count < at + times;
      const wanted = await provision({ files, steps }).then(
        () => NEW,
        () => OLD,
      );
      [isReached, disk.fails] = [count >= at, () => false];
      await provision({ hostname: 'later' });
      expect({ at, times, tree: tree() }).toEqual({ at, times, tree: wanted });
    }
  }
  expect(at).toBeGreaterThan(10);
});

it('works on a disk with no hard links, such as FAT', async () => {
  const { stageNew, provision, tree } = await device();
  disk.fails = (name) => name === 'link';
  await failureOf(provision({ files: await stageNew(), steps: [{ method: 'refuse' }] }));
  expect(tree()).toEqual(OLD);
});

it('gives the file from before two failed changes back, and never takes away that of a later change', async () => {
  for (const [steps, wanted] of [
    [[{ method: 'refuse' }], 'old'],
    [[], 'third'],
  ]) {
    const { stage, provision, tree } = await device();
    const first = await stage('app.conf', 'second');
    let renames = 0;
    // The first rename places the file, and those after it would put the old file back.
    disk.fails = (name) => name === 'rename' && ++renames > 1;
    expect((await failureOf(provision({ files: [first], steps: [{ method: 'refuse' }] }))).details.notRestored).toEqual(
      ['files'],
    );
    disk.fails = () => false;
    const files = [await stage('app.conf', 'third')];
    renames = 0;
    disk.fails = (name) => name === 'rename' && ++renames === 1;
    await provision({ files, steps }).catch(() => undefined);
    await provision({ hostname: 'later' });
    expect(tree()).toEqual({ 'app.conf': wanted });
  }
});

it('refuses a link on the way, two names of one file, and content that is gone, and changes nothing', async () => {
  const { folder, stage, provision } = await device();
  const outside = scratch();
  symlinkSync(outside, join(folder, 'out'));
  mkdirSync(join(folder, 'taken'));
  writeFileSync(join(outside, 'x'), 'theirs');
  for (const [names, words] of [
    [['out/x'], 'is in the way'],
    [['taken'], 'is in the way'],
    [['x', './x'], 'listed twice'],
  ]) {
    const files = [];
    for (const name of names) files.push(await stage(name, 'ours'));
    expect((await failureOf(provision({ files }))).message).toContain(words);
    expect((await failureOf(provision({ files }))).message).toContain('no longer on the device');
  }
  expect(readFileSync(join(outside, 'x'), 'utf8')).toBe('theirs');
});
