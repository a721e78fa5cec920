import { defineConfig } from 'vitest/config';
import { alias } from './test/support/alias.ts';

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts', 'lab/*/slice.test.ts'],
    setupFiles: ['test/support/seed.ts'],
    // Only a guard against hangs: no test passes or fails by how long it takes.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
