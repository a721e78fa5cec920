import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { defineMethod } from '@nuskit/peripheral/portable';
import { sleep } from '@nuskit/protocol';
import { executableMethod } from '../../packages/peripheral/src/agent/methods/executable-method.ts';
import { nuskit, ROOT, scratch, startProgram, startSimulatedAgent } from '../support/commands.ts';
import { CODE, createWorld, failureOf, HOME } from '../support/world.ts';

const withMethod = (definition) => createWorld({ methods: new Map([['claim', defineMethod(definition)]]) });

describe('a custom method', () => {
  it('gets checked input, and its refusal names the field but not the value', async () => {
    const world = await withMethod({
      input: v.object({ token: v.number() }),
      handler: ({ token }) => ({ twice: token * 2 }),
    });
    await world.session(async (device) => {
      expect([(await device.status()).methods, await device.call('claim', { token: 4 })]).toEqual([
        ['claim'],
        { twice: 8 },
      ]);
      const { code, message } = await failureOf(device.call('claim', { token: 'hunter2' }));
      expect([code, message.includes('token'), message.includes('hunter2')]).toEqual(['invalid-request', true, false]);
      expect(await failureOf(device.call('clam'))).toMatchObject({ code: 'unknown-method', hint: 'It has: claim.' });
    });
  });

  it.each([
    ['throws', () => Promise.reject(new Error('no cloud')), /no cloud/],
    ['hangs', () => new Promise(() => {}), /longer than 30 s/],
    ['returns too much', () => 'x'.repeat(70_000), /cannot be sent/],
    ['returns what is not data', () => new Date(), /cannot be sent/],
  ])('that %s fails alone, and the session goes on', async (_, handler, why) => {
    const world = await withMethod({ handler });
    await world.session(async (device) => {
      expect(await failureOf(device.call('claim'))).toMatchObject({
        code: 'method-failed',
        message: expect.stringMatching(why),
      });
      await device.status();
    });
    expect(world.pairs).toHaveLength(1);
  });

  it('runs once when the link is lost meanwhile, and its result is collected', async () => {
    const handler = vi.fn(async () => (world.pairs[0].cut(), await sleep(3000, world), 'claimed'));
    const world = await withMethod({ handler });
    expect([await world.session((device) => device.call('claim')), handler.mock.calls.length]).toEqual(['claimed', 1]);
  });
});

describe('an executable as a method', () => {
  const run = (script, input, signal = new AbortController().signal) =>
    executableMethod([process.execPath, '-e', script]).run(input, signal);

  it('gets JSON on standard input, and no shell or setup code', async () => {
    vi.stubEnv('NUSKIT_CODE', CODE);
    const input = { token: '$(reboot); `id` "x"' };
    const script =
      'console.log(JSON.stringify([JSON.parse(fs.readFileSync(0)), process.argv.length, process.env.NUSKIT_CODE]))';
    expect(await run(script, input).finally(() => vi.unstubAllEnvs())).toEqual([input, 1, null]);
  });

  it.each([
    ['console.error("first\\nno such account"); process.exit(3)', /status 3\. no such account$/],
    ['setInterval(() => console.log("x".repeat(9999)))', /printed over/],
  ])('fails clearly: %s', (script, why) => expect(run(script)).rejects.toThrow(why));

  const shell = (script) => executableMethod(['sh', '-c', script]).run(null, new AbortController().signal);

  it.each([
    ['Reloaded the pump\n', 'Reloaded the pump'],
    ['{"a": 1}\n{"a": 2}\n', '{"a": 1}\n{"a": 2}'],
    ['\ufeff{"a": 1}', { a: 1 }],
    ['{"__proto__": 1}', '{"__proto__": 1}'],
    ['89440000123456789012\n', '89440000123456789012'],
    ['{89440000123456789012: 1}', '{89440000123456789012: 1}'],
    [
      '[-9007199254740993, 1e999, 1e-999, 0.1234567890123456789]',
      ['-9007199254740993', '1e999', '1e-999', '0.1234567890123456789'],
    ],
    ['[9007199254740991, 1e21, 0.30000000000000004, 0.0, "\\" 1e999"]', [2 ** 53 - 1, 1e21, 0.1 + 0.2, 0, '" 1e999']],
  ])('that prints %j has succeeded, and loses nothing', async (printed, result) => {
    const method = executableMethod(['printf', '%s', printed]);
    expect(await method.run(null, new AbortController().signal)).toEqual(result);
  });

  it('may print as much as the manual says, and all of that reaches the client', async () => {
    expect(readFileSync(join(ROOT, 'docs/library.md'), 'utf8')).toContain('65,000 bytes');
    const printed = await shell('printf %065000d 7');
    const world = await withMethod({ handler: (input) => input });
    expect(await world.session((device) => device.call('claim', printed))).toHaveLength(65_000);
    await expect(shell('printf %065001d 7')).rejects.toThrow(/printed over 65000/);
  });

  it('ends when the program does, and what it started lives on and may print', async () => {
    const [go, done] = ['go', 'done'].map((name) => join(scratch(), name));
    const service = `for i in $(seq 200); do [ -e ${go} ] && break; sleep 0.05; done; echo late && touch ${done}`;
    expect([await shell(`(${service}) & echo {}`), existsSync(done)]).toEqual([{}, false]);
    writeFileSync(go, '');
    await expect.poll(() => existsSync(done)).toBe(true);
  });

  it('is killed when its time is up', async () => {
    const file = join(scratch(), 'pid');
    const stop = new AbortController();
    const script = `fs.writeFileSync('${file}.new', String(process.pid)); fs.renameSync('${file}.new', '${file}'); setInterval(() => {}, 999)`;
    const running = failureOf(run(script, null, stop.signal));
    await expect.poll(() => existsSync(file)).toBe(true);
    stop.abort();
    await running;
    await expect.poll(() => existsSync(`/proc/${readFileSync(file, 'utf8')}`)).toBe(false);
  });
});

describe('the examples', () => {
  const example = (name, args, options) =>
    startProgram(process.execPath, [join(ROOT, 'examples', name), ...args], options);

  it('add a custom method in under 30 lines, which nuskit call reaches', async () => {
    expect(readFileSync(join(ROOT, 'examples/custom-method.js'), 'utf8').split('\n').length).toBeLessThan(30);
    const cwd = scratch();
    const agent = example('custom-method.js', ['udp://127.0.0.1:0'], { cwd, env: { NUSKIT_CODE: CODE } });
    const [url] = await agent.waitFor(/udp:\S+(?=\n)/);
    const { json } = await nuskit(['call', url, 'claim', '-', '--json'], { stdin: '{"token": "abcd1234"}' });
    expect([json.result, readFileSync(join(cwd, 'cloud-token'), 'utf8')]).toEqual([{ claimed: true }, 'abcd1234']);
    expect((await nuskit(['call', url, 'claim', '{"token": "short"}'])).status).toBe(6);
    agent.child.kill();
    expect((await agent.exited).status).toBe(0);
  });

  it('provision from a service', async () => {
    const { url } = await startSimulatedAgent();
    const env = { NUSKIT_CODE: CODE, NUSKIT_WIFI_PASSWORD: HOME.password };
    expect(await example('provision.js', [HOME.ssid, url], { env }).exited).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('192.0.2.10'),
    });
  });
});
