import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { nodeOptions } from '../../scripts/build/node.js';
import { ROOT } from './commands.ts';

export const FIRST_RELEASE = '27342af';
/** The commit of every release, oldest first. */
export const RELEASES = [FIRST_RELEASE, 'abbef19'];

const PACKAGES = ['protocol', 'command', 'dbus', 'peripheral', 'client'];

/** False in a shallow clone, or in a copy with no git. */
export const hasReleases = RELEASES.every(
  (commit) => spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: ROOT }).status === 0,
);

const ENTRY = `
  export { connect } from './packages/client/src/connect.ts';
  export { connectOver } from './packages/client/src/portable.ts';
  export { createSimulatedDevice, defineMethod, startAgent } from './packages/peripheral/src/index.ts';`;

/**
 * Builds a release's client and agent from git, on today's versions of their dependencies. `connectOver` and
 * `createSimulatedDevice` take a clock and a link, so they can meet today's code in virtual time.
 */
export async function loadRelease(commit) {
  // Vitest leaves a file under node_modules to Node, which is quicker.
  const cache = join(ROOT, 'test/node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const [output, source] = [mkdtempSync(join(cache, 'release-')), mkdtempSync(join(tmpdir(), 'nuskit-release-'))];
  try {
    const paths = ['packages', 'package.json', 'tsconfig.base.json'];
    const archive = execFileSync('git', ['archive', commit, ...paths], { cwd: ROOT, maxBuffer: 2 ** 26 });
    execFileSync('tar', ['-x', '-C', source], { input: archive });
    const outfile = join(output, 'release.mjs');
    const { metafile } = await build({
      ...nodeOptions,
      stdin: { contents: ENTRY, resolveDir: source },
      absWorkingDir: source,
      // Its `paths` lead each @nuskit import to the release's own package.
      tsconfig: join(source, 'tsconfig.base.json'),
      nodePaths: PACKAGES.map((name) => join(ROOT, 'packages', name, 'node_modules')),
      outfile,
    });
    const ofToday = Object.keys(metafile.inputs).find((path) => /^\.\..*\/packages\/\w+\/src\//.test(path));
    if (ofToday) throw new Error(`The build of ${commit} took in today's ${ofToday}`);
    return await import(pathToFileURL(outfile).href);
  } finally {
    for (const folder of [output, source]) rmSync(folder, { recursive: true });
  }
}
