import { readFileSync } from 'node:fs';

/**
 * cbor-x's build with no eval is CommonJS, of which a bundler can drop nothing. Its ES modules are the same code, but for
 * one replacement, which is made here. The page's policy forbids eval, so its tests fail if this stops working.
 */
export const cborAsModules = {
  name: 'cbor-as-modules',
  setup({ onResolve, onLoad, resolve }) {
    onResolve({ filter: /^cbor-x\/index-no-eval$/ }, ({ kind, resolveDir }) =>
      resolve('cbor-x/encode', { kind, resolveDir }),
    );
    onLoad({ filter: /cbor-x.decode\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('new Function(', 'new BlockedFunction('),
    }));
  },
};
