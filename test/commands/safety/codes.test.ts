import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { scratch, start } from '../../support/commands.ts';
import { CODE, failureOf, HOME } from '../../support/world.ts';
import { createBench } from '../../support/agent-bench.ts';

// Permissions do not stop root, so a read-only partition is played by these two functions.
const readOnly = vi.hoisted(() => new Set());
vi.mock('node:fs/promises', async (original) => {
  const fs = await original();
  const guarded =
    (real) =>
    (path, ...rest) =>
      readOnly.has(path)
        ? Promise.reject(Object.assign(new Error('read-only'), { code: 'EROFS' }))
        : real(path, ...rest);
  return { ...fs, rm: guarded(fs.rm), writeFile: guarded(fs.writeFile) };
});

describe('a new code', () => {
  it('ends the session that the old one opened', async () => {
    const bench = createBench({ 'nuskit.txt': CODE });
    await bench.boot();
    const device = await bench.connect(CODE);
    await device.status();
    const fresh = await bench.code('--new');
    expect((await failureOf(device.status())).code).toBe('wrong-code');
    expect(await bench.attempt(fresh)).toBe('ok');
  });

  it("for the console ends the console's session, and not a client's", async () => {
    const bench = createBench({ 'nuskit.txt': CODE });
    await bench.boot({ console: true });
    const terminal = bench.terminal();
    await terminal.type(await bench.code('--console'), /Unlocked/);
    await bench.code('--console', '--new');
    await terminal.type('status', /code was replaced|Locked/);

    const device = await bench.connect(CODE);
    await bench.code('--console', '--new');
    await device.status();
    expect(bench.logged.filter((line) => /^session with .* started/.test(line))).toHaveLength(1);
  });

  it.each([['code', '--new'], ['reset']])(
    'from `%s` is not undone by a nuskit.txt that cannot be removed',
    async (...command) => {
      const bench = createBench({ 'nuskit.txt': CODE });
      const label = join(bench.bootFolder, 'nuskit.txt');
      readOnly.add(label);
      await bench.boot();
      expect([await bench.attempt(CODE), existsSync(label)]).toEqual(['ok', true]);
      expect((await bench.command(...command)).status).toBe(0);
      await bench.boot();
      expect(await bench.attempt(CODE)).toBe('wrong-code');

      writeFileSync(label, 'H4TR-82WB');
      await bench.boot();
      expect(await bench.attempt('H4TR-82WB')).toBe('ok');
    },
  );
});

it('a nuskit.txt that cannot be removed stays spent through a start at which its partition is missing', async () => {
  const bench = createBench({ 'nuskit.txt': CODE });
  const label = join(bench.bootFolder, 'nuskit.txt');
  readOnly.add(label);
  await bench.boot();
  await bench.code('--new');
  await bench.boot({ bootFolder: join(bench.bootFolder, 'not mounted') });
  await bench.boot();
  expect(await bench.attempt(CODE)).toBe('wrong-code');
});

it('doctor warns of a configuration that gives the code to every user', async () => {
  const config = join(scratch({ 'agent.yaml': `code: ${CODE}` }), 'agent.yaml');
  async function checksAt(mode) {
    chmodSync(config, mode);
    const { json } = await start('nuskit-agent', ['doctor', '--config', config, '--state-dir', scratch(), '--json'])
      .exited;
    return json.checks.filter(({ check }) => check === 'configuration-private');
  }
  expect([await checksAt(0o644), await checksAt(0o600)]).toMatchObject([[{ status: 'warning' }], []]);
});

describe('reset', () => {
  it("ends the session, and neither the old code nor the console's works afterwards", async () => {
    const bench = createBench({ 'nuskit.txt': CODE });
    await bench.boot({ console: true });
    const consoleCode = await bench.code('--console');
    await (await bench.connect(CODE)).status();
    await bench.command('reset');
    expect(bench.logged.join('\n')).toMatch(/session with \S+ ended/);
    await bench.boot({ console: true });
    expect(await bench.attempt(CODE)).toBe('wrong-code');
    await bench.terminal().type(consoleCode, /Wrong code/);
  });

  it('finishes although the boot partition cannot be cleared, and says so', async () => {
    const bench = createBench();
    await bench.boot({ code: CODE });
    mkdirSync(join(bench.bootFolder, 'nuskit-code.txt'));
    expect(await bench.command('reset')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Warning.*nuskit-code/),
    });
  });

  it('says that a code from the environment stays', async () => {
    const bench = createBench();
    const { stderr } = await start('nuskit-agent', ['reset', '--state-dir', bench.stateDir], {
      env: { NUSKIT_CODE: CODE },
    }).exited;
    expect(stderr).toContain('stays in force');
  });
});

describe('the code on the boot partition', () => {
  it('stays through wrong guesses, goes once the owner has used it, and does not come back', async () => {
    const bench = createBench();
    await bench.boot();
    const [, code] = /^code: (\S+)/m.exec(bench.bootText());
    expect([await bench.attempt(CODE), bench.bootText()]).toEqual(['wrong-code', expect.stringContaining(code)]);
    await (await bench.connect(code)).provision(HOME);
    await bench.boot();
    expect([bench.bootText(), await bench.attempt(code)]).toEqual(['', 'ok']);
  });

  it('does not stay in the half-written copy that a power cut left', async () => {
    const bench = createBench({ 'nuskit-code.txt.0a1b2c3d.tmp': `code: ${CODE}` });
    await bench.boot({ code: CODE });
    expect(bench.bootText()).toBe('');
  });

  it('can be replaced from the card by an owner who has lost it, and the device keeps its network', async () => {
    const bench = createBench();
    await bench.boot();
    await (await bench.connect(/^code: (\S+)/m.exec(bench.bootText())[1])).provision(HOME);
    writeFileSync(join(bench.bootFolder, 'nuskit.txt'), `code: ${CODE}`);
    await bench.boot();
    expect([(await (await bench.connect(CODE)).status()).wifi.ssid, bench.bootText()]).toEqual([HOME.ssid, '']);
  });
});
