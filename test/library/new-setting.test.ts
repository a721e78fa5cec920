// Adds two entries to the table of settings, and nothing else, to show what follows from an entry.
import { join } from 'node:path';
import { clientProgram } from '@nuskit/client/cli';
import { FEATURES, METHODS, planFeatures, planFields, planSchema } from '@nuskit/protocol';
import * as v from 'valibot';
import { expect, it, onTestFinished, vi } from 'vitest';
import { readSetup } from '../../packages/client/src/device/setup-keys.ts';
import { checkSetup } from '../../packages/client/src/device/setup.ts';
import { statusOf } from '../../packages/client/src/device/results.ts';
import { readFleet } from '../../packages/client/src/fleet/file/read-fleet.ts';
import { readProfile } from '../../packages/client/src/input/profile.ts';
import { scratch } from '../support/commands.ts';
import { CODE, createWorld, failureOf } from '../support/world.ts';

vi.mock('../../packages/protocol/src/settings/table.ts', async (original) => {
  const table = await original();
  const mirrors = {
    kind: 'texts',
    permission: 'hostname',
    feature: { name: 'mirrors', purpose: 'set mirrors' },
    option: ['--mirror <host>', 'a package mirror'],
    column: { name: 'mirrors', sure: 'package mirror' },
    status: 'Mirrors',
    problems: (hosts) => (hosts.includes('bad') ? [{ message: 'That is no mirror.', hint: 'Name another.' }] : []),
  };
  const beepOnBoot = {
    kind: 'flag',
    permission: 'hostname',
    option: ['--beep-on-boot', 'beep at each start'],
    column: { name: 'beepOnBoot' },
  };
  return { ...table, SETTINGS: { ...table.SETTINGS, mirrors, beepOnBoot } };
});

const WANTED = { mirrors: ['a', 'b', 'c'], beepOnBoot: false };
const fileWith = (name, text) => join(scratch({ [name]: text }), name);

it('keeps the order of the released fields, by which an agent recognises a repeated request', () => {
  const plan = { user: 'a', sshKeys: ['a'], time: 1, timezone: 'a', hostname: 'a', country: 'a', standby: [] };
  const parsed = v.parse(planSchema, { ...plan, wifi: { ssid: Uint8Array.of(1) } });
  expect(Object.keys(parsed).join(' ')).toBe('wifi standby country hostname timezone time sshKeys user');
});

it('is a key of a setup, with its type and its checks', () => {
  const { setup, unknown } = readSetup({ mirrors: ['a', 'b', 'c'], beep_on_boot: 'no' });
  expect([setup, unknown]).toEqual([WANTED, []]);
  expect(planFields(checkSetup(setup))).toEqual(['mirrors', 'beepOnBoot']);
  expect(() => readSetup({ mirors: ['a'] })).toThrow('unknown key "mirors"');
  expect(() => checkSetup({ mirrors: [1] })).toThrow('the field mirrors.0 is missing or malformed');
  expect(() => checkSetup({ mirrors: ['bad'] })).toThrow('That is no mirror.');
});

it('is a key of a profile, checked on its line', async () => {
  expect(await readProfile(fileWith('a.yaml', 'mirrors: [a, "b c"]\nbeep on boot: no'))).toEqual(WANTED);
  await expect(readProfile(fileWith('b.yaml', 'user: a\nmirrors: bad'))).rejects.toThrow(/2.*That is no mirror/);
});

it('is a column of a fleet', async () => {
  const fleet = (cell) => readFleet(fileWith('a.csv', `device,code,Package mirror,Beep on boot\np,${CODE},${cell},no`));
  expect((await fleet('a; b c')).rows[0].setup).toEqual(WANTED);
  await expect(fleet('bad')).rejects.toThrow('column mirrors: That is no mirror.');
});

it.each([
  [['--mirror', 'a', '--mirror', 'b,c', '--no-beep-on-boot'], WANTED],
  [['--beep-on-boot'], { beepOnBoot: true }],
  [['--mirror', 'a'], { mirrors: ['a'] }],
])('is an option, and shows in a dry run: %j', async (options, setup) => {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  vi.spyOn(process, 'on').mockReturnThis();
  onTestFinished(() => vi.restoreAllMocks());
  await clientProgram(new URL(import.meta.url)).parseAsync(
    ['provision', '--no-wifi', '--dry-run', '--json', ...options],
    { from: 'user' },
  );
  expect(JSON.parse(write.mock.calls.at(-1)[0]).setup).toEqual(setup);
});

it('is a feature, and a field of the status', async () => {
  expect(FEATURES).toContain('mirrors');
  expect(planFeatures(WANTED)).toEqual([{ name: 'mirrors', purpose: 'set mirrors' }]);
  const sent = await (await createWorld()).agent.device.status();
  const received = (more) => statusOf(v.parse(METHODS.status.result, { ...sent, ...more }));
  expect(received({ mirrors: ['a'] }).mirrors).toEqual(['a']);
  expect(received({ mirrors: undefined }).mirrors).toBe(null);
});

it('is refused by an agent that forbids its permission', async () => {
  const world = await createWorld({ forbidden: ['hostname'] });
  const failure = await failureOf(world.session((device) => device.provision({ beepOnBoot: false })));
  expect(failure).toMatchObject({ code: 'not-permitted', message: expect.stringContaining('hostname') });
});
