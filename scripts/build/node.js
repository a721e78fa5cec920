import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { cborAsModules } from './cbor.js';

const manifest = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

/**
 * The bundled CommonJS packages `require` Node's own modules, which an ES module cannot. The usual cure, a banner with
 * `createRequire`, would also land in the chunks that browsers load.
 */
const requireBuiltIns = {
  name: 'require-built-ins',
  setup(bundler) {
    // commander needs it only for subcommands that are programs of their own, and it would slow every start.
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      /[\\/]commander[\\/]/.test(importer) ? { path: 'child_process', namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
    bundler.onResolve({ filter: /^(node:)?[a-z_/]+$/ }, ({ kind, path }) =>
      kind === 'require-call' && isBuiltin(path) ? { path, namespace: 'built-in' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: `if (!process.getBuiltinModule) throw new Error('nuskit needs Node 20.19, 22.3 or later.');
        module.exports = process.getBuiltinModule(${JSON.stringify(path)});`,
    }));
  },
};

/** What every bundle for Node needs. */
export const nodeOptions = {
  // The paths in a metafile start from here, wherever the script was started.
  absWorkingDir: fileURLToPath(new URL('../..', import.meta.url)),
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  metafile: true,
  logLevel: 'warning',
  // dbus-next reaches for these only on paths that nuskit does not take.
  external: ['usocket', 'x11', ...Object.keys(manifest.optionalDependencies)],
  plugins: [requireBuiltIns],
};

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Node would choose the CommonJS builds, which cannot be pruned. That of rxjs is 200 files, and takes 8 MB of memory. */
const PRUNED = {
  rxjs: fromRoot('node_modules/rxjs/dist/esm/index.js'),
  yaml: fromRoot('packages/command/node_modules/yaml/browser/index.js'),
};

/**
 * Escapes what is outside ASCII, which esbuild leaves in regular expressions. Node keeps a bundle's text in memory, and
 * one such character makes all of that text take two bytes a character.
 */
function escapeToAscii(metafile) {
  const escape = (found, wide) => (wide ? `\\u${wide.charCodeAt(0).toString(16).padStart(4, '0')}` : found);
  for (const path of Object.keys(metafile.outputs)) {
    writeFileSync(path, readFileSync(path, 'utf8').replace(/\\\\|\\?([\u0080-\uffff])/g, escape));
  }
  return metafile;
}

/** Bundles the agent for a device, and gives esbuild's metafile. */
export async function bundleAgent(outfile) {
  const { metafile } = await build({
    ...nodeOptions,
    entryPoints: ['src/bin/nuskit-agent.ts'],
    outfile,
    // One file, so that an upgrade cannot take a chunk from under a running agent. Node keeps the text in memory.
    minify: true,
    alias: PRUNED,
    plugins: [...nodeOptions.plugins, cborAsModules],
  });
  return escapeToAscii(metafile);
}

/** Bundles the `nuskit-agent` command as npm installs it. It idles for years, so it shares nothing with the library. */
export async function bundleAgentCommand() {
  const { metafile } = await build({
    ...nodeOptions,
    // A command's own name is for its launcher: see commands.js.
    entryPoints: [{ in: 'src/bin/nuskit-agent.ts', out: 'nuskit-agent-main' }],
    outdir: 'dist',
    splitting: true,
    chunkNames: 'chunks/agent/[name]-[hash]',
    // Node keeps the text in memory. The names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    alias: PRUNED,
    plugins: [...nodeOptions.plugins, cborAsModules],
  });
  return escapeToAscii(metafile);
}

/**
 * Bundles the `nuskit` command and the library. They share chunks, so that there is one `NuskitError` class.
 * An entry point loads only chunks of what it imports, so `protocol` and `browser` get nothing of Node.
 */
export async function bundleForNode() {
  const library = readdirSync('src/entries').map((file) => ({ in: `src/entries/${file}`, out: basename(file, '.ts') }));
  const { metafile } = await build({
    ...nodeOptions,
    entryPoints: [{ in: 'src/bin/nuskit.ts', out: 'nuskit-main' }, ...library],
    outdir: 'dist',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    // Users pipe our operators with their own rxjs.
    external: [...nodeOptions.external, 'rxjs'],
  });
  return metafile;
}
