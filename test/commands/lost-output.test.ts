import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, scratch, startProgram } from '../support/commands.ts';

const { bin } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const FLEET = 'device,code,ssid,password\nmast-3,7K3M-9XQD,Yard,correct horse\n';

/** `"$@"` in the script is the command. */
const inShell = (script) =>
  startProgram('bash', ['-c', script, 'bash', process.execPath, join(ROOT, bin.nuskit)], {
    cwd: scratch({ 'fleet.csv': FLEET }),
  }).exited;

describe.skipIf(process.platform !== 'linux')('an answer that cannot be written', () => {
  it.each([
    ['"$@" fleet fleet.csv --dry-run --json >/dev/full', /ENOSPC/],
    ['ulimit -f 1; "$@" completion bash >half', /EFBIG/],
  ])('is an error: %s', async (script, why) => {
    expect(await inShell(script)).toMatchObject({ status: 2, stderr: expect.stringMatching(why) });
  });

  it('is no error when its reader has left', async () => {
    expect(await inShell('set -o pipefail; "$@" --help | true')).toMatchObject({ status: 0, stderr: '' });
  });
});
