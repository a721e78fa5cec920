// An upgrade opens nothing: the defaults of `allow` for logs, pull, reboot and tunnel.
import { connect } from '@nuskit/client';
import { RESCUE_PERMISSIONS } from '@nuskit/protocol';
import { expect, it } from 'vitest';
import { createBench } from '../../support/agent-bench.ts';
import { CODE } from '../../support/world.ts';

const ALL = ['logs', 'pull', 'reboot', 'tunnel'];

it.each([
  [{}, ALL],
  [{ allow: { hostname: false } }, ALL],
  [{ allow: { reboot: false } }, ['logs', 'pull', 'tunnel']],
  [{ allow: { sshKeys: false } }, []],
  [{ allow: { sshKeys: false, logs: true } }, ['logs']],
  [{ allow: { files: false } }, ['logs', 'reboot', 'tunnel']],
  [{ allow: { files: false, pull: true } }, ALL],
  [{ open: true }, []],
  [{ open: true, allow: { sshKeys: true, files: true } }, []],
  [{ open: true, allow: { tunnel: true } }, ['tunnel']],
])('an agent with %j allows %j', async (options, expected) => {
  const bench = createBench();
  const credential = options.open ? { open: true } : { code: CODE };
  await bench.boot({ ...credential, ...options });
  await using device = await connect(bench.agent.addresses[0], credential);
  const { allows } = await device.status();
  expect(allows.filter((name) => RESCUE_PERMISSIONS.includes(name))).toEqual(expected);
});
