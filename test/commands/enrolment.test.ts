// What the commands show of files and steps. test/packaging runs the whole example.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nuskit, scratch, startSimulatedAgent } from '../support/commands.ts';

const FILES = {
  'agent.yaml': `methods:\n  claim: [echo, '{"asset": "=1+1"}']\n  key: { run: [echo, hidden-key], secret: true }\n`,
  'p.yaml': `files: { name: app.conf, content: hidden-content }
steps: [{ method: claim, input: { token: hidden-token } }, { method: key }]`,
  'f.csv': 'device,Claim token\npole-1,hidden-cell\n',
};
const STEPS = [
  { method: 'claim', result: { asset: '=1+1' } },
  { method: 'key', result: null, secret: true },
];

const printed = (...runs) => runs.map(({ stdout, stderr }) => stdout + stderr).join('');

test('provision and outcome show the results, and no input, content or secret result', async () => {
  const cwd = scratch(FILES);
  const { url, stateDir } = await startSimulatedAgent({ args: ['--config', join(cwd, 'agent.yaml')] });
  const provision = (...more) => nuskit(['provision', url, '--no-wifi', '--profile', 'p.yaml', ...more], { cwd });
  const [dry, done, improv] = [await provision('--dry-run'), await provision('--json'), await provision('--improv')];
  const outcome = await nuskit(['outcome', url, done.json.requestId]);
  expect(dry.stdout).toMatch(/files.0.content +14 bytes[^]*steps.0.input +\*+/);
  expect(done.json.steps).toEqual(STEPS);
  expect(outcome.stdout).toContain('Step:     claim: {"asset":"=1+1"}\nStep:     key: (a secret result)');
  expect(improv.stderr).toContain('cannot carry: files, steps');
  expect(printed(dry, done, outcome, improv)).not.toContain('hidden-');
  expect(readFileSync(join(stateDir, 'files/app.conf'), 'utf8')).toBe('hidden-content');
});

test('fleet reports the results, and ends with a word about a column that nothing uses', async () => {
  const cwd = scratch(FILES);
  const fleet = (...more) => nuskit(['fleet', 'f.csv', '--profile', 'p.yaml', ...more], { cwd });
  const run = await fleet('--rehearse', 'agent.yaml', '--report', 'r.csv', '--json');
  const dry = await fleet('--dry-run', '--show-secrets');
  const report = readFileSync(join(cwd, 'r.csv'), 'utf8');
  expect(run.json).toMatchObject({ ok: true, rehearsal: true, devices: [{ steps: STEPS }] });
  expect(report).toContain(`,${run.json.devices[0].id},"${JSON.stringify(STEPS).replaceAll('"', '""')}"\r\n`);
  expect(dry.stdout).toContain('1 of 1 would be set up');
  for (const { stderr } of [run, dry]) expect(stderr).toMatch(/from these columns: "Claim token"\..*\n$/);
  expect(printed(run, dry) + report).not.toContain('hidden-');
});
