import { defineConfig } from 'vitest/config';
import { alias } from '../../test/support/alias.ts';

export default defineConfig({
  resolve: { alias },
  test: {
    root: import.meta.dirname,
    include: process.env['RIG_DEVICE_SCRIPT'] ? ['host/explore.rig.ts'] : ['scenarios/**/*.rig.ts'],
    // One worker that keeps its modules, so that booted machines pass from file to file.
    pool: 'forks',
    isolate: false,
    fileParallelism: false,
    maxWorkers: 1,
    testTimeout: 180_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000, interval: 1000 } },
    reporters: ['verbose'],
    disableConsoleIntercept: true,
  },
});
