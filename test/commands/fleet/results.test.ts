// What a run says of each device, and what it does when one of its files fails.
import { linkSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { NuskitError } from '@nuskit/protocol';
import { describe, expect, test } from 'vitest';
import { resultLines } from '../../../packages/client/src/cli/terminal/fleet-results.ts';
import { prepareReport } from '../../../packages/client/src/fleet/report.ts';
import { refuseSameFile } from '../../../packages/client/src/fleet/same-file.ts';
import { nuskit, ROOT, scratch, start, startSimulatedAgent } from '../../support/commands.ts';
import { VirtualClock } from '../../support/virtual-clock.ts';
import { CODE, failureOf, HOME, SSH_KEY } from '../../support/world.ts';
import { createSite } from '../../support/fleet/site.ts';

const MAC = /^([0-9a-f]{2}:){5}[0-9a-f]{2}$/;

async function siteOf(count, options) {
  const clock = new VirtualClock();
  const site = await createSite({ clock, count, ...options });
  return Object.assign(site, { run: (runOptions) => clock.run(() => site.provision(runOptions)) });
}

test('results have the login, the warnings and the Wi-Fi MAC address, also after a failed join and in a later run', async () => {
  const site = await siteOf(2);
  Object.assign(site.rows[0].setup, { user: 'admin', sshKeys: [SSH_KEY], timezone: 'Etc/GMT+3' });
  site.rows[1].setup.password = 'incorrect horse';
  const [first, again] = [await site.run(), await site.run()];

  for (const { results } of [first, again]) {
    expect(results.map(({ macAddress }) => macAddress)).toEqual([
      expect.stringMatching(MAC),
      expect.stringMatching(MAC),
    ]);
    expect(results[0].login.command).toMatch(/^ssh admin@/);
    expect(results[0].warnings.map(({ code }) => code)).toContain('timezone-sign');
    expect(results[1]).toMatchObject({ status: 'failed', login: null });
  }
  expect(again.results[0].skipped).toBe(true);

  const report = join(scratch(), 'report.csv');
  await (
    await prepareReport(report)
  )(first.results);
  for (const text of [resultLines(first.results).join('\n'), readFileSync(report, 'utf8')]) {
    expect(text).toMatch(/node-0.*ssh admin@/);
    expect(text).toMatch(/node-0.*3 h behind/);
    expect(text).toMatch(new RegExp(`node-1.*${first.results[1].macAddress}`));
  }
});

test.each(['message', 'message,wifiMacAddress,login,hostKey,description'])(
  "an earlier release's report, which ends in %s, is replaced",
  async (end) => {
    const headings = `\ufeffdevice,status,ssid,hostname,addresses,finishedAt,seconds,attempts,error,${end}\r\n`;
    const path = join(scratch({ 'report.csv': headings }), 'report.csv');
    await (
      await prepareReport(path)
    )([]);
    expect(readFileSync(path, 'utf8')).toMatch(/,description,id,steps\r\n$/);
  },
);

describe('with one code for all devices', () => {
  const changes = ({ devices }) => devices.map((device) => device.changes);

  test('a device that advertises the name of another gets nothing', async () => {
    const site = await siteOf(2, { code: CODE });
    site.devices[0].isOn = false;
    site.devices[1].name = 'node-0';
    site.rows.pop();
    expect((await site.run()).results[0].error.code).toBe('wrong-device');
    expect(changes(site)).toEqual([[], []]);
  });

  test('addresses that have slipped by a row set up no device', async () => {
    const site = await siteOf(2, { code: CODE });
    site.rows = site.rows.map((row, at) => ({ ...row, description: row.device, device: site.devices[1 - at].address }));
    expect((await site.run()).results.map(({ error }) => error.code)).toEqual(['wrong-device', 'wrong-device']);
    expect(changes(site)).toEqual([[], []]);
  });
});

test("a row whose address is not heard points to the device with the row's name", async () => {
  const site = await siteOf(1);
  Object.assign(site.rows[0], { description: 'node-0', device: 'B8:27:EB:00:00:01' });
  expect((await site.run()).results[0].error.hint).toContain(`at ${site.devices[0].address}`);
});

test('a name of twelve hex digits is found, though the file took it for an address', async () => {
  const site = await siteOf(1, { nameOf: () => 'b827eb4c5d6e' });
  site.rows[0].device = 'B8:27:EB:4C:5D:6E';
  expect((await site.run()).ok).toBe(true);
});

test.each([1, 2, 3, 4])('when the disk is full at line %i of the journal, each result is still true', async (line) => {
  const site = await siteOf(3);
  site.rows[1].setup.password = 'incorrect horse';
  const { openJournal } = site;
  const full = new NuskitError('state-unusable', 'The disk is full.', 'Make room.');
  let lines = 0;
  site.openJournal = async () => ({
    ...(await openJournal()),
    append: async () => ++lines >= line && Promise.reject(full),
  });
  const statuses = [];
  const onEvent = ({ kind, index, result }) => kind === 'result' && (statuses[index] = result.status);

  expect(await failureOf(site.run({ concurrency: 1, onEvent }))).toBe(full);
  const told = site.devices.map(({ changes: [change] }) =>
    change === 'applied' ? 'done' : change ? 'failed' : 'not-tried',
  );
  expect(statuses).toEqual(told);
  expect(told.filter((status) => status !== 'not-tried')).toHaveLength(Math.floor(line / 2));
});

test('when the folder of the report and the journal goes away, both are named, and the results are printed', async () => {
  const agent = await startSimulatedAgent({ networks: [{ ...HOME, joinMs: 500 }] });
  const cwd = scratch({ 'f.csv': `device,code,ssid,password\n${agent.url},${CODE},${HOME.ssid},${HOME.password}\n` });
  mkdirSync(join(cwd, 'out'));
  // The run cannot end before the folder has gone.
  agent.child.kill('SIGSTOP');
  const run = start('nuskit', ['fleet', 'f.csv', '--report', 'out/r.csv', '--journal', 'out/j', '--json'], { cwd });
  await expect.poll(() => readFileSync(join(cwd, 'out/j'), 'utf8')).toContain('salt');
  rmSync(join(cwd, 'out'), { recursive: true });
  agent.child.kill('SIGCONT');

  const { status, json, stderr } = await run.exited;
  expect([status, json.ok, json.error.code, json.devices[0].status]).toEqual([2, false, 'state-unusable', 'done']);
  expect(stderr).toMatch(/Error: The journal .*\nError: Cannot write the report out.r\.csv/);
});

describe('no file of a run is written over', () => {
  const OLD_HEADINGS = 'device,status,ssid,hostname,addresses,finishedAt,seconds,attempts,error,message';

  test('by the command', async () => {
    const reused = `${OLD_HEADINGS}\ncam-01,failed,Yard,north\n`;
    const cwd = scratch({ 'r.csv': reused });
    for (const more of [
      ['--report', './r.csv'],
      ['--report', 'new.json', '--journal', 'new.json'],
    ]) {
      const { status, stderr } = await nuskit(['fleet', 'r.csv', ...more], { cwd });
      expect([status, stderr]).toEqual([2, expect.stringMatching(/is both the .* and the report/)]);
    }
    expect([readdirSync(cwd), readFileSync(join(cwd, 'r.csv'), 'utf8')]).toEqual([['r.csv'], reused]);
  });

  test('through a link, even to a file that is not there yet', async () => {
    const folder = scratch({ 'a.csv': '' });
    const at = (name) => join(folder, name);
    linkSync(at('a.csv'), at('hard.csv'));
    symlinkSync('later.json', at('soft'));
    symlinkSync('.', at('here'));
    for (const [one, other] of [
      ['a.csv', 'hard.csv'],
      ['soft', 'later.json'],
      ['here/new', 'new'],
    ]) {
      await expect(refuseSameFile({ one: at(one), other: at(other) })).rejects.toThrow('is both');
    }
    await refuseSameFile({ one: at('a.csv'), other: at('new') });
  });

  test("an earlier release's report is replaced, but not once someone has added the codes to it", async () => {
    const folder = scratch({ 'old.csv': `\ufeff${OLD_HEADINGS}\r\n`, 'mine.csv': `${OLD_HEADINGS},code\r\n` });
    await prepareReport(join(folder, 'old.csv'));
    await expect(prepareReport(join(folder, 'mine.csv'))).rejects.toThrow('is not a report');
  });
});

test('the first example of the manual works as it stands', async () => {
  const page = readFileSync(join(ROOT, 'docs/fleets.md'), 'utf8');
  const blocks = (language) =>
    Array.from(page.matchAll(new RegExp(`^ *\`\`\`${language}\\n([^]*?)^ *\`\`\``, 'gm')), ([, code]) =>
      code.replace(/^ +/gm, ''),
    );
  const cwd = scratch({ 'site.yaml': blocks('yaml')[0], 'devices.csv': blocks('csv')[0] });
  const [label, check, provision] = blocks('sh').map((line) => line.trim().split(/\s+/).slice(1));
  const run = (args) => nuskit(args, { cwd, env: { NUSKIT_CODE: '' } });

  expect(await run(label)).toMatchObject({ status: 0 });
  expect(await run(check)).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining('20 of 20') });
  // It gets as far as looking for Bluetooth.
  expect(await run(provision)).toMatchObject({ status: 3 });
  expect(await run(['fleet', 'devices.csv', '--profile', 'site.yaml', '--dry-run'])).toMatchObject({
    status: 0,
    stderr: '',
  });
});
