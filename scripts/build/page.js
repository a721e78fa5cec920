import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { writeNotices } from './notices.js';

const SOURCE = 'packages/client/src/web/page';

/** Builds the web page in dist/web. Each asset is named for its content, so that no cache can mix two versions. */
export async function buildPage() {
  const { metafile } = await build({
    entryPoints: ['src/web/main.ts', `${SOURCE}/page.css`, `${SOURCE}/icon.svg`],
    outdir: 'dist/web/assets',
    entryNames: '[name]-[hash]',
    loader: { '.svg': 'copy' },
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    // The others get only as far as being told that they have no Web Bluetooth, or the simulated device.
    target: ['chrome111', 'firefox115', 'safari16.4'],
    metafile: true,
    logLevel: 'warning',
  });
  const assets = new Map(
    Object.entries(metafile.outputs).map(([path, { entryPoint, inputs }]) => [
      basename(entryPoint ?? Object.keys(inputs)[0] ?? path),
      `assets/${basename(path)}`,
    ]),
  );
  const html = readFileSync(`${SOURCE}/index.html`, 'utf8').replace(/\{\{(.+?)\}\}/g, (_, name) => {
    if (assets.has(name)) return assets.get(name);
    throw new Error(`index.html names ${name}, which was not built.`);
  });
  writeFileSync('dist/web/index.html', html);
  writeNotices([metafile], 'dist/web/assets/THIRD-PARTY-LICENSES.txt');
  return metafile;
}
