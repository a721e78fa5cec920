// Runs the benchmarks, each in a process of its own: `npm run bench`, or `npm run bench -- transport` for some.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleScript } from '../../test/support/bundle-script.js';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const wanted = process.argv.slice(2);
const files = readdirSync('lab/bench').filter((file) => file.endsWith('.bench.ts'));

for (const file of files.filter((name) => wanted.length === 0 || wanted.some((part) => name.includes(part)))) {
  console.log(`\n# ${file.replace('.bench.ts', '')}`);
  const script = await bundleScript(`lab/bench/${file}`);
  if (spawnSync(process.execPath, ['--expose-gc', script], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
