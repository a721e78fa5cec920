import { defineConfig } from 'vitest/config';
import { options } from '../../vitest.config.ts';
import { alias } from '../support/alias.ts';

// For `npm run docs`: the files that write something in docs/.
export default defineConfig({
  resolve: { alias },
  test: { ...options, include: ['test/docs/reference.test.ts', 'test/docs/picture.ts'] },
});
