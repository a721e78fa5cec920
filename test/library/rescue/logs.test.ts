import { appendFileSync, chmodSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { constants, deflateRawSync } from 'node:zlib';
import { readLogs } from '@nuskit/client';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openStream } from '../../../packages/client/src/device/streams.ts';
import { linesOf } from '../../../packages/client/src/rescue/logs.ts';
import { journal } from '../../../packages/peripheral/src/backends/logs/system-logs.ts';
import { createBench } from '../../support/agent-bench.ts';
import { scratch } from '../../support/commands.ts';
import { CODE, failureOf, HOME } from '../../support/world.ts';

const all = (lines) => Readable.from(lines).toArray();

async function connected(options) {
  const bench = createBench();
  await bench.boot({ code: CODE, ...options });
  return bench.connect(CODE);
}

/** Puts a script of this name on a PATH that has nothing else. It can note things in "$0.out". */
function onPath(name, script) {
  const path = join(scratch({ [name]: `#!/bin/sh\n${script}\n` }), name);
  chmodSync(path, 0o755);
  vi.stubEnv('PATH', join(path, '..'));
  onTestFinished(() => void vi.unstubAllEnvs());
  return () => readFileSync(`${path}.out`, 'utf8');
}

it("a simulated device gives its own log, which has no secret, and never this computer's journal", async () => {
  const noted = onPath('journalctl', 'echo ran >"$0.out"; echo the real journal');
  const device = await connected();
  const { requestId } = await device.provision(HOME);
  const lines = await all(readLogs(device));
  expect(lines.at(-1)).toMatch(new RegExp(`^\\d{4}-.* nuskit-agent: request ${requestId} applied$`));
  expect(lines.join()).not.toMatch(/real journal|correct horse|7K3M|Home Net/);
  expect(noted).toThrow('ENOENT');
  expect(await all(readLogs(device, { unit: 'nuskit-agent', lines: 1 }))).toHaveLength(1);
  expect(await all(readLogs(device, { unit: 'ssh' }))).toEqual([]);

  const following = readLogs(device, { lines: 1, follow: true });
  await following.next();
  await device.identify();
  for await (const line of following) if (line.includes('would blink')) break;
});

describe('a configured file', () => {
  it('gives its last lines', async () => {
    const lines = Array.from({ length: 3000 }, (_, at) => `line ${at} é`);
    const device = await connected({ logs: { file: join(scratch({ log: `${lines.join('\r\n')}` }), 'log') } });
    expect(await all(readLogs(device))).toEqual(lines.slice(-200));
    expect(await all(readLogs(device, { lines: 100_000 }))).toEqual(lines);
    expect((await failureOf(all(readLogs(device, { unit: 'ssh' })))).message).toContain('has no units');
  });

  it('is followed line by line, also when it is rotated', async () => {
    const file = join(scratch({ log: 'one\n' }), 'log');
    const following = readLogs(await connected({ logs: { file } }), { follow: true });
    expect((await following.next()).value).toBe('one');
    appendFileSync(file, 'two\n');
    expect((await following.next()).value).toBe('two');
    renameSync(file, `${file}.1`);
    writeFileSync(file, 'three\n');
    expect((await following.next()).value).toBe('three');
    await following.return();
  });

  it('is named if it is missing', async () => {
    const device = await connected({ logs: { file: join(scratch(), 'gone.log') } });
    expect((await failureOf(all(readLogs(device)))).message).toMatch(/gone.log" \(ENOENT\)/);
  });
});

it('is refused where it is forbidden', async () => {
  const device = await connected({ allow: { sshKeys: false } });
  expect((await failureOf(all(readLogs(device)))).code).toBe('not-permitted');
});

it("the agent itself refuses a unit's name that is an option, a pattern or a command", async () => {
  const device = await connected();
  for (const unit of ['--file=/etc/shadow', '-f', '*', 'a b', '$(id)', 'a;b', 'a\n', '../a', '', 'a'.repeat(256)]) {
    expect((await failureOf(openStream(device, 'logs', { unit }))).message).toContain('not the name of a unit');
  }
  expect((await failureOf(openStream(device, 'logs', { lines: 100_001 }))).code).toBe('invalid-input');
});

describe('journalctl', () => {
  const read = async (query, signal = new AbortController().signal) =>
    Buffer.concat(await all(await journal({ lines: 5, ...query }, signal))).toString();

  it('gets the unit in one word with its option, and no setup code', async () => {
    onPath('journalctl', 'printf "%s\\n" "$@" "code=$NUSKIT_CODE"');
    vi.stubEnv('NUSKIT_CODE', CODE);
    expect(await read({ unit: 'a\\x2d@b', follow: true })).toMatch(/--lines=5\n--unit=a\\x2d@b\n--follow\ncode=\n$/);
  });

  it('is named if it fails or is missing', async () => {
    onPath('journalctl', 'echo "No journal files were opened." >&2; exit 1');
    expect((await failureOf(read())).message).toContain('No journal files were opened.');
    onPath('other', '');
    expect(await failureOf(read())).toMatchObject({
      code: 'backend-missing',
      hint: expect.stringContaining('logs.file'),
    });
  });

  it('ends with its stream, even if nobody reads it', async () => {
    const noted = onPath('journalctl', 'echo $$ >"$0.out"; while :; do echo line; done');
    const over = new AbortController();
    await journal({ lines: 1, follow: true }, over.signal);
    const pid = await vi.waitFor(() => Number(/\d+(?=\n)/.exec(noted())[0]), 10_000);
    over.abort();
    await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH'), 10_000);
  });
});

describe('the compressed stream', () => {
  it('gives the same lines wherever it is cut', async () => {
    const line = fc.string({ unit: 'grapheme' });
    await fc.assert(
      fc.asyncProperty(fc.array(line), fc.integer({ min: 1, max: 40 }), async (lines, size) => {
        const bytes = deflateRawSync(lines.map((text) => `${text}\n`).join(''));
        const parts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
          bytes.subarray(at * size, (at + 1) * size),
        );
        expect(await all(linesOf(Readable.from(parts)))).toEqual(lines);
      }),
      { numRuns: 40 },
    );
  });

  it.each(['x', '\n'])('is stopped if it inflates to endless %j', async (character) => {
    const megabyte = deflateRawSync(Buffer.alloc(2 ** 20, character), { finishFlush: constants.Z_SYNC_FLUSH });
    const endless = (async function* () {
      for (;;) yield megabyte;
    })();
    let [longest, total] = [0, 0];
    const reading = async () => {
      for await (const { length } of linesOf(endless)) [longest, total] = [Math.max(longest, length), total + length];
    };
    expect((await failureOf(reading())).message).toContain('stopped at its limit');
    expect([longest <= 16_384, total <= 64 * 2 ** 20]).toEqual([true, true]);
  });

  it.each([
    ['damaged', Buffer.from([7, 7, 7])],
    ['cut short', deflateRawSync('some lines\nof a log\n').subarray(0, -3)],
  ])('is refused if it is %s', async (_, bytes) => {
    expect((await failureOf(all(linesOf(Readable.from([bytes]))))).code).toBe('protocol-error');
  });
});
