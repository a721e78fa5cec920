// Checks the tests: breaks a copy of the code in one place at a time, and expects a test to fail for each.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MUTANTS as ALL } from './mutants.js';

const MUTANTS = ALL.filter(([fault]) => fault.includes(process.argv[2] ?? ''));

const root = fileURLToPath(new URL('../..', import.meta.url));
const copy = mkdtempSync(join(tmpdir(), 'nuskit-mutants-'));
process.on('exit', () => rmSync(copy, { recursive: true }));
cpSync(root, copy, {
  recursive: true,
  filter(source, destination) {
    if (basename(source) === 'node_modules') symlinkSync(source, destination);
    return !['node_modules', '.git'].includes(basename(source));
  },
});
execFileSync(process.execPath, ['scripts/build.js'], { cwd: copy });

/** The name of the first test that fails. A mutant that does not even load has failed no test. */
function firstFailure(tests) {
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--bail=1', '--reporter=json', '--outputFile=report.json'];
  spawnSync(process.execPath, [...args, ...tests.split(' ')], { cwd: copy });
  const { testResults } = JSON.parse(readFileSync(join(copy, 'report.json'), 'utf8'));
  rmSync(join(copy, 'report.json'));
  return testResults.flatMap((file) => file.assertionResults).find(({ status }) => status === 'failed')?.fullName;
}

for (const tests of new Set(MUTANTS.map((mutant) => mutant[4]))) {
  if (firstFailure(tests)) throw new Error(`${tests} fails with no fault put in`);
}
for (const [fault, file, text, replacement, tests] of MUTANTS) {
  const path = join(copy, 'packages', file);
  const source = readFileSync(path, 'utf8');
  if (!source.includes(text)) throw new Error(`${file} no longer holds ${text}`);
  writeFileSync(
    path,
    source.replace(text, () => replacement),
  );
  const noticedBy = firstFailure(tests);
  writeFileSync(path, source);
  console.log(noticedBy ? `caught: ${fault} (${noticedBy})` : `MISSED: ${fault}`);
  if (!noticedBy) process.exitCode = 1;
}
