import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { nodeOptions } from '../../scripts/build/node.js';

/** Bundles a TypeScript program from test/ or lab/, which Node 20 cannot run as it is, and gives the path to run. */
export async function bundleScript(entry) {
  const outfile = fileURLToPath(new URL(`../node_modules/.cache/${basename(entry, '.ts')}.mjs`, import.meta.url));
  await build({
    ...nodeOptions,
    entryPoints: [entry],
    outfile,
    external: [...nodeOptions.external, '@matter/*', 'esbuild'],
  });
  return outfile;
}
