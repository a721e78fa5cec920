// The claims of docs/security.md that no other file tests. docs/maintainers/reliability.md says where the rest are.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { agentProgram } from '@nuskit/peripheral/cli';
import { memoryStore } from '@nuskit/peripheral/portable';
import { encodeCbor, generateSetupCode, openSession, secureRandom, utf8 } from '@nuskit/protocol';
import { describe, expect, it, vi } from 'vitest';
import { WAYS } from '../../../packages/peripheral/src/access/ways.ts';
import { ROOT } from '../../support/commands.ts';
import { memoryInbox } from '../../support/memory-inbox.ts';
import { CODE, createWorld, failureOf, HOME } from '../../support/world.ts';
import { createBench } from '../../support/agent-bench.ts';

const WRONG = 'WR0N-GC0D';
const OPENING = 0xf8;
const sentBy = (world, side) => world.packets.filter(({ from }) => from === side).map(({ packet }) => packet);

it('a client sends no data to a device that cannot prove the code, and offers it one guess', async () => {
  const world = await createWorld({ code: WRONG });
  expect((await failureOf(world.session((device) => device.provision(HOME)))).code).toBe('wrong-code');
  const packets = sentBy(world, 'client');
  expect(packets.filter(([type]) => type < 0xf0)).toEqual([]);
  expect(packets.filter(([type]) => type === OPENING)).toHaveLength(1);
});

it("a session's keys come from numbers that each end draws afresh, and not from the code alone", async () => {
  /** The sealed request, when the other end's random numbers are the same each time. */
  async function sealedWith(fresh) {
    const fixed = (length) => new Uint8Array(length).fill(7);
    const world = await createWorld({ random: fresh === 'device' ? secureRandom : fixed });
    // Only the client's secret number differs: its session id, which a listener sees, is 16 bytes.
    const random = (length) => (fresh === 'client' && length > 16 ? secureRandom(length) : fixed(length));
    await world.session((device) => device.status(), { random });
    return Buffer.concat(sentBy(world, 'client').filter(([type]) => type < 0xf0)).toString('hex');
  }
  expect(await sealedWith('neither')).toBe(await sealedWith('neither'));
  for (const side of ['client', 'device']) expect(await sealedWith(side)).not.toBe(await sealedWith(side));
});

it('a listener sees no name, password, code or file', async () => {
  const secret = utf8('the content of a file');
  const files = memoryInbox();
  const world = await createWorld({ link: { mtu: 517 }, files });
  await world.session((device) => device.provision(HOME).then(() => device.push('file', secret)));
  const air = Buffer.concat(world.packets.map(({ packet }) => packet));
  for (const text of [HOME.ssid, HOME.password, CODE, CODE.replace('-', ''), secret])
    expect(air.includes(text)).toBe(false);
  expect(air.includes('test-device')).toBe(true);
});

it('wrong guesses write nothing to the disk', async () => {
  const ledger = memoryStore();
  const write = vi.spyOn(ledger, 'write');
  const world = await createWorld({ ledger });
  for (let guess = 0; guess < 8; guess++) await failureOf(world.session(() => {}, { code: WRONG }));
  expect(write).not.toHaveBeenCalled();
});

it('a generated code has 40 random bits', () => {
  const drawn = [3, 14, 15, 9, 26, 5, 30, 21];
  const codeWith = (at, byte) => generateSetupCode(() => Uint8Array.from(drawn.with(at, byte)));
  for (const at of drawn.keys()) {
    const counts = new Map();
    for (let byte = 0; byte < 256; byte++) counts.set(codeWith(at, byte), (counts.get(codeWith(at, byte)) ?? 0) + 1);
    expect([...counts.values()]).toEqual(Array(32).fill(8));
  }
});

it('a session cannot have requests open without limit', async () => {
  const world = await createWorld();
  const scan = vi.spyOn(world.network, 'scan').mockReturnValue(new Promise(() => {}));
  await world.clock.run(async () => {
    const { channel } = await openSession(await world.dial(), { code: CODE.replace('-', '') }, { clock: world.clock });
    for (let id = 0; id < 200; id++) void channel.send(encodeCbor({ id, method: 'networks' }));
    await channel.closed;
  });
  expect(scan.mock.calls.length).toBeLessThan(100);
});

it('no option of either command takes a code or a password', () => {
  const pinned = readFileSync(join(ROOT, 'test/compatibility/snapshots/flags.txt'), 'utf8');
  expect(pinned).toContain('--ssid <');
  expect(pinned.match(/--[\w-]*(code|password|psk|secret|pin) [<[].*/g)).toBeNull();
});

describe('each mode with less protection', () => {
  it('is off by default', async () => {
    const run = agentProgram().commands.find((command) => command.name() === 'run');
    expect(run.opts()).toEqual({});
    const bench = createBench();
    await bench.boot();
    expect(bench.logged.join()).not.toMatch(/console|Improv|Espressif|no setup code/);
  });

  it.each([
    [{ open: true }, /anyone in range can set this device up/],
    [{ console: true }, /console is on: it is not encrypted/],
  ])('says so in the log, as with %j', async (options, warning) => {
    const bench = createBench();
    await bench.boot(options);
    expect(bench.logged.join()).toMatch(warning);
  });

  it.each([
    ['improv', /Improv is on: it has no code and no encryption/],
    ['espressif', /Espressif's mode is on: an impostor/],
  ])('says so in the log, as with %s, which needs Bluetooth', async (mode, warning) => {
    const { agent, logged } = await createWorld();
    const way = WAYS.find(({ name }) => name === mode);
    await (await way.load({ agent, mode: true, ways: [], log: (_, line) => logged.push(line) })).close();
    expect(logged.join()).toMatch(warning);
  });

  it('that has a code of its own does not open a session with it', async () => {
    const bench = createBench();
    await bench.boot({ code: CODE, console: true, consoleCode: 'H4TR-82WB', espressifCode: 'W8NP52TH' });
    expect([await bench.attempt('H4TR-82WB'), await bench.attempt('W8NP52TH')]).toEqual(['wrong-code', 'wrong-code']);
    expect((await failureOf(bench.boot({ code: CODE, espressifCode: CODE.replace('-', '') }))).code).toBe(
      'invalid-input',
    );
  });
});
