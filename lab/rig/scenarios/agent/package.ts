import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { checkout, folder } from '../../host/settings.ts';

/** Builds the Debian package, and gives its path inside the machines. */
export function buildPackage(): string {
  const out = join(folder('RIG_SCRATCH'), 'share');
  const built = execFileSync('node', [join(checkout, 'scripts/deb.js'), '--offline', '--out', out], {
    encoding: 'utf8',
  });
  return `/share/${basename(built.trim())}`;
}
