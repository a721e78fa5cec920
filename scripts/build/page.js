import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { cborAsModules } from './cbor.js';
import { writeNotices } from './notices.js';

const SOURCE = 'packages/client/src/web/page';

/** Each asset is named for its content, so that no cache can mix two versions. */
async function buildAssets(entryPoints, ...plugins) {
  const { metafile } = await build({
    entryPoints,
    outdir: 'dist/web/assets',
    entryNames: '[name]-[hash]',
    loader: { '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    // rxjs would otherwise give its larger ES5 build.
    conditions: ['es2015', 'module'],
    // The others get only as far as being told that they have no Web Bluetooth, or the simulated device.
    target: ['chrome111', 'firefox115', 'safari16.4'],
    plugins: [cborAsModules, ...plugins],
    metafile: true,
    logLevel: 'warning',
  });
  return metafile;
}

/** Builds the web page in dist/web. */
export async function buildPage() {
  // The simulated device is bundled apart. A shared chunk would make the page wait for the agent's half of the protocol.
  const simulation = await buildAssets(['src/web/simulation.ts']);
  const simulationImport = { path: `./${basename(Object.keys(simulation.outputs)[0])}`, external: true };
  const page = await buildAssets(['src/web/main.ts', `${SOURCE}/page.css`, `${SOURCE}/icon.svg`], {
    name: 'simulation-apart',
    setup: ({ onResolve }) => onResolve({ filter: /^\.\/simulation\.ts$/ }, () => simulationImport),
  });
  const metafile = {
    inputs: { ...simulation.inputs, ...page.inputs },
    outputs: { ...simulation.outputs, ...page.outputs },
  };
  const assets = new Map(
    Object.entries(metafile.outputs).map(([path, { entryPoint, inputs }]) => [
      basename(entryPoint ?? Object.keys(inputs)[0] ?? path),
      `assets/${basename(path)}`,
    ]),
  );
  const unindented = readFileSync(`${SOURCE}/index.html`, 'utf8').replace(/^ +/gm, '');
  const html = unindented.replace(/\{\{(.+?)\}\}/g, (_, name) => {
    if (assets.has(name)) return assets.get(name);
    throw new Error(`index.html names ${name}, which was not built.`);
  });
  writeFileSync('dist/web/index.html', html);
  writeFileSync('dist/web/page.json', '{\n  "version": 1\n}\n');
  await buildWorker(html, Object.keys(metafile.outputs));
  writeNotices([metafile], 'dist/web/assets/THIRD-PARTY-LICENSES.txt');
  return metafile;
}

/** A browser takes a new version of the page when the worker's text changes, so the page's hash is built into it. */
function buildWorker(html, outputs) {
  const assets = outputs.map((path) => `assets/${basename(path)}`);
  const version = createHash('sha256').update(html).digest('hex').slice(0, 16);
  return build({
    entryPoints: ['src/web/offline-worker.ts'],
    outfile: 'dist/web/nuskit-offline.js',
    define: { ASSETS: JSON.stringify(assets), VERSION: JSON.stringify(version) },
    bundle: true,
    minify: true,
    logLevel: 'warning',
  });
}
