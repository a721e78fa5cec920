import { defineConfig } from 'vitest/config';
import { alias } from '../../test/support/alias.ts';

export default defineConfig({
  resolve: { alias },
  test: { include: ['lab/arm/*.arm.ts'], reporters: 'verbose', testTimeout: 600_000, hookTimeout: 900_000 },
});
