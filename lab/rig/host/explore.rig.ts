// What `run --explore` runs: a script on each machine, with their output shown when they end.
import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { useRig, type Machine, type RigOptions } from './index.ts';

const { RIG_DEVICE_SCRIPT = '', RIG_LAPTOP_SCRIPT = '', RIG_OPTIONS = '{}' } = process.env;
const { device, laptop } = useRig({
  wifi: 'network-manager',
  ...(RIG_LAPTOP_SCRIPT ? {} : { laptop: false }),
  ...(JSON.parse(RIG_OPTIONS) as RigOptions),
});

async function startScript(machine: Machine, path: string) {
  await machine.put('/tmp/explore.sh', await readFile(path));
  const script = machine.start('bash /tmp/explore.sh');
  script.end();
  return script;
}

test('the scripts', { timeout: 240_000 }, async ({ onTestFinished }) => {
  const scripts = [await startScript(device, RIG_DEVICE_SCRIPT)];
  if (RIG_LAPTOP_SCRIPT) scripts.push(await startScript(laptop, RIG_LAPTOP_SCRIPT));
  onTestFinished(() => {
    for (const script of scripts) process.stdout.write(`\n${script.label}\n${script.output}`);
  });
  expect((await scripts.at(-1)?.exited)?.status).toBe(0);
});
