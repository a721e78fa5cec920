// A benchmark: it prints its ratio, and fails only if the transfers do.
import { expect, test } from 'vitest';
import { useRig } from '../host/index.ts';

const { device, laptop } = useRig();
const env = { NUSKIT_CODE: '7K3M-9XQD' };
const median = (rates) => rates.toSorted((a, b) => a - b)[rates.length >> 1];

test('a push beside plain unframed writes on the same connection', { timeout: 600_000 }, async () => {
  await device.start(['node', await device.bundle('lab/rig/scenarios/speed/device.ts')], { env }).waitFor(/^ready/m);
  const command = ['node', await laptop.bundle('lab/rig/scenarios/speed/laptop.ts'), device.address];
  const { plain, push } = JSON.parse(await laptop.output(command, { env, timeoutMs: 500_000 }));
  expect(await device.output('stat -c %s /tmp/speed/file.bin')).toBe('200000');
  const share = Math.round((100 * median(push)) / median(plain));
  console.log(`a push has ${share}% of the rate of plain writes (bytes a second: ${push} beside ${plain})`);
});
