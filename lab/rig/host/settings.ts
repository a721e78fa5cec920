import { join } from 'node:path';

/** The root of the repository, which each machine sees read-only as /checkout. */
export const checkout = join(import.meta.dirname, '../../..');

/** A folder that `lab/rig/run` has prepared. */
export function folder(name: 'RIG_IMAGES' | 'RIG_SCRATCH' | 'RIG_LOGS'): string {
  const value = process.env[name];
  if (!value) throw new Error('Start scenarios with `npm run rig`, not with vitest itself.');
  return value;
}
