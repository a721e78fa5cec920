// Presses Tab in each real shell.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { nuskit, scratch, start } from '../support/commands.ts';
import { noTmux, programInTerminal } from '../support/terminal.ts';

/** How to start each shell with none of the user's settings, and with a script loaded. */
const SHELLS = {
  bash: { start: ['bash', '--norc'], load: (file) => `. ${file}` },
  zsh: { start: ['zsh', '-f'], load: (file) => `autoload compinit; compinit -u -D; . ${file}` },
  // As the Debian package installs it.
  'zsh, from fpath': {
    start: ['zsh', '-f'],
    load: () => 'fpath=($PWD $fpath); autoload compinit; compinit -u -D; echo ready',
  },
  fish: {
    start: ['fish', '--no-config', '--private'],
    load: (file) => `set -g fish_autosuggestion_enabled 0; source ${file}`,
  },
};

const COMPLETIONS = [
  ['nuskit prov', 'nuskit provision'],
  ['nuskit provision udp://127.0.0.1:4000 --hostn', 'nuskit provision udp://127.0.0.1:4000 --hostname'],
  ['nuskit provision --profile si', 'nuskit provision --profile site.yaml'],
  ['nuskit --json gatt wr', 'nuskit --json gatt write'],
  ['nuskit gatt write pump --witho', 'nuskit gatt write pump --without-response'],
  ['nuskit status --verb', 'nuskit status --verbose'],
  ['nuskit push pole-7 si', 'nuskit push pole-7 site.yaml'],
  ['nuskit label --out s', 'nuskit label --out stickers/'],
  ['nuskit completion z', 'nuskit completion zsh'],
  ['nuskit-agent run --available unp', 'nuskit-agent run --available unprovisioned'],
  ['nuskit-agent tune-bluetooth --no', 'nuskit-agent tune-bluetooth --no-restart'],
];

describe.each(Object.keys(SHELLS))('%s', (way) => {
  const [shell] = SHELLS[way].start;
  it.skipIf(noTmux || spawnSync(shell, ['--version']).error)(
    'completes commands, options, values and paths',
    async () => {
      const cwd = scratch({ 'site.yaml': '' });
      mkdirSync(join(cwd, 'stickers'));
      const names = ['nuskit', 'nuskit-agent'];
      // fish completes only commands that exist.
      for (const name of names) writeFileSync(join(cwd, name), '', { mode: 0o755 });
      const scripts = await Promise.all(names.map((name) => start(name, ['completion', shell]).exited));
      writeFileSync(join(cwd, 'loaded'), `${scripts.map(({ stdout }) => stdout).join('')}echo ready\n`);

      names.forEach((name, at) => writeFileSync(join(cwd, `_${name}`), scripts[at].stdout));

      const terminal = programInTerminal(SHELLS[way].start, { HOME: cwd, PATH: `${cwd}:${process.env.PATH}` });
      terminal.type(`cd ${cwd}; ${SHELLS[way].load('./loaded')}`);
      await terminal.shows(/^ready/m);
      for (const [typed, completed] of COMPLETIONS) {
        terminal.press('C-u');
        terminal.press('-l', `${typed}\t`);
        await expect.poll(() => terminal.screen().trimEnd()).toContain(completed);
      }
    },
  );
});

it('names the shells that it knows', async () => {
  const { status, stderr } = await nuskit(['completion', 'tcsh']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('bash, zsh, fish')]);
});
