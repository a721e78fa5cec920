import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatSetupCode } from '@nuskit/protocol';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../../test/support/commands.ts';
import { WAY_CODES } from '../../src/access/ways.ts';
import { BootFolder } from '../../src/identity/boot-folder.ts';
import { eraseState } from '../../src/host/state-folder.ts';
import { openIdentity } from '../../src/identity/identity.ts';
import { checkOptions } from '../../src/runtime/configuration.ts';

const LABEL = 'version: 1\nname: pole-7\ncode: 7K3M-9XQD\n';

function card(files = {}) {
  const [stateDir, bootFolder, logged] = [scratch(), scratch(files), []];
  const open = (options) =>
    openIdentity(stateDir, checkOptions({ bootFolder, ...options }), (_, line) => logged.push(line));
  return {
    stateDir,
    bootFolder,
    logged,
    open,
    boot: async (options?) => (await open(options)).facts,
    read: (name) => readFileSync(join(bootFolder, name), 'utf8'),
    damage(name, spoil = () => '\0\0\0') {
      writeFileSync(join(stateDir, name), spoil(readFileSync(join(stateDir, name), 'utf8')));
    },
  };
}

describe('the boot partition', () => {
  it('gets the code that each copy of an image makes, and a new one when it changes', async () => {
    const [one, other] = [card(), card()];
    const identity = await one.open();
    const { id, name, code } = identity.facts;
    expect(await other.boot()).toMatchObject({
      id: expect.not.stringMatching(id),
      code: expect.not.stringMatching(code),
    });
    expect(one.read('nuskit-code.txt')).toContain(`name: ${name}\r\ncode: ${formatSetupCode(code)}\r\n`);
    await identity.renew('code');
    expect(identity.facts.code).not.toBe(code);
    expect(one.read('nuskit-code.txt')).toContain(formatSetupCode(identity.facts.code));
    expect(one.logged.join()).not.toMatch(new RegExp(`${code}|${formatSetupCode(code)}`));
  });

  it.each([{ code: '7K3M-9XQD' }, { writeCode: false }, { open: true }])('gets nothing with %j', async (options) => {
    const { boot, bootFolder } = card();
    await boot(options);
    expect(readdirSync(bootFolder)).toEqual([]);
  });

  it.each(['nuskit.txt', 'NUSKIT.TXT', 'nuskit.txt.txt'])('has %s taken in and removed, at any start', async (name) => {
    const { boot, bootFolder } = card();
    const { id } = await boot();
    writeFileSync(join(bootFolder, name), LABEL);
    expect(await boot()).toMatchObject({ id, name: 'pole-7', code: '7K3M9XQD' });
    expect(readdirSync(bootFolder)).toEqual([]);
    expect(await boot()).toMatchObject({ id, name: 'pole-7', code: '7K3M9XQD' });
  });

  it.each([
    [{ 'nuskit.txt': 'code: 7K3M' }, {}, 'line 1'],
    [{ 'nuskit.txt': LABEL, 'nuskit.txt.txt': '7K3M-9XQE' }, {}, 'Two different codes'],
    [{ 'nuskit.txt': LABEL }, { code: 'A8B7-C6D5' }, 'configured with another code'],
  ])('keeps a file that cannot be used, with the reason beside it: %j', async (files, options, why) => {
    const { boot, bootFolder, read } = card(files);
    expect((await boot(options)).name).toMatch(/^nuskit-/);
    expect([read('nuskit.txt'), read('nuskit-problem.txt')]).toEqual([
      files['nuskit.txt'],
      expect.stringContaining(why),
    ]);
    for (const name of Object.keys(files)) writeFileSync(join(bootFolder, name), LABEL);
    await boot();
    expect(readdirSync(bootFolder)).toEqual([]);
  });

  it("is written to unasked only if it is a Raspberry Pi's", async () => {
    const [pc, pi] = [scratch(), scratch({ 'config.txt': '' })];
    await new BootFolder(true, () => {}, [pc, pi]).publish({ name: 'x', code: '7K3M9XQD' });
    expect([pc, pi].map((folder) => existsSync(join(folder, 'nuskit-code.txt')))).toEqual([false, true]);
  });

  it('is not where a copy of an image gets its code', async () => {
    const { boot, stateDir } = card();
    const { code } = await boot();
    await eraseState(stateDir);
    expect((await boot()).code).not.toBe(code);
  });
});

describe('a damaged identity', () => {
  it.each([
    ['identity.json', () => ''],
    ['identity.json', (text) => text.replace('7K3M', '7K3N')],
    ['identity-spare.json', (text) => text.slice(0, 40)],
  ])("is kept aside, named, and mended, so that a label's code still works: %s", async (name, spoil) => {
    const { boot, damage, stateDir, logged } = card({ 'nuskit.txt': LABEL });
    const before = await boot();
    damage(name, spoil);
    expect(await boot()).toEqual(before);
    const aside = readdirSync(stateDir).find((file) => file.startsWith(`${name}.damaged-`));
    expect(logged.join()).toContain(aside);
    const [main, spare] = ['identity.json', 'identity-spare.json'].map((file) => readFileSync(join(stateDir, file)));
    expect(main).toEqual(spare);
  });

  it('in both copies keeps the code that is on the boot partition', async () => {
    const { boot, damage } = card();
    const { name, code } = await boot();
    for (const file of ['identity.json', 'identity-spare.json']) damage(file);
    expect(await boot()).toMatchObject({ name, code, open: false });
  });

  it('in both copies gets a new code otherwise, which the owner can read from the card', async () => {
    const { boot, damage, read } = card({ 'nuskit.txt': LABEL });
    await boot();
    for (const file of ['identity.json', 'identity-spare.json']) damage(file);
    const { code, open } = await boot();
    expect([open, read('nuskit-code.txt')]).toEqual([false, expect.stringContaining(formatSetupCode(code))]);
  });
});

it("the console's code is never the setup code", async () => {
  await expect(card().boot({ code: '7K3M-9XQD', consoleCode: '7k3m9xqd' })).rejects.toThrow('overhear');
});

it.each(WAY_CODES)(
  'keeps the code of $way while it is off, renews it alone, and refuses a copy',
  async ({ way, key, inCodeFile }) => {
    const { open, boot, read } = card();
    const before = await boot({ [way]: true });
    expect(read('nuskit-code.txt')).toContain(inCodeFile(before[key]));

    const identity = await open();
    expect(identity.facts).toEqual({ ...before, [way]: false });
    expect(read('nuskit-code.txt')).not.toContain(inCodeFile(before[key]));
    await identity.renew(key);
    expect(identity.facts[key]).not.toBe(before[key]);
    expect(await boot({ [way]: true })).toEqual({ ...before, [key]: identity.facts[key] });
    await expect(boot({ code: 'W8NP52TH', [key]: 'w8np-52th' })).rejects.toMatchObject({ hint: 'Use another.' });
  },
);
