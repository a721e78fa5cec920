import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';
import imports from './scripts/lint/imports.js';

/** The packages that each package may import: docs/maintainers/architecture.md draws this. */
const MAY_IMPORT = {
  protocol: [],
  command: ['protocol'],
  dbus: ['protocol'],
  bluez: ['protocol', 'dbus'],
  peripheral: ['protocol', 'command', 'dbus', 'bluez'],
  client: ['protocol', 'command', 'dbus', 'bluez'],
};

/** The folders of a package, from the top down. Each imports only from the layers below its own. */
const LAYERS = {
  peripheral: [['cli'], ['runtime'], ['access'], ['agent'], ['identity', 'backends'], ['host']],
  client: [
    ['cli'],
    ['card', 'rescue', 'term', 'web'],
    ['fleet', 'labels'],
    ['input', 'transports', 'improv', 'tunnel'],
    ['device'],
  ],
  protocol: [
    ['streams'],
    ['rpc'],
    ['settings'],
    ['validation'],
    ['text'],
    ['messages', 'session', 'improv'],
    ['channel'],
    ['link'],
    ['primitives'],
  ],
};

function importRules(name, allowed) {
  const forbidden = Object.keys(MAY_IMPORT).filter((other) => !allowed.includes(other));
  const patterns = [
    { regex: `^(@nuskit.(${forbidden.join('|')})|nuskit)\\b`, message: `${name} may not import this package.` },
    {
      regex: `^\\..*\\b(packages|(${Object.keys(MAY_IMPORT).join('|')}).src)\\b`,
      message: 'Import another package by name.',
    },
    ...(name === 'dbus' ? [] : [{ regex: '^dbus-next', message: 'D-Bus is reached through @nuskit/dbus.' }]),
    ...(name === 'protocol' ? [{ regex: '^node:', message: 'protocol also runs in a browser.' }] : []),
  ];
  return {
    files: [`packages/${name}/src/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      // The rule above does not see import().
      'no-restricted-syntax': [
        'error',
        ...patterns.map(({ regex, message }) => ({ selector: `ImportExpression[source.value=/${regex}/]`, message })),
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'build'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: Object.fromEntries(
        'AbortSignal Buffer TextDecoder TextEncoder URL clearInterval clearTimeout console performance process setInterval setTimeout'
          .split(' ')
          .map((name) => [name, 'readonly']),
      ),
    },
  },
  {
    files: ['src/**/*.ts', 'packages/*/src/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.browser.json'] } },
    plugins: { imports },
    rules: {
      'imports/no-file-circle': 'error',
      'no-restricted-properties': [
        'error',
        {
          object: 'AbortSignal',
          property: 'any',
          message:
            'Node can collect a signal that only this holds, and a timeout is lost. Use withAnySignal or withDeadline.',
        },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  Object.entries(LAYERS).map(([name, layers]) => ({
    files: [`packages/${name}/src/**/*.ts`],
    rules: {
      'imports/only-down': ['error', { root: `packages/${name}/src`, layers }],
      'imports/no-folder-circle': 'error',
    },
  })),
  Object.entries(MAY_IMPORT).map(([name, allowed]) => importRules(name, allowed)),
);
