import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nuskit, scratch, start, startSimulatedAgent } from '../../support/commands.ts';
import { CODE, HOME } from '../../support/world.ts';

const HEADINGS = 'device,code,ssid,password,hostname\n';
const applied = ({ seen }) => `${seen.stdout}${seen.stderr}`.match(/request \w+ applied/g)?.length ?? 0;

test('a dry run shows the plan, with secrets only when asked, and writes nothing', async () => {
  const cwd = scratch({
    'f.csv': `${HEADINGS}nuskit:#name=porch&code=M4TR-8Z2K,,Home,s3cret horse,porch\nshed,,Open,,\n`,
  });
  const [lines, masked, shown] = await Promise.all(
    [[], ['--json'], ['--json', '--show-secrets']].map((more) =>
      nuskit(['fleet', 'f.csv', '--dry-run', ...more], { cwd }),
    ),
  );
  expect(lines.stdout).toMatch(/^porch +planned +\*+ +Home +\*+ +porch$/m);
  expect(lines.stdout + masked.stdout).not.toMatch(/s3cret|M4TR|7K3M|"password"/);
  expect(shown.json).toMatchObject({
    ok: true,
    devices: [
      { device: 'porch', code: 'M4TR-8Z2K', ssid: 'Home', hostname: 'porch', password: 's3cret horse' },
      { device: 'shed', code: CODE, ssid: 'Open', hostname: null, password: null },
    ],
  });
  expect(readdirSync(cwd)).toEqual(['f.csv']);
});

test('bad input and a missing radio have their own exit statuses, and the fleet file is never overwritten', async () => {
  const good = `${HEADINGS}porch,,Home,,\n`;
  const cwd = scratch({ 'bad.csv': `${good}porch,,Home,,\n`, 'f.csv': good });
  const runs = [['bad.csv'], ['f.csv', '--report', 'f.csv'], ['f.csv', '--journal', 'f.csv'], ['f.csv']];
  const ended = await Promise.all(runs.map((args) => nuskit(['fleet', ...args, '--json'], { cwd })));
  expect(ended.map(({ status }) => status)).toEqual([2, 2, 2, 3]);
  expect(ended[0].json.error.message).toContain('Row 3, column device');
  expect(existsSync(join(cwd, 'bad.csv.journal'))).toBe(false);
  expect(readFileSync(join(cwd, 'f.csv'), 'utf8')).toBe(good);
});

test('killed halfway and run again, the run finishes, and no device is provisioned twice', async () => {
  const agents = await Promise.all(
    [0, 1500, 0].map((joinMs) => startSimulatedAgent({ networks: [{ ...HOME, joinMs }] })),
  );
  const rows = agents.map(({ url }, at) => `${url},${CODE},${HOME.ssid},${HOME.password},host-${at}\n`);
  const cwd = scratch({ 'f.csv': HEADINGS + rows.join('') });
  const journal = () =>
    existsSync(join(cwd, 'f.csv.journal')) ? readFileSync(join(cwd, 'f.csv.journal'), 'utf8') : '';

  const first = start('nuskit', ['fleet', 'f.csv', '--concurrency', '1'], { cwd });
  await expect.poll(() => journal().match(/"sending"/g)?.length).toBeGreaterThanOrEqual(2);
  // Frozen, it holds the journal, and the second device finishes with nobody to tell.
  await expect.poll(() => readdirSync(agents[1].stateDir).join()).toMatch(/ledger|request/);
  first.child.kill('SIGSTOP');
  expect((await nuskit(['fleet', 'f.csv', '--json'], { cwd })).json.error.code).toBe('journal-locked');
  first.child.kill('SIGKILL');
  await first.exited;

  const second = await nuskit(['fleet', 'f.csv', '--json', '--report', 'report.json'], { cwd });
  expect(second.status).toBe(0);
  expect(second.json.devices).toMatchObject([{ skipped: true }, { status: 'done' }, { hostname: 'host-2' }]);
  await expect.poll(() => agents.map(applied)).toEqual([1, 1, 1]);
  expect(JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8'))).toMatchObject(second.json);
  expect(journal()).not.toMatch(/horse|7K3M/);
  expect(statSync(join(cwd, 'f.csv.journal')).mode & 0o077).toBe(0);
  expect(readdirSync(cwd)).toEqual(['f.csv', 'f.csv.journal', 'report.json']);
});

test('one bad row stops no other, and the report keeps text as text', async () => {
  const [agent, other] = await Promise.all([
    startSimulatedAgent({ networks: [{ ssid: '=1+1' }] }),
    startSimulatedAgent(),
  ]);
  const cwd = scratch({ 'f.csv': `${HEADINGS}@porch,,Home,,\n${agent.url},,=1+1,,\n${other.url},M4TR-8Z2K,Home,,\n` });
  const { status, stdout } = await nuskit(['fleet', 'f.csv', '--report', 'report.csv'], { cwd });
  expect(status).toBe(5);
  expect(stdout).toContain('1 of 3 done, 2 failed.');
  const [, noRadio, done, wrongCode] = readFileSync(join(cwd, 'report.csv'), 'utf8').split('\r\n');
  expect(noRadio).toMatch(/^'@porch,failed,/);
  expect(done).toMatch(/,done,'=1\+1,simulated,192\.0\.2\.10,\d{4}-/);
  expect(wrongCode).toMatch(/,1,wrong-code,/);
});
