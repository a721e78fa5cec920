import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { alias } from './test/support/alias.ts';

/** The tests of `npm run quick`. None may need the build, a browser or a long wait. */
const QUICK = /^(packages\/\w+\/test|test\/library)\//;

export const options = {
  setupFiles: ['test/support/seed.ts'],
  unstubEnvs: true,
  unstubGlobals: true,
  // Only a guard against hangs: no test passes or fails by how long it takes.
  testTimeout: 120_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 30_000, interval: 20 } },
};

function testsIn(folder: string): string[] {
  return readdirSync(join(import.meta.dirname, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory() && entry.name !== 'node_modules') return testsIn(path);
    return path.endsWith('.test.ts') ? [path] : [];
  });
}

const files = ['packages', 'test', 'lab'].flatMap(testsIn).map((path) => {
  const mocks = /\bvi\.(mock|doMock)\(/.test(readFileSync(join(import.meta.dirname, path), 'utf8'));
  return { path, project: `${QUICK.test(path) ? 'quick' : 'full'}${mocks ? '-mocked' : ''}` };
});

export default defineConfig({
  test: {
    // Vitest's default is one worker on two cores. Many tests wait for a process or a timer, so a spare worker pays.
    maxWorkers: availableParallelism() + 1,
    projects: ['full', 'full-mocked', 'quick', 'quick-mocked'].map((name) => ({
      resolve: { alias },
      test: {
        ...options,
        name,
        provide: { isQuick: name.startsWith('quick') },
        include: files.filter(({ project }) => project === name).map(({ path }) => path),
        // Importing the source takes longer than most files' tests, so a worker keeps its modules from file to file.
        // `vi.mock` cannot replace a module that is already loaded, so a file that calls it gets a new process.
        isolate: name.endsWith('-mocked'),
      },
    })),
  },
});
